from typing import final

@final
class Projection: ...
