from typing import final

from typing_extensions import disjoint_base

from ..base import Operands
from ..diagram import Diagram

LEVELS: tuple[str, ...]
HIGHEST_RANK: int

def chosen_level() -> str: ...
def supported_levels() -> tuple[str, ...]: ...

@final
class MaskAutomaton:
    def __init__(self, diagram: Diagram, top_rank: int = 2) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def has_pairs(self) -> bool: ...

@disjoint_base
class FoundSubsets:
    @property
    def n_states(self) -> int: ...

@final
class Relation: ...

@final
class Row: ...

@final
class Holders: ...

@final
class Steps:
    def __new__(cls, diagram: Diagram, backwards: bool = False) -> Steps: ...

def fill_images(diagram: Diagram, symbol: int, masks: Operands) -> None: ...
