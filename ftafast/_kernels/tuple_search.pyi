from typing import final

@final
class TupleSearcher: ...
