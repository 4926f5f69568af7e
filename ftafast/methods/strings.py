"""The subsets and the context sets of a string automaton."""

from .._kernels import tuning
from .._kernels.base import check_sets, work_so_far
from .._kernels.images import Holders
from .._kernels.minimize import ContextSets
from .._kernels.strings import DenseSubsets, Moves, SparseSubsets, moves_of
from ..runtime.jobs import Job
from ..runtime.races import Method, Race
from ..runtime.routes import Route, Withdrawn, until_done
from .problem import Problem, StringSubsets, any_input


class StringProblem:
    """Moves whose subsets are wanted. Its owner's handicaps follow the construction."""

    def __init__(self, owner: Problem, moves: Moves) -> None:
        self.owner, self.moves = owner, moves

    def __str__(self) -> str:
        return str(self.owner)


STRING_SUBSETS: Job[StringProblem, StringSubsets] = Job(
    "subsets of strings",
    lambda: [
        Method("lists of states", any_input, by_lists_of_states),
        Method("bit sets (Four Russians)", any_input, by_bit_sets),
    ],
)

STRING_CONTEXTS: Job[Problem, Holders] = Job(
    "context sets of strings",
    lambda: [
        Race(
            Method("reversal (Brzozowski)", has_a_dense_reversal, by_reversal),
            Method("those that are no unions", any_input, by_pruning, tuning.PRUNING_HANDICAP),
        )
    ],
)


def string_subsets(problem: Problem, moves: Moves) -> Route[StringSubsets]:
    return STRING_SUBSETS.run(StringProblem(problem, moves))


def string_contexts(problem: Problem) -> Route[Holders]:
    """Probe the reversed automaton, and then find the context sets by the method that suits it."""
    trim = problem.trim
    backwards = (problem.live_moves if trim is problem else moves_of(trim.diagram)).backwards()
    problem.backwards = probe = SparseSubsets(backwards, False)
    probe.advance(tuning.STRING_PROBE_WORK)
    if probe.is_dense:
        problem.backwards = DenseSubsets(backwards, False)
    else:
        yield 0  # what the probe shows may put this route far behind
    try:
        return (yield from STRING_CONTEXTS.run(problem))
    finally:
        problem.backwards = None


def has_a_dense_reversal(problem: Problem) -> bool:
    return isinstance(problem.backwards, DenseSubsets)


def patience_with_lists(n_arcs: int) -> int:
    """The work after which the tables for bit sets are worth making."""
    return tuning.STRING_PROBE_WORK + tuning.STRING_HEAD_START * n_arcs


def by_lists_of_states(problem: StringProblem) -> Route[StringSubsets]:
    """Determinize on lists of states. It withdraws once the subsets have proved dense."""
    problem.owner.forwards = found = SparseSubsets(problem.moves)
    patience = patience_with_lists(problem.moves.n_arcs)
    while True:
        before = work_so_far()
        if found.advance(tuning.SLICE):
            return found
        patience -= work_so_far() - before
        if patience < 0 and found.is_dense:
            raise Withdrawn
        yield 0


def by_bit_sets(problem: StringProblem) -> Route[StringSubsets]:
    problem.owner.forwards = found = DenseSubsets(problem.moves)
    yield from until_done(found.advance)
    return found


def by_reversal(problem: Problem) -> Route[Holders]:
    """The subsets of the reversed automaton are all context sets."""
    found = problem.backwards
    assert isinstance(found, DenseSubsets)
    while not found.advance(tuning.SLICE):
        problem.backwards_work += tuning.SLICE
        check_sets(found.n_states, problem.trim.diagram.n_states)
        yield 0
    return found.holders()


def by_pruning(problem: Problem) -> Route[Holders]:
    """Find the context sets that are no unions of others. That wins where those are few."""
    contexts = ContextSets(problem.trim.steps)
    yield from until_done(contexts.advance)
    return contexts.of_states
