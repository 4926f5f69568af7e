from typing import final

@final
class Grid: ...

@final
class DenseLayers: ...
