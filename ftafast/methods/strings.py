"""The subsets and the context sets of a string automaton."""

from typing import NamedTuple

from .._kernels import tuning
from .._kernels.base import check_sets, work_so_far
from .._kernels.images import Holders
from .._kernels.minimize import ContextSets
from .._kernels.strings import DenseSubsets, Moves, SparseSubsets, moves_of
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import PAUSE, Progress, Route, Trend, Withdrawn, until_done
from .source import Source

PRUNING_HANDICAP = 8  # against a dense reversal, which takes far less for each set

StringSubsets = SparseSubsets | DenseSubsets


class Reversal(NamedTuple):
    """A trim string automaton, and the start of a subset construction on its reversal."""

    source: Source
    subsets: StringSubsets

    def __str__(self) -> str:
        return str(self.source)


STRING_SUBSETS: Job[Moves, StringSubsets] = Job(
    "subsets of strings",
    lambda: [
        Method("lists of states", any_input, by_lists_of_states),
        Method("bit sets (Four Russians)", any_input, by_bit_sets),
    ],
)

STRING_CONTEXTS: Job[Reversal, Holders] = Job(
    "context sets of strings",
    lambda: [
        Race(
            Method("reversal (Brzozowski)", has_a_dense_reversal, by_reversal),
            Method("those that are no unions", any_input, by_pruning, PRUNING_HANDICAP),
        )
    ],
)


def string_contexts(source: Source) -> Route[Holders]:
    """Probe the reversed automaton, and then find the context sets by the method that suits it."""
    trim = source.trim
    backwards = (source.live_moves if trim is source else moves_of(trim.diagram)).backwards()
    probe = SparseSubsets(backwards, False)
    probe.advance(tuning.STRING_PROBE_WORK)
    subsets = DenseSubsets(backwards, False) if probe.is_dense else probe
    del probe
    yield PAUSE
    return (yield from STRING_CONTEXTS.run(Reversal(trim, subsets)))


def has_a_dense_reversal(problem: Reversal) -> bool:
    return isinstance(problem.subsets, DenseSubsets)


def by_lists_of_states(moves: Moves) -> Route[StringSubsets]:
    """Determinize on lists of states. It withdraws once the subsets have proved dense."""
    found, trend = SparseSubsets(moves), Trend()
    patience = tuning.STRING_PROBE_WORK + tuning.STRING_HEAD_START * moves.n_arcs
    while True:
        before = work_so_far()
        if found.advance(tuning.SLICE):
            return found
        patience -= work_so_far() - before
        if patience < 0 and found.is_dense:
            raise Withdrawn
        yield trend.progress(found.share_waiting)


def by_bit_sets(moves: Moves) -> Route[StringSubsets]:
    found = DenseSubsets(moves)
    while not found.advance(tuning.SLICE):
        yield Progress(waiting=found.share_waiting)
    return found


def by_reversal(problem: Reversal) -> Route[Holders]:
    """The subsets of the reversed automaton are all context sets."""
    found = problem.subsets
    assert isinstance(found, DenseSubsets)
    while not found.advance(tuning.SLICE):
        check_sets(found.n_states, problem.source.diagram.n_states)
        yield PAUSE
    return found.holders()


def by_pruning(problem: Reversal) -> Route[Holders]:
    """Find the context sets that are no unions of others. That wins where those are few."""
    contexts = ContextSets(problem.source.steps)
    yield from until_done(contexts.advance)
    return contexts.of_states
