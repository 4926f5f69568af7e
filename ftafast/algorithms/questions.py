"""Questions about languages, with a tree as evidence."""

from array import array

from .._kernels.diagram import Diagram
from .._kernels.language import Antichains, smallest_tree
from ..core.alphabet import Alphabet, numbers_in
from ..core.automaton import FTA, checked, useful_diagram
from ..core.tree import Tree
from ..runtime.limits import Memory, budget
from ..runtime.races import SLICE, Route, finish, race, until_done, waiting
from .determinization import WORK_PER_EDGE, minimizing

FlatTree = tuple["array[int]", "array[int]"]

ANTICHAINS_TURN = 16 * SLICE


def is_empty(a: FTA, *, max_memory: Memory = None) -> bool:
    """Whether `a` accepts no tree."""
    return budget(max_memory=max_memory).run(useful_diagram, checked(a)).n_states == 0


def witness(a: FTA, *, max_memory: Memory = None) -> Tree | None:
    """An accepted tree with the fewest nodes, or None."""
    diagram = checked(a)._simplest()._diagram
    return _named(budget(max_memory=max_memory).run(smallest_tree, diagram), a.alphabet)


def counterexample(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> Tree | None:
    """A tree that `a` accepts and `b` does not, or None."""
    tree = budget(max_states, max_memory).run(_counterexample, checked(a), checked(b))
    return _named(tree, a.alphabet)


def is_included(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> bool:
    """Whether `b` accepts every tree that `a` accepts."""
    return budget(max_states, max_memory).run(_counterexample, checked(a), checked(b)) is None


def is_equivalent(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> bool:
    """Whether both accept the same trees. Their alphabets may differ."""
    return is_included(a, b, max_states=max_states, max_memory=max_memory) and is_included(
        b, a, max_states=max_states, max_memory=max_memory
    )


def _counterexample(a: FTA, b: FTA) -> FlatTree | None:
    """Antichains are faster on real automata, but can be huge where the canonical one is small."""
    smaller, bigger = useful_diagram(a), useful_diagram(b)
    symbols = numbers_in(b.alphabet, a.alphabet)
    routes = [_searching(smaller, bigger, symbols)]
    if not bigger.is_deterministic:
        routes.append(_minimizing_first(smaller, bigger, symbols, _rank(b.alphabet)))
    return finish(race(*routes))


def _searching(smaller: Diagram, bigger: Diagram, symbols: "array[int]") -> Route[FlatTree | None]:
    antichains = Antichains(smaller, bigger, symbols)
    yield from until_done(antichains.advance, ANTICHAINS_TURN)
    return antichains.tree()


def _minimizing_first(
    smaller: Diagram, bigger: Diagram, symbols: "array[int]", rank: int
) -> Route[FlatTree | None]:
    minimal = yield from minimizing(bigger)
    yield from waiting(WORK_PER_EDGE * minimal.n_states ** min(rank, 2))
    return (yield from _searching(smaller, minimal.diagram(), symbols))


def _rank(alphabet: Alphabet) -> int:
    return max(rank for _, rank in alphabet)


def _named(flat: FlatTree | None, alphabet: Alphabet) -> Tree | None:
    if flat is None:
        return None
    symbols, children = flat
    subtrees, at = [], 0
    for symbol in symbols:
        name, rank = alphabet[symbol]
        subtrees.append((name, tuple(children[at : at + rank])))
        at += rank
    return Tree._of(subtrees, len(subtrees) - 1)
