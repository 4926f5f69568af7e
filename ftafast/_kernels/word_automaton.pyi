from typing import final

from typing_extensions import disjoint_base

from .diagram import Diagram

def fits_one_word(diagram: Diagram) -> bool: ...

@final
class WordAutomaton:
    def __init__(self, diagram: Diagram) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def has_pairs(self) -> bool: ...

@disjoint_base
class FoundSubsets:
    @property
    def n_subsets(self) -> int: ...
