"""From a number to the tree that has this place in the order of `trees`.

The order is defined on the canonical automaton's states, and not on the nodes and groups that store
it. So a seed gives the same tree however the automaton is stored.
"""

from functools import cache
from itertools import groupby

from .._kernels.diagram import Diagram
from .._kernels.trees import Census
from ..core.alphabet import Alphabet
from ..core.tree import Subtree, Tree

Nodes = tuple[int, ...]
Place = tuple[int, int, int]  # a state, a size, and a rank among the trees with both


class Unranker:
    def __init__(self, canonical: Diagram, alphabet: Alphabet) -> None:
        self.census = Census(canonical, True)
        self._final = canonical.final_states()
        self._alphabet = alphabet
        self._classes = self.census.symbols_by_class()
        self._count = cache(self.census.count)
        self._arrivals = cache(self.census.arrivals)
        self._runs = cache(self._runs_of_symbols)
        self._steps = cache(self._last_children)
        self._tuples = cache(self._count_tuples)
        self._with_last = cache(self._count_with_last)
        self._under = cache(self._count_under)

    def count(self, size: int) -> int:
        self.census.count_up_to(size)
        return sum(self._count(state, size) for state in self._final)

    def tree(self, size: int, rank: int) -> Tree:
        for state in self._final:
            if rank < self._count(state, size):
                break
            rank -= self._count(state, size)
        places, subtrees = [(state, size, rank)], list[Subtree]()
        while len(subtrees) < len(places):
            symbol, children = self._root(*places[len(subtrees)])
            below = range(len(places), len(places) + len(children))
            subtrees.append((self._alphabet[symbol][0], tuple(below)))
            places += children
        return Tree._of(subtrees, 0)

    def _root(self, state: int, size: int, rank: int) -> tuple[int, list[Place]]:
        runs = self._runs(state, size == 1)
        for first, symbols in runs:
            if size == 1:
                each = 1
            elif len(runs) == 1:
                each = self._count(state, size) // len(symbols)
            else:
                each = self._under(first, state, size - 1)
            if rank < each * len(symbols):
                break
            rank -= each * len(symbols)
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
        return symbols[index], children[::-1]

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

    def _runs_of_symbols(self, state: int, are_leaves: bool) -> list[tuple[int, list[int]]]:
        """The symbols that lead to a state, in order, with neighbours of one class together."""
        firsts = {first for first, node, _ in self._arrivals(state) if (node < 0) == are_leaves}
        first_of = {symbol: first for first in firsts for symbol in self._classes[first]}
        return [
            (first, list(run)) for first, run in groupby(sorted(first_of), first_of.__getitem__)
        ]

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
