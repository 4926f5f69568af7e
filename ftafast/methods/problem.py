"""What the jobs on one automaton are given, and the kinds of it that their tables tell apart."""

from typing import NamedTuple, Protocol

from .._kernels import pinned, tuning
from .._kernels.diagram import count_transitions
from .._kernels.images import HIGHEST_RANK, Holders
from .._kernels.minimize import ContextSets, Signatures
from .._kernels.strings import Moves
from .source import Source

MOST_STATES_OF_FEW_SETS = 24  # up to here the walk needs no rival
MOST_LISTED_TRANSITIONS = 1 << 17  # each takes up to 512 bytes in the tables of a ternary symbol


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


class Counted(NamedTuple):
    """A count of subsets or classes, with what it has found that minimizing can use."""

    n_states: int
    subsets: Subsets | None = None  # all of them, for trees
    moves: Moves | None = None  # the subset automaton, for strings


NOT_COUNTED = Counted(0)


class Problem(NamedTuple):
    """An input, and the results of the jobs before this one."""

    source: Source
    threads: int = 1
    counted: Counted = NOT_COUNTED
    contexts: Contexts | None = None  # all of them
    may_warn: bool = True  # that counting will take long

    @property
    def inner_contexts(self) -> Holders | None:
        """The context sets of nodes and groups, if they are known."""
        if isinstance(self.contexts, ContextSets) and self.source.top_rank > 1:
            return self.contexts.of_layers
        return None

    def __str__(self) -> str:
        return str(self.source)


# Determinism. With context sets it is classes that are wanted, and then it is of no help.


def is_deterministic(problem: Problem) -> bool:
    return problem.source.diagram.is_deterministic and problem.contexts is None


def is_deterministic_once_trim(problem: Problem) -> bool:
    return problem.source.trim.diagram.is_deterministic


# Strings


def is_on_strings(problem: Problem) -> bool:
    return problem.source.is_on_strings


def is_deterministic_on_strings(problem: Problem) -> bool:
    return problem.source.is_on_strings and problem.source.diagram.is_deterministic


def is_on_strings_beyond_masks(problem: Problem) -> bool:
    source = problem.source
    return source.is_on_strings and not source.fits_masks and problem.contexts is None


def is_on_strings_within_masks(problem: Problem) -> bool:
    return problem.source.trim.top_rank <= 1 and suits_masks_once_trim(problem)


# Masks


def suits_masks(problem: Problem) -> bool:
    return problem.source.masks is not None


def suits_masks_once_trim(problem: Problem) -> bool:
    return problem.source.trim.masks is not None


def suits_bit_sets(problem: Problem) -> bool:
    return problem.source.diagram.n_states <= pinned.MOST_STATES_SATURATED and suits_masks(problem)


def has_pairs_and_suits_bit_sets(problem: Problem) -> bool:
    return problem.source.top_rank == 2 and suits_bit_sets(problem)


def has_few_sets(problem: Problem) -> bool:
    source = problem.source
    is_small = source.diagram.n_states <= MOST_STATES_OF_FEW_SETS
    return is_small and problem.contexts is None and source.masks is not None


def would_wait_for_the_walk(problem: Problem) -> bool:
    n_states = problem.source.diagram.n_states
    return n_states > tuning.MOST_STATES_WALKED_AT_ONCE and has_few_sets(problem)


def can_be_walked(problem: Problem) -> bool:
    diagram = problem.source.diagram
    return (
        diagram.n_states <= pinned.MOST_STATES_SATURATED
        and diagram.top_rank <= HIGHEST_RANK
        and sum(count_transitions(diagram)) <= MOST_LISTED_TRANSITIONS
    )


# Larger tree automata


def has_small_sorts(problem: Problem) -> bool:
    """Whether masks suit, sort by sort. Up to 64 states there are methods on single masks."""
    source = problem.source
    return source.diagram.n_states > pinned.MOST_STATES_IN_A_MASK and source.sorts is not None


def would_wait_for_sorts(problem: Problem) -> bool:
    return problem.contexts is None and has_small_sorts(problem)


def has_subsets_and_contexts(problem: Problem) -> bool:
    return problem.contexts is not None and problem.counted.subsets is not None


def branches(problem: Problem) -> bool:
    return problem.source.trim.top_rank > 1
