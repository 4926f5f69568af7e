from typing import final

@final
class Relation: ...

@final
class Row: ...
