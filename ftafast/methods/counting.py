"""Counting the subsets without a table; or their classes, if the context sets are known."""

from .._kernels import pinned, tuning
from .._kernels.base import in_units
from .._kernels.determinize import AllPairs, Layered
from .._kernels.diagram import reachable_part
from .._kernels.images import MaskAutomaton
from .._kernels.search import Saturation
from .._kernels.strings import moves_of
from ..errors import LimitError
from ..runtime.checks import warn
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import Progress, Route, in_one_turn, until_done
from .problem import (
    Counted,
    Problem,
    Subsets,
    can_be_walked,
    has_few_sets,
    has_small_sorts,
    has_subsets_and_contexts,
    is_deterministic,
    is_on_strings_beyond_masks,
    suits_bit_sets,
    suits_masks,
    would_wait_for_sorts,
    would_wait_for_the_walk,
)
from .strings import STRING_SUBSETS
from .subsets import few_in_layers, few_subsets, saturation, sorted_subsets, wait_for_bit_sets


class TooManySubsets(LimitError):
    """The walk has passed `max_states`, which a slower rival would only find out again."""


COUNTING: Job[Problem, Counted] = Job(
    "counting",
    lambda: [
        Method("signatures", has_subsets_and_contexts, in_one_turn(by_signatures)),
        Method("reachable part", is_deterministic, in_one_turn(by_reachable_part)),
        Method("subsets of strings", is_on_strings_beyond_masks, by_string_subsets),
        Method("all pairs, briefly", would_wait_for_the_walk, in_one_turn(by_few_pairs)),
        Method("walk and scan", has_few_sets, by_walking),
        Race(
            Method("all pairs", suits_masks, by_all_pairs, handicap_of_all_pairs),
            Method("walk and scan", suits_bit_sets, by_walking, delay=wait_for_bit_sets),
            fatal=(TooManySubsets,),
        ),
        Method("layers, briefly", would_wait_for_sorts, in_one_turn(by_few_layers)),
        Method("sorts", has_small_sorts, by_sorts),
        Race(
            Method("layers", any_input, by_layers),
            Method("walk and scan, any rank", can_be_walked, by_walking_any_rank, delay=late_start),
            fatal=(TooManySubsets,),
            shared=lambda problem: problem.source.steps,
        ),
    ],
)

FALLBACK_HANDICAP = 64
WORK_WORTH_A_WARNING = 6 * 10**10  # a minute of all tuples, on too many states for Saturation


def late_start(problem: Problem) -> int:
    return tuning.HEAD_START * problem.source.diagram.size + wait_for_bit_sets(problem)


def handicap_of_all_pairs(problem: Problem, work: int, _: Progress) -> float:
    """The walk tries all pairs too where that pays, so once it has begun they are a fallback.

    Given context sets they keep one subset a class, and can still be far faster.
    """
    is_fallback = not problem.contexts and work > wait_for_bit_sets(problem)
    return FALLBACK_HANDICAP if is_fallback else 1


def by_signatures(problem: Problem) -> Counted:
    assert problem.counted.subsets
    return _count(problem, problem.counted.subsets)


def by_reachable_part(problem: Problem) -> Counted:
    return Counted(reachable_part(problem.source.diagram)[0].n_states)


def by_string_subsets(problem: Problem) -> Route[Counted]:
    found = yield from STRING_SUBSETS.run(moves_of(problem.source.diagram))
    return Counted(found.n_states, moves=found.moves())


def by_few_pairs(problem: Problem) -> Counted:
    assert problem.source.masks
    return _count(problem, few_subsets(problem, problem.source.masks))


def by_walking(problem: Problem) -> Route[Counted]:
    assert problem.source.masks
    return (yield from _walk(saturation(problem.source.masks, problem.threads), problem))


def by_walking_any_rank(problem: Problem) -> Route[Counted]:
    diagram = problem.source.diagram
    found = saturation(MaskAutomaton(diagram, top_rank=1), problem.threads, diagram)
    return (yield from _walk(found, problem))


def _walk(found: Saturation, problem: Problem) -> Route[Counted]:
    try:
        yield from until_done(found.advance)
    except LimitError as error:  # with context sets, a rival that keeps fewer subsets may fit
        raise error if problem.contexts else TooManySubsets(*error.args) from None
    return _count(problem, found)


def by_all_pairs(problem: Problem) -> Route[Counted]:
    assert problem.source.masks
    found = AllPairs(
        problem.source.masks, problem.contexts.signatures if problem.contexts else None
    )
    yield from _with_warning(found, problem)
    return Counted(found.n_states) if problem.contexts else _count(problem, found)


def by_few_layers(problem: Problem) -> Counted:
    return _count(problem, few_in_layers(problem, False))


def by_sorts(problem: Problem) -> Route[Counted]:
    found = yield from sorted_subsets(problem, False)
    return Counted(found.n_states) if problem.contexts else _count(problem, found)


def by_layers(problem: Problem) -> Route[Counted]:
    contexts = problem.contexts.of_states if problem.contexts else None
    found = Layered(
        problem.source.steps, contexts, keeps_entries=False, inner=problem.inner_contexts
    )
    yield from _with_warning(found, problem)
    return Counted(found.n_states) if problem.contexts else _count(problem, found)


def _count(problem: Problem, all_subsets: Subsets) -> Counted:
    if problem.contexts:
        return Counted(all_subsets.count_classes(problem.contexts))
    return Counted(all_subsets.n_states, all_subsets)


def _with_warning(found: AllPairs | Layered, problem: Problem) -> Route[None]:
    """Advance a count, and say what it will cost as soon as it is plain that nothing else helps."""
    n = problem.source.diagram.n_states
    may_warn = problem.may_warn and pinned.MOST_STATES_SATURATED < n <= pinned.MOST_STATES_IN_A_MASK
    while not found.advance(tuning.SLICE):
        if may_warn and (work := found.work_expected) >= WORK_WORTH_A_WARNING:
            may_warn = False
            warn(f"the subsets so far need about {work / 6e10:,.0f} min: {cost_at_the_peak(n)}")
        yield Progress(found.work_ahead)


def cost_at_the_peak(n: int) -> str:
    """What all pairs would take, for a quarter of all sets at a nanosecond a pair."""
    return (
        f"above {pinned.MOST_STATES_SATURATED} states all tuples of subsets are tried, which for "
        f"a hard automaton of {n} takes {in_units(2 ** (n + 2))} and {4 ** (n - 2) / 3e16:,.0f} "
        "years; estimate_sizes() (size --estimate) gives bounds instead, and max_states "
        "(--max-states) stops the work early"
    )
