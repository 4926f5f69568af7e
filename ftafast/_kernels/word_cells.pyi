from typing import final

@final
class CellWriter: ...
