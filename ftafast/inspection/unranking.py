"""From a number to the tree that has this place in the order of `trees`.

The order is defined on the canonical automaton's states, and not on the nodes and groups that store
it. So a seed gives the same tree however the automaton is stored.
"""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate, groupby
from sys import getsizeof
from typing import Any, NamedTuple, TypeVar

from .._kernels.diagram import Diagram
from .._kernels.trees import Census, WordCensus
from ..core.alphabets.letter_sets import Letter, size_of
from ..core.alphabets.symbols import Alphabet, Name
from ..core.tree import Subtree, Tree

_BYTES_PER_ENTRY = 150
_MOST_CACHED = 16 << 20

T = TypeVar("T")
Nodes = tuple[int, ...]
Place = tuple[int, int, int]  # a state, a size, and a rank among the trees with both


def census_of(canonical: Diagram, alphabet: Alphabet, keeps_all: bool) -> Census | WordCensus:
    weights = [size_of(name) for name, _ in alphabet]
    if canonical.top_rank <= 1:
        return WordCensus(canonical, keeps_all, weights)
    return Census(canonical, weights)


class Neighbours(NamedTuple):
    """Symbols of one class that follow each other among those that lead to a state."""

    symbol: int  # one of them
    names: list[Name]
    before: list[int]  # by name: the letters of the earlier ones; then those of all

    def letter(self, index: int) -> Letter:
        at = bisect_right(self.before, index) - 1
        name = self.names[at]
        return name.letter(index - self.before[at]) if isinstance(name, tuple) else name


def neighbours_of(alphabet: Alphabet, symbols: list[int]) -> Neighbours:
    names = [alphabet[symbol][0] for symbol in symbols]
    return Neighbours(symbols[0], names, [0, *accumulate(map(size_of, names))])


class Unranker:
    def __init__(self, canonical: Diagram, alphabet: Alphabet) -> None:
        self.census = census_of(canonical, alphabet, True)
        self._alphabet = alphabet
        self._classes = self.census.symbols_by_class()
        self._first_of = {each: first for first, own in self._classes.items() for each in own}
        self._held = 0  # bytes in the caches
        self._caches: list[dict[Any, Any]] = []
        self._count = self._cached(self.census.count)
        self._arrivals = self._cached(self.census.arrivals)
        self._runs = self._cached(self._runs_of_symbols)
        self._steps = self._cached(self._last_children)
        self._tuples = self._cached(self._count_tuples)
        self._with_last = self._cached(self._count_with_last)
        self._under = self._cached(self._count_under)

    def _cached(self, function: Callable[..., T]) -> Callable[..., T]:
        """Cache a function. All caches are emptied when together they have grown too large."""
        known: dict[Any, T] = {}
        self._caches.append(known)

        def cached(*arguments: Any) -> T:
            if (value := known.get(arguments)) is None:
                value = known[arguments] = function(*arguments)
                self._held += _BYTES_PER_ENTRY + getsizeof(value)
                if self._held > _MOST_CACHED:
                    self._held = 0
                    for cache in self._caches:
                        cache.clear()
            return value

        return cached

    def count(self, size: int) -> int:
        self.census.count_up_to(size)
        return sum(count for _, count in self.census.accepted(size))

    def tree(self, size: int, rank: int) -> Tree:
        for state, count in self.census.accepted(size):  # noqa: B007
            if rank < count:
                break
            rank -= count
        places, subtrees = [(state, size, rank)], list[Subtree]()
        while len(subtrees) < len(places):
            name, children = self._root(*places[len(subtrees)])
            below = range(len(places), len(places) + len(children))
            subtrees.append((name, tuple(below)))
            places += children
        return Tree._of(subtrees, 0)

    def _root(self, state: int, size: int, rank: int) -> tuple[Letter, list[Place]]:
        runs = self._runs(state, size == 1)
        for run in runs:
            first, n_letters = self._first_of[run.symbol], run.before[-1]
            if size == 1:
                each = 1
            elif len(runs) == 1:
                each = self._count(state, size) // n_letters
            else:
                each = self._under(first, state, size - 1)
            if rank < each * n_letters:
                break
            rank -= each * n_letters
        index, rank = divmod(rank, each)
        heads: Nodes = (state,)
        children, left = [], size - 1
        for position in reversed(range(self._alphabet[first][1])):
            last = left
            if position:
                last, rank = self._last_size(first, heads, left, position, rank, each)
            left -= last
            for child, nodes in self._steps(first, heads):
                each = self._tuples(nodes, left)
                if rank < each * self._count(child, last):
                    break
                rank -= each * self._count(child, last)
            child_rank, rank = divmod(rank, each)
            children.append((child, last, child_rank))
            heads = nodes
        return run.letter(index), children[::-1]

    def _last_size(
        self, symbol: int, heads: Nodes, size: int, n_before: int, rank: int, total: int
    ) -> tuple[int, int]:
        """Most tuples have a tiny or a huge last child, so the search comes from both ends."""
        low, high = 1, size - n_before
        while True:
            count = self._with_last(symbol, heads, size, low)
            if rank < count:
                return low, rank
            rank, total = rank - count, total - count
            total -= self._with_last(symbol, heads, size, high)
            if rank >= total:
                return high, rank - total
            low, high = low + 1, high - 1

    def _runs_of_symbols(self, state: int, are_leaves: bool) -> list[Neighbours]:
        """The symbols that lead to a state, in order, with neighbours of one class together."""
        firsts = {first for first, node, _ in self._arrivals(state) if (node < 0) == are_leaves}
        first_of = {symbol: first for first in firsts for symbol in self._classes[first]}
        runs = groupby(sorted(first_of), first_of.__getitem__)
        return [neighbours_of(self._alphabet, list(symbols)) for _, symbols in runs]

    def _last_children(self, symbol: int, heads: Nodes) -> list[tuple[int, Nodes]]:
        """The states by which the symbol's nodes lead to these heads, each with those nodes."""
        ways = sorted(
            (child, node)
            for head in heads
            for first, node, child in self._arrivals(head)
            if first == symbol
        )
        return [
            (child, tuple(node for _, node in run))
            for child, run in groupby(ways, lambda way: way[0])
        ]

    def _count_tuples(self, nodes: Nodes, size: int) -> int:
        return sum(self._count(node, size) for node in nodes)

    def _count_with_last(self, symbol: int, heads: Nodes, size: int, last: int) -> int:
        return sum(
            self._count(child, last) * self._tuples(nodes, size - last)
            for child, nodes in self._steps(symbol, heads)
        )

    def _count_under(self, symbol: int, state: int, size: int) -> int:
        """The tuples of this total size that the symbol leads to the state."""
        lasts = range(size if self._alphabet[symbol][1] == 1 else 1, size + 1)
        return sum(self._count_with_last(symbol, (state,), size, last) for last in lasts)
