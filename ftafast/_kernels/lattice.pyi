from typing import final

@final
class Hulls: ...
