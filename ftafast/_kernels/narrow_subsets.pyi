from collections.abc import Callable
from typing import Any, final

from .directed_search import Searcher
from .word_automaton import FoundSubsets, WordAutomaton

def is_narrow(automaton: WordAutomaton) -> bool: ...

@final
class NarrowSubsets(FoundSubsets):
    def __new__(
        cls,
        automaton: WordAutomaton,
        in_parallel: Callable[[Callable[[int, int], Any]], list[Any]] | None = None,
    ) -> NarrowSubsets: ...
    @property
    def n_searches(self) -> int: ...
    def run(self, may_search: bool = True) -> None: ...
    def new_part(self, _part: int, _n_parts: int) -> Searcher: ...
