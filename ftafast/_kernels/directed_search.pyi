from typing import final

@final
class SymbolIndex: ...

@final
class Searcher: ...
