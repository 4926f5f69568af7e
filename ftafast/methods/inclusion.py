"""Inclusion: the search for a tree that one automaton accepts and another does not."""

from array import array
from collections.abc import Sequence

from .._kernels import pinned, tuning
from .._kernels.base import lazy
from .._kernels.diagram import count_listed, split_like, useful_part
from .._kernels.images import Steps
from .._kernels.language import Antichains, Product, unite
from .._kernels.reduce import Preorder, as_tries, downward_simulation, upside_down
from .._kernels.strings import Moves, StringAntichains, joint_classes, moves_of, over_classes
from ..core.alphabets.alignment import Joint, joint, over_first
from ..core.alphabets.symbols import numbers_in
from ..core.automaton import FTA, FlatTree, useful_diagram
from ..core.listing import initial_states
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import PAUSE, Progress, Route, Trend, Withdrawn, until_done
from .minimizing import minimal
from .problem import Problem
from .source import Source, fits_moves

MINIMIZING_HANDICAP = 16  # against antichains, which are about ten times as fast in model checking
SIMULATION_HANDICAP = 2
# Of a state and a part of the input. The median is 0.47 on 93 tree automata, and 0.13 on 49 of
# strings. Far less lets a simulation cut in on antichains that are about to end.
WORK_PER_SIMULATED_PAIR = 1 / 2
WORK_TO_END_A_SEARCH = 1 << 24  # their head start on strings, while their queue dwindles


class Inclusion:
    """Two aligned automata, and whether a counterexample is wanted: any, or a smallest one."""

    def __init__(
        self, smaller: FTA, bigger: FTA, shortest: bool = False, needs_tree: bool = True
    ) -> None:
        self.smaller, self.bigger = smaller, bigger
        self.shortest, self.needs_tree = shortest, needs_tree
        self.top_rank = bigger._diagram.top_rank

    @lazy
    def moves(self) -> tuple[Moves, Moves] | None:
        return as_joint_moves(self.smaller, self.bigger)

    def __str__(self) -> str:
        return f"{self.smaller.n_states:,} states within {self.bigger.n_states:,}"


# fmt: off
INCLUSION: Job[Inclusion, FlatTree | None] = Job("inclusion", lambda: [
    Race(
        Method("antichains on moves", has_joint_moves, by_string_antichains,
               handicap_of_string_antichains),
        Method("minimizing first", is_nondeterministic_on_strings, by_minimizing_first,
               1, head_start_of_antichains),
        Method("simulation", can_be_simulated_on_strings, by_simulation,
               SIMULATION_HANDICAP, price_of_a_simulation),
    ),
    Race(
        Method("pairs of states", has_large_tables, by_pairs),
        Method("antichains", any_input, by_antichains, delay=price_of_indexing_tables),
        Method("minimizing first", is_nondeterministic, by_minimizing_first,
               MINIMIZING_HANDICAP, head_start_of_antichains),
        Method("simulation", can_be_simulated, by_simulation,
               SIMULATION_HANDICAP, price_of_a_simulation),
    ),
])
# fmt: on

SOME_TREE: FlatTree = array("i"), array("i")  # in place of one that nobody asked for


def has_large_tables(problem: Inclusion) -> bool:
    n_bytes = problem.smaller._diagram.table_bytes + problem.bigger._diagram.table_bytes
    return problem.top_rank > 1 and n_bytes >= tuning.LEAST_TABLE_FOR_PAIRS


def price_of_indexing_tables(problem: Inclusion) -> float:
    """Antichains start by indexing each cell of the bigger one, and cannot pause in that."""
    return tuning.WORK_PER_EDGE * problem.bigger._diagram.table_bytes * has_large_tables(problem)


def has_joint_moves(problem: Inclusion) -> bool:
    return problem.moves is not None


def is_nondeterministic(problem: Inclusion) -> bool:
    return not problem.bigger.is_deterministic()


def is_nondeterministic_on_strings(problem: Inclusion) -> bool:
    return is_nondeterministic(problem) and has_joint_moves(problem)


def can_be_simulated(problem: Inclusion) -> bool:
    n_states = problem.smaller.n_states + problem.bigger.n_states
    return n_states <= pinned.MOST_STATES_SIMULATED and is_nondeterministic(problem)


def can_be_simulated_on_strings(problem: Inclusion) -> bool:
    return can_be_simulated(problem) and has_joint_moves(problem)


def price_of_a_simulation(problem: Inclusion) -> float:
    """It cannot pause, so the others first get what it is likely to take."""
    a, b = problem.smaller._diagram, problem.bigger._diagram
    pairs = (a.n_states + b.n_states) * (a.size + b.size)
    return tuning.SIMULATION_DELAY + WORK_PER_SIMULATED_PAIR * pairs


def head_start_of_antichains(problem: Inclusion) -> float:
    return tuning.HEAD_START * problem.bigger._diagram.size


def handicap_of_string_antichains(_: Inclusion, work: int, progress: Progress) -> float:
    """Some of their work is free while their queue dwindles, as their end is then near."""
    return max(0, 1 - WORK_TO_END_A_SEARCH * (1 - progress.steadiness) / max(1, work))


def by_string_antichains(problem: Inclusion) -> Route[FlatTree | None]:
    assert problem.moves
    search, trend = StringAntichains(*problem.moves, problem.shortest), Trend()
    while not search.advance(tuning.SLICE):
        yield trend.progress(search.share_waiting)
    return search.tree()


def by_antichains(problem: Inclusion) -> Route[FlatTree | None]:
    a, b = problem.smaller, problem.bigger
    search = Antichains(
        useful_diagram(a),
        Steps(useful_diagram(b)),
        numbers_in(b.alphabet, a.alphabet),
        problem.shortest,
    )
    yield from until_done(search.advance)
    return search.tree()


def by_pairs(problem: Inclusion) -> Route[FlatTree | None]:
    """Follow both as deterministic automata. That wins on tables, but gives no counterexample."""
    diagrams = []
    for each in problem.smaller, problem.bigger:
        if each.is_deterministic():
            diagrams.append(useful_diagram(each))
        else:
            found = yield from minimal(Problem(Source(each)))
            yield Progress(found.n_states**2)
            diagrams.append(found.diagram())
    _, ranks, in_a, in_b = over_first(problem.smaller.alphabet, problem.bigger.alphabet)
    a, b = diagrams
    while True:
        pairs = Product(split_like(a, b, in_b), b, ranks, in_a, in_b, False)
        while not pairs.advance(tuning.SLICE) and not pairs.is_ahead:
            yield PAUSE
        if not pairs.is_ahead:
            return None
        # A result of minimizing can have nodes and groups that lead nowhere, and be ahead in those.
        a, untrimmed = useful_part(a)[0], a
        if a is untrimmed:
            break
    if problem.needs_tree:
        raise Withdrawn
    return SOME_TREE


def by_minimizing_first(problem: Inclusion) -> Route[FlatTree | None]:
    """Minimize the bigger one, and ask again. That wins where only the antichains are huge."""
    found = yield from minimal(Problem(Source(problem.bigger)))
    yield Progress(tuning.WORK_PER_EDGE * found.n_states ** min(problem.top_rank, 2))
    canonical = FTA._of(found.diagram(), problem.bigger.alphabet, trim=True)
    easier = Inclusion(problem.smaller, canonical, problem.shortest, problem.needs_tree)
    return (yield from INCLUSION.run(easier))


def by_simulation(problem: Inclusion) -> Route[FlatTree | None]:
    """Prove it state by state. That wins where the bigger one holds a copy of the smaller."""
    a, b = useful_diagram(problem.smaller), useful_diagram(problem.bigger)
    alphabet, *numbers = joint(problem.smaller.alphabet, problem.bigger.alphabet)
    both = unite(a, b, *numbers)
    if count_listed(both) > pinned.MOST_NUMBERS_SIMULATED:
        raise Withdrawn

    def covers(order: Preorder, states: Sequence[int]) -> bool:
        sides = ([q for q in states if (q >= a.n_states) == side] for side in (False, True))
        return order.covers(*(array("i", side) for side in sides))

    if covers(downward_simulation(as_tries(both)), both.final_states()):
        return None
    if both.top_rank <= 1:  # without siblings, the upward simulation implies inclusion too
        yield PAUSE
        order = downward_simulation(upside_down(both))
        leaves = (at for at, (_, rank) in enumerate(alphabet) if rank == 0)
        if all(covers(order, initial_states(both, leaf)) for leaf in leaves):
            return None
    raise Withdrawn


def as_joint_moves(a: FTA, b: FTA, over: Joint | None = None) -> tuple[Moves, Moves] | None:
    """Both as moves without dead ends, over the same classes of `a`'s letters, if moves suit."""
    first, second = a._diagram, b._diagram
    if max(first.top_rank, second.top_rank) > 1:
        return None
    _, ranks, in_a, in_b = over or over_first(a.alphabet, b.alphabet)
    classes = joint_classes(first, second, ranks, in_a, in_b)
    if not (fits_moves(first, classes.n_layers) and fits_moves(second, classes.n_layers)):
        return None
    return (
        over_classes(moves_of(first).without_dead_ends(), classes, in_a),
        over_classes(moves_of(second).without_dead_ends(), classes, in_b),
    )
