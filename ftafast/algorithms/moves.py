"""The ways into the kernels for string automata, which work on moves."""

from collections.abc import Iterator

from .._kernels import tuning
from .._kernels.base import check_sets, work_so_far
from .._kernels.diagram import Diagram
from .._kernels.images import Holders, Steps
from .._kernels.minimize import ContextSets
from .._kernels.strings import (
    DenseSubsets,
    Moves,
    SparseSubsets,
    joint_classes,
    moves_of,
    over_classes,
)
from ..core.alphabets.alignment import Joint, over_first
from ..core.automaton import FTA
from ..runtime.races import Route

_PROBE = 4 * tuning.SLICE  # the work that shows how a search goes


class Trend:
    """The share of a search that waits holds while it explodes, and falls towards its end."""

    peak = 0.0

    def steadiness(self, share_waiting: float) -> float:
        """From 0 to 1."""
        self.peak = max(self.peak, share_waiting)
        return (share_waiting / self.peak) ** 2 if self.peak else 0


def fits_moves(diagram: Diagram, n_classes: int = 0) -> bool:
    n_classes = max(n_classes, diagram.n_layers)
    return tuning.suits_moves(diagram.top_rank, n_classes, diagram.n_states, diagram.size)


def suits_moves(diagram: Diagram) -> bool:
    """Whether it is on strings, and beyond what masks of states would do faster."""
    return fits_moves(diagram) and (
        diagram.is_deterministic
        or not tuning.suits_masks(diagram.n_states, diagram.top_rank, diagram.n_layers)
    )


def as_joint_moves(a: FTA, b: FTA, over: Joint | None = None) -> tuple[Moves, Moves] | None:
    """Two string automata without dead ends, over the same classes of `a`'s letters."""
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


def string_subsets(moves: Moves) -> Route[SparseSubsets | DenseSubsets]:
    """As lists of states, unless they prove to be dense and outlast the tables of bit sets."""
    found: SparseSubsets | DenseSubsets = SparseSubsets(moves)
    patience = _PROBE + 4 * tuning.HEAD_START * moves.n_arcs
    trend = Trend()

    def ahead(spent: int) -> int:
        share = found.share_waiting
        if spent < patience:  # in a long search it falls long before the end
            share *= trend.steadiness(share)
        return 0 if spent < _PROBE else int(spent * (tuning.handicap_of_subsets(share) - 1))

    for spent in _slices(found):
        if spent > patience and isinstance(found, SparseSubsets) and found.is_dense:
            found = DenseSubsets(moves)
            break
        yield ahead(spent)
    for spent in _slices(found):
        yield ahead(spent)
    return found


def string_contexts(trim: Diagram, moves: Moves) -> Route[tuple[Steps, Holders]]:
    """The subsets of the reversal if they are dense, and otherwise those that are no unions."""
    backwards, least = moves.backwards(), tuning.REVERSAL_HANDICAP
    probe = SparseSubsets(backwards, False)
    probe.advance(_PROBE)
    if not probe.is_dense:
        more = max(0, tuning.handicap_of_subsets(probe.share_waiting, 32 * least) / least - 1)
        yield int(tuning.HEAD_START * trim.size * more)
        pruned = ContextSets(Steps(trim))
        for spent in _slices(pruned):
            yield int(spent * more)
        return pruned.steps, pruned.of_states
    found, pruned = DenseSubsets(backwards, False), ContextSets(Steps(trim))
    for spent in _slices(found):
        if pruned.advance(tuning.SLICE // least):  # for r3ef, where nearly all are unions
            return pruned.steps, pruned.of_states
        check_sets(found.n_states, moves.n_states)
        handicap = tuning.handicap_of_subsets(found.share_waiting, 4 * least)
        yield int(spent * max(0, handicap / least - 1))
    return pruned.steps, found.holders()


def _slices(found: SparseSubsets | DenseSubsets | ContextSets) -> Iterator[int]:
    """Advances it to its end, and gives its work so far after each slice but the last."""
    spent = 0
    while True:
        before = work_so_far()
        if found.advance(tuning.SLICE):
            return
        spent += work_so_far() - before
        yield spent
