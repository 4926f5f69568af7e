"""Finding the reachable subsets, for determinizing, minimizing and counting alike.

`_kernels/tuning.py` has the table of which method an automaton gets.
"""

from __future__ import annotations  # or each call would evaluate those of its inner functions

from contextlib import suppress
from functools import partial

from .._kernels import tuning
from .._kernels.base import in_units, memory_short_of, work_so_far
from .._kernels.determinize import (
    AllPairs,
    AllPairsOutput,
    Layered,
    LayeredOutput,
    least_bytes_of_layers,
    least_bytes_of_pairs,
)
from .._kernels.diagram import Diagram, count_transitions, without_classes
from .._kernels.images import HIGHEST_RANK, Holders, MaskAutomaton, Steps
from .._kernels.minimize import Signatures
from .._kernels.search import Saturation
from ..errors import LimitError, TableError
from ..runtime.checks import warn
from ..runtime.races import Entrant, Route, race, until_done
from ..runtime.threads import in_parallel

Found = AllPairs | Layered | Saturation


def as_masks(diagram: Diagram, *, only_counts: bool = False) -> MaskAutomaton | None:
    """The automaton for the kernels that try all pairs of subsets, if those suit it."""
    if not tuning.suits_masks(diagram.n_states, diagram.top_rank, diagram.n_layers):
        return None
    masks = MaskAutomaton(diagram)
    if only_counts and tuning.wait_for_bit_sets(masks.n) <= tuning.PROBED_PAIRS:
        return masks  # so few sets cost little, however sparse the pairs are
    if masks.n >= tuning.LEAST_STATES_TO_PROBE and masks.has_pairs:
        with suppress(LimitError):  # minimizing may stay within a limit that the subsets pass
            if AllPairs(masks, None).proves_sparse(tuning.PROBE_WORK):
                return None
    return masks


def as_masks_for_numbering(diagram: Diagram) -> MaskAutomaton | None:
    """`as_masks` with every symbol counted, so that classes do not change a state's number."""
    if diagram.n_arguments == diagram.n_layers:
        return as_masks(diagram)
    if not tuning.suits_masks(diagram.n_states, diagram.top_rank, diagram.n_arguments):
        return None
    if diagram.top_rank == 2 and not as_masks(without_classes(diagram)):
        return None
    return MaskAutomaton(diagram)


def saturation(masks: MaskAutomaton, threads: int, rest: Diagram | None = None) -> Saturation:
    return Saturation(masks, rest, partial(in_parallel, threads) if threads > 1 else None)


def counting_masks(
    masks: MaskAutomaton, signatures: Signatures | None, threads: int
) -> Route[Found]:
    """All subsets, or one for each signature, whichever comes first."""

    def pairing() -> Route[Found]:
        pairs = AllPairs(masks, signatures)
        yield from _pricing(pairs, masks.n)
        return pairs

    def saturating() -> Route[Found]:
        found = saturation(masks, threads)
        yield from until_done(found.advance)
        return found

    if masks.n > tuning.MOST_STATES_SATURATED:
        return (yield from pairing())
    wait = tuning.wait_for_bit_sets(masks.n)
    if signatures is None and masks.n <= tuning.MOST_STATES_ASCENDING:
        few = AllPairs(masks, None) if wait > tuning.PROBED_PAIRS else None
        return few if few and few.advance(wait) else (yield from saturating())
    return (yield from race(Entrant(pairing), Entrant(saturating, delay=wait)))


def counting_layers(
    diagram: Diagram, steps: Steps, contexts: Holders | None, threads: int
) -> Route[Found]:
    """All subsets, or one for each class under `contexts`, whichever comes first."""

    def layering() -> Route[Found]:
        layered = Layered(steps, contexts, keeps_entries=False)
        yield from _pricing(layered, diagram.n_states)
        return layered

    def saturating() -> Route[Found]:
        found = saturation(MaskAutomaton(diagram, top_rank=1), threads, diagram)
        yield from until_done(found.advance)
        return found

    n = diagram.n_states
    if (
        n > tuning.MOST_STATES_SATURATED
        or diagram.top_rank > HIGHEST_RANK
        or sum(count_transitions(diagram)) > tuning.MOST_LISTED_TRANSITIONS
    ):
        return (yield from layering())
    wait = tuning.HEAD_START * diagram.size + tuning.wait_for_bit_sets(n)
    return (yield from race(Entrant(layering), Entrant(saturating, delay=wait)))


def _pricing(found: AllPairs | Layered, n: int) -> Route[None]:
    """Advance a count, and say what it will cost as soon as it is plain that nothing else helps."""
    may_warn = tuning.MOST_STATES_SATURATED < n <= tuning.MOST_STATES_IN_A_MASK
    while not found.advance(tuning.SLICE):
        if may_warn:
            work = found.work_expected if isinstance(found, AllPairs) else found.work_ahead
            if work >= tuning.WORK_WORTH_A_WARNING:
                may_warn = False
                warn(f"the subsets so far need about {work / 6e10:,.0f} min: {cost_at_the_peak(n)}")
        yield found.work_ahead


def cost_at_the_peak(n: int) -> str:
    """Of all pairs, for a quarter of all sets at a nanosecond each."""
    return (
        f"above {tuning.MOST_STATES_SATURATED} states all tuples of subsets are tried, which for "
        f"a hard automaton of {n} takes {in_units(2 ** (n + 2))} and {4 ** (n - 2) / 3e16:,.0f} "
        "years; max_states (--max-states) stops the work early"
    )


def while_it_fits(found: Found, advice: str) -> Route[None]:
    """Advance a construction whose table is wanted, and refuse it once that cannot fit."""
    spent, next_check = 0, tuning.WORK_BEFORE_SIZING
    while True:
        before = work_so_far()
        finished = found.advance(tuning.SLICE)
        spent += work_so_far() - before
        if finished or spent >= next_check:
            if spent >= tuning.SLICE:  # less work finds no table worth a look
                refuse_large_table(found, finished, advice)
            next_check = 2 * spent
        if finished:
            return
        # Until its first check it runs on, as that check may end the whole race.
        is_checked = next_check > tuning.WORK_BEFORE_SIZING
        yield found.work_ahead if is_checked and not isinstance(found, Saturation) else 0


def refuse_large_table(found: Found, finished: bool, advice: str) -> None:
    if isinstance(found, Saturation):
        found.list_ascending(tuning.LONGEST_LIST)
    limit = memory_short_of(_least_bytes(found))
    if limit is None:
        return
    if isinstance(found, Saturation):
        finished = found.advance(tuning.WORK_TO_FINISH_SIZING)
        finished &= found.list_ascending(tuning.LONGEST_LIST)
    count = found.n_subsets if isinstance(found, Saturation) else found.n_states
    bound = "" if finished and not isinstance(found, Layered) else "at least "
    raise TableError(
        f"the result has {'' if finished else 'at least '}{count:,} states, and its tables need "
        f"{bound}{in_units(_least_bytes(found))}, which with the memory in use is over {limit} "
        f"(max_memory); {advice}"
    )


def _least_bytes(found: Found) -> int:
    if isinstance(found, Layered):
        return least_bytes_of_layers(found)
    return least_bytes_of_pairs(found)


def written(output: AllPairsOutput | LayeredOutput, threads: int) -> Diagram:
    if threads > 1 and output.work >= tuning.LEAST_TABLE_FOR_THREADS:
        in_parallel(threads, output.fill)
    else:
        output.fill(0, 1)
    return output.diagram
