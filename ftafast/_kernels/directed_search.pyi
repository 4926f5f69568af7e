from typing import final

@final
class SymbolIndex: ...

@final
class Hulls: ...

@final
class Searcher: ...
