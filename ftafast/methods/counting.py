"""Counting the subsets without a table; or their classes, if the context sets are known."""

from .._kernels import tuning
from .._kernels.base import in_units
from .._kernels.determinize import AllPairs, Layered
from .._kernels.diagram import count_transitions, reachable_part
from .._kernels.images import HIGHEST_RANK, MaskAutomaton
from .._kernels.strings import moves_of
from ..runtime.checks import warn
from ..runtime.jobs import Job
from ..runtime.races import Method, Race
from ..runtime.routes import Route, in_one_turn, until_done
from .problem import Problem, Subsets, any_input, has_small_sorts, would_wait_for_sorts
from .strings import string_subsets
from .subsets import few_in_layers, few_subsets, saturation, sorted_subsets, wait_for_bit_sets

COUNTING: Job[Problem, int] = Job(
    "counting",
    lambda: [
        Method("signatures", has_subsets_and_contexts, in_one_turn(by_signatures)),
        Method("reachable part", is_deterministic, in_one_turn(by_reachable_part)),
        Method("subsets of strings", is_on_strings_beyond_masks, by_string_subsets),
        Method("all pairs, briefly", would_wait_for_the_walk, in_one_turn(by_few_pairs)),
        Method("walk and scan", has_few_sets, by_walking),
        Race(
            Method("all pairs", suits_masks, by_all_pairs),
            Method("walk and scan", suits_bit_sets, by_walking, delay=wait_for_bit_sets),
        ),
        Method("layers, briefly", would_wait_for_sorts, in_one_turn(by_few_layers)),
        Method("sorts", has_small_sorts, by_sorts),
        Race(
            Method("layers", any_input, by_layers),
            Method("walk and scan, any rank", can_be_walked, by_walking_any_rank, delay=late_start),
            shared=lambda problem: problem.steps,
        ),
    ],
)


def has_subsets_and_contexts(problem: Problem) -> bool:
    return problem.contexts is not None and problem.subsets is not None


def is_deterministic(problem: Problem) -> bool:
    return problem.diagram.is_deterministic and problem.contexts is None


def is_on_strings_beyond_masks(problem: Problem) -> bool:
    return problem.is_on_strings and not problem.fits_masks and problem.contexts is None


def suits_masks(problem: Problem) -> bool:
    return problem.masks is not None


def suits_bit_sets(problem: Problem) -> bool:
    return problem.diagram.n_states <= tuning.MOST_STATES_SATURATED and problem.masks is not None


def has_few_sets(problem: Problem) -> bool:
    return (
        problem.diagram.n_states <= tuning.MOST_STATES_ASCENDING
        and problem.contexts is None
        and problem.masks is not None
    )


def would_wait_for_the_walk(problem: Problem) -> bool:
    return problem.diagram.n_states > tuning.MOST_STATES_WALKED_AT_ONCE and has_few_sets(problem)


def can_be_walked(problem: Problem) -> bool:
    return (
        problem.diagram.n_states <= tuning.MOST_STATES_SATURATED
        and problem.top_rank <= HIGHEST_RANK
        and sum(count_transitions(problem.diagram)) <= tuning.MOST_LISTED_TRANSITIONS
    )


def late_start(problem: Problem) -> int:
    return tuning.HEAD_START * problem.diagram.size + wait_for_bit_sets(problem)


def by_signatures(problem: Problem) -> int:
    assert problem.subsets
    return _count(problem, problem.subsets)


def by_reachable_part(problem: Problem) -> int:
    return reachable_part(problem.diagram)[0].n_states


def by_string_subsets(problem: Problem) -> Route[int]:
    found = yield from string_subsets(problem, moves_of(problem.diagram))
    problem.has_all_subsets = True
    return found.n_states


def by_few_pairs(problem: Problem) -> int:
    assert problem.masks
    return _count(problem, few_subsets(problem, problem.masks))


def by_walking(problem: Problem) -> Route[int]:
    assert problem.masks
    found = saturation(problem.masks, problem.threads)
    yield from until_done(found.advance)
    return _count(problem, found)


def by_walking_any_rank(problem: Problem) -> Route[int]:
    diagram = problem.diagram
    found = saturation(MaskAutomaton(diagram, top_rank=1), problem.threads, diagram)
    yield from until_done(found.advance)
    if problem.contexts is None:
        problem.seeds = found.generators()
    return _count(problem, found)


def by_all_pairs(problem: Problem) -> Route[int]:
    assert problem.masks
    found = AllPairs(problem.masks, problem.contexts.signatures if problem.contexts else None)
    yield from _with_warning(found, problem)
    return found.n_states if problem.contexts else _count(problem, found)


def by_few_layers(problem: Problem) -> int:
    return _count(problem, few_in_layers(problem, False))


def by_sorts(problem: Problem) -> Route[int]:
    found = yield from sorted_subsets(problem, False)
    return found.n_states if problem.contexts else _count(problem, found)


def by_layers(problem: Problem) -> Route[int]:
    contexts = problem.contexts.of_states if problem.contexts else None
    found = Layered(problem.steps, contexts, keeps_entries=False, inner=problem.inner_contexts)
    yield from _with_warning(found, problem)
    return found.n_states if problem.contexts else _count(problem, found)


def _count(problem: Problem, all_subsets: Subsets) -> int:
    if problem.contexts:
        return all_subsets.count_classes(problem.contexts)
    problem.subsets = all_subsets
    return all_subsets.n_states


def _with_warning(found: AllPairs | Layered, problem: Problem) -> Route[None]:
    """Advance a count, and say what it will cost as soon as it is plain that nothing else helps."""
    n = problem.diagram.n_states
    may_warn = problem.may_warn and tuning.MOST_STATES_SATURATED < n <= tuning.MOST_STATES_IN_A_MASK
    while not found.advance(tuning.SLICE):
        if may_warn and (work := found.work_expected) >= tuning.WORK_WORTH_A_WARNING:
            may_warn = False
            warn(f"the subsets so far need about {work / 6e10:,.0f} min: {cost_at_the_peak(n)}")
        yield found.work_ahead


def cost_at_the_peak(n: int) -> str:
    """What all pairs would take, for a quarter of all sets at a nanosecond a pair."""
    return (
        f"above {tuning.MOST_STATES_SATURATED} states all tuples of subsets are tried, which for "
        f"a hard automaton of {n} takes {in_units(2 ** (n + 2))} and {4 ** (n - 2) / 3e16:,.0f} "
        "years; estimate_sizes() (size --estimate) gives bounds instead, and max_states "
        "(--max-states) stops the work early"
    )
