"""A string automaton as NumPy arrays, on its way into or out of an FTA."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.diagram import Rules
from ..core.alphabets.lookup import by_identity
from ..core.alphabets.symbols import (
    START,
    Alphabet,
    Name,
    leaf_of_strings,
    numbers_in,
    ranks_of,
    sorted_symbols,
)
from ..core.automaton import FTA, checked
from ..core.listing import State
from ..runtime.checks import MAX_STATES, whole_number
from ..runtime.limits import Memory, budget

Numbers = NDArray[Any]


class Graph(NamedTuple):
    n_states: int
    letters: Sequence[Name]  # may repeat
    arrows: Numbers  # rows of (index in `letters`, source, target)
    initial: Numbers
    final: Numbers
    epsilon: Numbers  # rows of (source, target)
    leaf: Name = START

    def automaton(self, states: Sequence[State] | None = None, max_memory: Memory = None) -> FTA:
        return budget(max_memory=max_memory).run(self._automaton, states)

    def _automaton(self, states: Sequence[State] | None) -> FTA:
        symbols = [*((letter, 1) for letter in self.letters), (self.leaf, 0)]
        alphabet = sorted_symbols(set(symbols))
        n_states = whole_number(self.n_states, "the number of states", 0, MAX_STATES)
        rules = Rules(n_states, ranks_of(symbols), _packed(self.final))
        rules.extend(_packed(two_columns(len(self.letters), self.initial)))
        rules.extend(_packed(self.arrows))
        rules.extend_epsilon(_packed(self.epsilon))
        diagram = rules.to_diagram(numbers_in(alphabet, symbols), ranks_of(alphabet))
        return FTA._of(diagram, alphabet, states)


def two_columns(first: Numbers | int, second: Numbers | int) -> Numbers:
    return np.column_stack(np.broadcast_arrays(first, second))


def _packed(numbers: Numbers) -> NDArray[np.int32]:
    return np.ascontiguousarray(numbers, np.int32).reshape(-1)


@by_identity
def _leaf_in(alphabet: Alphabet) -> int | None:
    return leaf_of_strings(alphabet, "ftafast.strings")


def leaf_of(a: FTA) -> int | None:
    """The place of its leaf symbol. It also checks that this is a string automaton."""
    return _leaf_in(checked(a).alphabet)


def leaf_and_letters(a: FTA) -> tuple[int | None, list[Name]]:
    return leaf_of(a), [name for name, rank in a.alphabet if rank]


def graph_of(a: FTA, max_memory: Memory = None) -> Graph:
    leaf, letters = leaf_and_letters(a)
    transitions, final, n_states = a.to_arrays(max_memory=max_memory)
    rows = [transitions[letter, 1] for letter in letters]
    labels = np.repeat(np.arange(len(rows), dtype=np.int32), [len(each) for each in rows])
    none = np.empty((0, 2), np.int32)
    arrows = np.column_stack([labels, np.concatenate([none, *rows])])
    if leaf is None:
        return Graph(n_states, letters, arrows, none[:, 0], final, none)
    initial = transitions[a.alphabet[leaf]][:, 0]
    return Graph(n_states, letters, arrows, initial, final, none, a.alphabet[leaf][0])
