from typing import final

@final
class Distribution: ...
