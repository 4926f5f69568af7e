from typing import final

@final
class Holders: ...
