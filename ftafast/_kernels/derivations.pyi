from typing import final

@final
class Derivations: ...
