"""What a method is given, and the kinds of input that the tables tell apart."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from .._kernels import tuning
from .._kernels.determinize import AllPairs
from .._kernels.diagram import Diagram, without_classes
from .._kernels.images import Holders, MaskAutomaton, Steps
from .._kernels.minimize import ContextSets, Signatures
from .._kernels.sorts import SortedSubsets, Sorts
from .._kernels.strings import DenseSubsets, Moves, SparseSubsets, moves_of
from ..core.automaton import FTA, useful_diagram
from ..errors import LimitError
from ..runtime.lazy import lazy

StringSubsets = SparseSubsets | DenseSubsets


class Contexts(Protocol):
    """All context sets, in the two forms that the subset constructions take."""

    @property
    def signatures(self) -> Signatures: ...
    @property
    def of_states(self) -> Holders: ...


class Subsets(Protocol):
    """A subset construction on trees. Given context sets, it keeps one subset of each class."""

    @property
    def n_states(self) -> int: ...
    @property
    def work_ahead(self) -> int: ...
    def advance(self, work: int) -> bool: ...
    def count_classes(self, contexts: Contexts) -> int: ...


class Trend:
    """Follows the share of a search that waits. It holds while the search explodes, then falls."""

    peak = 0.0

    def steadiness(self, share_waiting: float) -> float:
        """1 while the share is at its peak, and near 0 when the search is about to end."""
        self.peak = max(self.peak, share_waiting)
        return (share_waiting / self.peak) ** 2 if self.peak else 0


class Problem:
    """An automaton in the forms that kernels take, and what methods have found out about it."""

    wants_only_counts = False
    _is_trim = False  # known to be
    _trim: "Problem | None" = None
    may_warn = True  # that counting will take long
    subsets: Subsets | None = None  # all of them
    seeds: Sequence[int] = ()  # reachable subsets, of which all others are unions
    contexts: Contexts | None = None  # all of them
    knows_all_classes = False  # so that only their order is left to find

    # How the methods for minimizing trees are getting on, for their handicaps:
    n_found = 0  # subsets
    n_learned = 0  # states of the hypothesis
    share_of_basis_waiting = 0.0

    # Of a string automaton:
    forwards: StringSubsets | None = None  # its subsets, perhaps not all yet
    backwards: StringSubsets | None = None  # those of its reversal, likewise
    backwards_work = 0  # spent on those, if they are dense
    has_all_subsets = has_all_contexts = False

    def __init__(self, automaton: FTA, threads: int = 1) -> None:
        self.automaton, self.threads = automaton, threads
        self.diagram = diagram = automaton._diagram
        self.top_rank = rank = diagram.top_rank
        self.fits_masks = fits_masks(diagram.n_states, rank, diagram.n_layers)
        self.is_on_strings = rank <= 1 and fits_moves(diagram)

    @property
    def trim(self) -> "Problem":
        """The same without useless states; itself if it has none."""
        if self._is_trim or self._trim:
            return self._trim or self
        useful = useful_diagram(self.automaton)
        if useful is self.diagram:
            self._is_trim = True
            return self
        self._trim = Problem(FTA._of(useful, self.automaton.alphabet, trim=True), self.threads)
        self._trim.may_warn = self.may_warn
        return self._trim

    @property
    def inner_contexts(self) -> Holders | None:
        """The context sets of nodes and groups, if they are known."""
        if isinstance(self.contexts, ContextSets) and self.top_rank > 1:
            return self.contexts.of_layers
        return None

    def for_minimizing(self) -> "Problem":
        """What is left to do after counting. It drops subsets that are of no use for that."""
        if (simplest := self.automaton._simplest()) is not self.automaton:
            return Problem(simplest, self.threads)
        return self.trim if self.subsets and not isinstance(self.subsets, SortedSubsets) else self

    @lazy
    def masks(self) -> MaskAutomaton | None:
        """The automaton as masks; None if trying all pairs of subsets does not suit it."""
        if not self.fits_masks:
            return None
        masks = MaskAutomaton(self.diagram)
        if self.wants_only_counts and masks.n <= tuning.MOST_STATES_WALKED_AT_ONCE:
            return masks  # so few sets cost little, however sparse the pairs are
        return None if _has_sparse_pairs(masks) else masks

    @lazy
    def numbering_masks(self) -> MaskAutomaton | None:
        """`masks` with every symbol counted, so that classes do not change a state's number."""
        diagram = self.diagram
        if self.is_on_strings and diagram.n_states > tuning.MOST_STATES_ASCENDING:
            return None
        if (n_arguments := diagram.n_arguments) == diagram.n_layers:
            return self.masks
        if not fits_masks(diagram.n_states, self.top_rank, n_arguments):
            return None
        if self.top_rank == 2 and _has_sparse_pairs(MaskAutomaton(without_classes(diagram))):
            return None
        return MaskAutomaton(diagram)

    @lazy
    def sorts(self) -> Sorts | None:
        """The sorts of a tree automaton; None if masks do not suit them."""
        if (
            self.top_rank <= 1
            or (sorts := Sorts(self.diagram)).largest > tuning.MOST_STATES_IN_A_SORT
        ):
            return None
        sorts.list_feeders()
        most = min(tuning.MOST_RULES_IN_BLOCKS, tuning.RULES_PER_PART * self.diagram.size)
        is_wide = sorts.largest > tuning.MOST_STATES_IN_A_SPARSE_SORT
        least = tuning.RULES_PER_PAIR * sorts.largest**2 if is_wide else 0
        return sorts if least <= sorts.n_rules <= most else None

    @lazy
    def steps(self) -> Steps:
        return Steps(self.diagram)

    @lazy
    def live_moves(self) -> Moves:
        """A string automaton's moves that can lead on to a final state."""
        return moves_of(self.diagram).without_dead_ends()

    @lazy
    def trend(self) -> Trend:
        """How the queue of `forwards` develops."""
        return Trend()

    def __str__(self) -> str:
        diagram = self.diagram
        return f"{diagram.n_states:,} states, rank {self.top_rank}, size {diagram.size:,}"


def fits_masks(n_states: int, top_rank: int, n_arguments: int) -> bool:
    return (
        n_states <= tuning.MOST_STATES_IN_A_MASK
        and top_rank <= 2
        and n_arguments <= tuning.MOST_ARGUMENTS_FOR_MASKS
    )


def fits_moves(diagram: Diagram, n_classes: int = 0) -> bool:
    """Whether a string automaton's moves, over at least so many classes, take little room."""
    n_classes = max(n_classes, diagram.n_layers)
    return (
        n_classes <= tuning.MOST_CLASSES_FOR_MOVES
        or diagram.n_states * n_classes <= tuning.MOST_CELLS_PER_PART * diagram.size
    )


def _has_sparse_pairs(masks: MaskAutomaton) -> bool:
    if masks.n >= tuning.LEAST_STATES_TO_PROBE and masks.has_pairs:
        with suppress(LimitError):  # minimizing may stay within a limit that the subsets pass
            return AllPairs(masks, None).proves_sparse(tuning.PROBE_WORK)
    return False


def would_wait_for_sorts(problem: Problem) -> bool:
    return problem.contexts is None and has_small_sorts(problem)


def has_small_sorts(problem: Problem) -> bool:
    """Whether masks suit, sort by sort. Up to 64 states there are methods on single masks."""
    return problem.diagram.n_states > tuning.MOST_STATES_IN_A_MASK and problem.sorts is not None


def any_input(_: object) -> bool:
    return True
