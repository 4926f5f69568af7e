"""Intersections, and the cheapest tree that several automata accept."""

import math
from array import array
from collections.abc import Sequence
from functools import reduce
from operator import itemgetter
from typing import NamedTuple

from .._kernels import pinned, tuning
from .._kernels.base import require_memory
from .._kernels.diagram import first_symbols, split_like, useful_part
from .._kernels.language import JointSearch, intersect, smallest_tree
from .._kernels.strings import diagram_of, product_of
from ..core.alphabets.alignment import aligned, joint
from ..core.alphabets.symbols import Alphabet, numbers_in
from ..core.automaton import DFTA, FTA, FlatTree, useful_diagram
from ..runtime import trace
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import PAUSE, Route, Withdrawn, in_one_turn
from .inclusion import as_joint_moves
from .minimizing import minimal_if_cheap

PAIRS_PER_HEAD = 256  # if fewer than one in so many have a head, building the product is faster
MOST_NONDETERMINISTIC_OPERANDS = 8


class Operands(NamedTuple):
    """Aligned automata, their common symbols, and the cost of each as a whole number."""

    automata: Sequence[FTA]
    alphabet: Alphabet
    costs: list[int]
    n_choosing: int  # the nondeterministic ones that minimizing has not been tried on

    def __str__(self) -> str:
        return " and ".join(f"{each.n_states:,}" for each in self.automata) + " states"


# fmt: off
COMMON_TREE: Job[Operands, FlatTree | None] = Job("a common tree", lambda: [
    Method("minimizing first", has_many_choices, by_minimizing_first),
    Race(
        Method("tuples, cheapest first", has_short_costs, by_tuples),
        Method("minimizing first", has_choices, by_minimizing_first, delay=price_of_minimizing),
        Method("product, then Knuth", are_two_on_strings, in_one_turn(by_product),
               delay=price_of_the_product),
    ),
    Method("product, then Knuth", any_input, in_one_turn(by_product)),
])
# fmt: on


def has_short_costs(operands: Operands) -> bool:
    return max(operands.costs, default=1) < 2**64


def has_choices(operands: Operands) -> bool:
    return operands.n_choosing > 0


def has_many_choices(operands: Operands) -> bool:
    """Each multiplies the tuples of one step, which cannot pause."""
    return operands.n_choosing > MOST_NONDETERMINISTIC_OPERANDS


def are_two_on_strings(operands: Operands) -> bool:
    return len(operands.automata) == 2 and all(rank <= 1 for _, rank in operands.alphabet)


def price_of_the_product(operands: Operands) -> float:
    """It cannot pause, so the others first get a unit of work for each pair of parts."""
    return math.prod(each._diagram.size for each in operands.automata)


def price_of_minimizing(operands: Operands) -> float:
    size = sum(each._diagram.size for each in operands.automata)
    return tuning.SIMULATION_DELAY + pinned.CANONICAL_WORK_PER_PART * size


def by_minimizing_first(operands: Operands) -> Route[FlatTree | None]:
    """A tree reaches one state of a deterministic operand, and so gives few tuples."""
    automata = []
    for each in operands.automata:
        minimal = None if each.is_deterministic() else minimal_if_cheap(each)
        automata.append(minimal if minimal and minimal.n_states <= 2 * each.n_states else each)
        yield PAUSE
    if automata == list(operands.automata):
        raise Withdrawn
    return (yield from COMMON_TREE.run(operands._replace(automata=automata, n_choosing=0)))


def by_tuples(operands: Operands) -> Route[FlatTree | None]:
    """Search the product as far as the answer. It withdraws where next to no pair has a head."""
    diagrams = [each._diagram for each in operands.automata]
    classes = [
        map(first_symbols(each._diagram).__getitem__, numbers_in(each.alphabet, operands.alphabet))
        for each in operands.automata
    ]
    cheapest: dict[tuple[int, ...], int] = {}
    for symbol, numbers in enumerate(zip(*classes, strict=True)):
        if operands.costs[symbol] < operands.costs[cheapest.setdefault(numbers, symbol)]:
            cheapest[numbers] = symbol
    search = JointSearch(
        diagrams,
        [(operands.alphabet[at][1], operands.costs[at], own) for own, at in cheapest.items()],
    )
    while not search.advance(tuning.SLICE):
        if search.n_tried > tuning.PAIRS_BEFORE_JUDGING + PAIRS_PER_HEAD * search.n_heads:
            raise Withdrawn
        yield PAUSE
    if search.has_overflowed:
        raise Withdrawn
    return _renumbered(search.tree(), list(cheapest.values()))


def by_product(operands: Operands) -> FlatTree | None:
    whole = product_of_all(operands.automata)
    places = numbers_in(operands.alphabet, whole.alphabet)
    # A symbol that is not common has no transitions, so its cost does not matter.
    costs = [operands.costs[place] if place >= 0 else 1 for place in places]
    return _renumbered(smallest_tree(whole._diagram, costs=costs), places)


def _renumbered(tree: FlatTree | None, numbers: Sequence[int]) -> FlatTree | None:
    return tree and (array("i", map(numbers.__getitem__, tree[0])), tree[1])


def _smallest_first(automata: Sequence[FTA]) -> list[int]:
    """An order for the operands of a product. A small one mostly keeps all that follows small."""
    order = list(range(len(automata)))
    if len(order) > 2:
        order.sort(key=lambda at: automata[at]._diagram.size)
        trace.choice("intersection", f"the order {order}", "smallest first")
    return order


def product_of_all(automata: Sequence[FTA]) -> FTA:
    return reduce(product, map(automata.__getitem__, _smallest_first(automata)))


def product(a: FTA, b: FTA) -> FTA:
    """The trim intersection, with states numbered from 0. Call it within a budget."""
    a, b = aligned(a, b, "both")
    alphabet, ranks, in_a, in_b = over = joint(a.alphabet, b.alphabet)
    deterministic = a.is_deterministic() and b.is_deterministic()
    kind = DFTA if deterministic else FTA
    if not deterministic:
        a, b = a._simplest(), b._simplest()
    if moves := as_joint_moves(a, b, over):
        trace.choice("intersection", "pairs on moves", "is on strings")
        return kind._of(diagram_of(product_of(*moves).without_dead_ends()), alphabet, trim=True)
    trace.choice("intersection", "pairs on layers", "any input")
    first, second = (x._diagram if deterministic else useful_diagram(x) for x in (a, b))
    first = split_like(first, second, numbers_in(b.alphabet, a.alphabet))
    diagram, _ = useful_part(intersect(first, second, ranks, in_a, in_b)[0])
    return kind._of(diagram, alphabet, trim=True)


def named_product(automata: Sequence[FTA]) -> FTA:
    """The same for any number, with each state named by the tuple of its states."""
    order = _smallest_first(automata)
    automata = [automata[at] for at in order]
    whole = automata[0].trim()
    names: list[tuple[object, ...]] = [(state,) for state in whole.states]
    for other in automata[1:]:
        a, b = aligned(whole, other.trim(), "both")
        alphabet, ranks, in_a, in_b = joint(a.alphabet, b.alphabet)
        first = split_like(a._diagram, b._diagram, numbers_in(b.alphabet, a.alphabet))
        diagram, of_a, of_b = intersect(first, b._diagram, ranks, in_a, in_b)
        diagram, kept = useful_part(diagram)
        require_memory(len(kept) * (64 + 8 * len(automata)))
        names = [(*names[of_a[state]], b.states[of_b[state]]) for state in kept]
        whole = FTA._of(diagram, alphabet, trim=True)
    if order != sorted(order):
        names = list(map(itemgetter(*sorted(range(len(order)), key=order.__getitem__)), names))
    kind = DFTA if all(each.is_deterministic() for each in automata) else FTA
    return kind._of(whole._diagram, whole.alphabet, tuple(names), trim=True)
