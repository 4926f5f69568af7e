from typing import final

from .word_automaton import FoundSubsets, WordAutomaton
from .word_contexts import WordContexts

@final
class WordSubsets(FoundSubsets):
    def __new__(cls, automaton: WordAutomaton, contexts: WordContexts | None) -> WordSubsets: ...
    @property
    def n_states(self) -> int: ...
    def advance(self, work: int) -> bool: ...
