"""Determinization and minimization: which kernels an automaton gets."""

from array import array
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from .._kernels.base import SetList, check_states
from .._kernels.determinize import AllPairs, AllPairsOutput, Layered, LayeredOutput
from .._kernels.diagram import Diagram, number_canonically, reachable_part
from .._kernels.images import FoundSubsets, MaskAutomaton, Steps, fits_masks
from .._kernels.minimize import ContextMasks, ContextSets, quotient
from .._kernels.search import NarrowSubsets, is_narrow
from ..core.automaton import DFTA, FTA, checked, useful_diagram
from ..errors import LimitError
from ..runtime.checks import whole_number
from ..runtime.limits import Memory, budget
from ..runtime.races import SLICE, Route, finish, race, until_done, waiting
from ..runtime.threads import in_parallel

LEAST_WORK_FOR_THREADS = 1 << 21
LEAST_STATES_TO_PROBE = 11  # with fewer, all pairs of subsets take a few milliseconds at most
# Work for each part of the input that the subset construction gets before context sets start.
HEAD_START = 128
# After that it gets shorter turns: if it wins, it still has its table to write and refine.
SUBSETS_HANDICAP = 4
WORK_PER_EDGE = 100  # to write an edge and refine or index it


def determinize(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> DFTA:
    """The subset automaton: the reachable non-empty subsets, numbered from 0."""
    diagram, subsets = budget(max_states, max_memory).run(
        _determinize, checked(automaton)._diagram, whole_number(threads, "threads", 1)
    )
    result = DFTA._of(diagram, automaton.alphabet, trim=automaton._trim)
    result._origin = automaton, subsets
    return result


def minimize(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> DFTA:
    """The canonical automaton: minimal, deterministic, partial, and numbered by its language."""
    diagram = budget(max_states, max_memory).run(
        canonical_diagram, checked(automaton), whole_number(threads, "threads", 1)
    )
    return DFTA._of(diagram, automaton.alphabet, trim=True)


def canonical_diagram(automaton: FTA, threads: int = 1) -> Diagram:
    """Needs a running budget."""
    diagram = finish(minimizing(useful_diagram(automaton), threads)).diagram()
    number_canonically(diagram)
    return diagram


class Minimal(NamedTuple):
    """A minimal automaton whose size is known, and whose tables may be yet to be written."""

    n_states: int
    diagram: Callable[[], Diagram]


def as_masks(diagram: Diagram) -> MaskAutomaton | None:
    """The automaton for the kernels that try all pairs of subsets, if those suit it."""
    if not fits_masks(diagram):
        return None
    masks = MaskAutomaton(diagram)
    if masks.n >= LEAST_STATES_TO_PROBE and masks.has_pairs:
        with suppress(LimitError):  # minimizing may stay within a limit that the subsets pass
            if AllPairs(masks, None).proves_sparse(SLICE):
                return None
    return masks


def minimizing(trim: Diagram, threads: int = 1) -> Route[Minimal]:
    winner = yield from minimal_or_contexts(trim, threads)
    if isinstance(winner, Minimal):
        return winner
    classes = Layered(winner.steps, winner.of_states, keeps_entries=True)
    yield from until_done(classes.advance)
    return Minimal(classes.n_states, lambda: _written(LayeredOutput(classes), threads))


def minimal_or_contexts(trim: Diagram, threads: int) -> Route[Minimal | ContextSets]:
    """Context sets race against subsets and refinement: either can be exponentially slower."""
    if trim.is_deterministic:
        return _refined(trim)
    if masks := as_masks(trim):
        return (yield from _minimizing_masks(masks, threads))
    steps = Steps(trim)
    return (yield from race(_refining_subsets(steps, trim.size, threads), _finding_contexts(steps)))


def _finding_contexts(steps: Steps) -> Route[Minimal | ContextSets]:
    contexts = ContextSets(steps)
    yield from until_done(contexts.advance)
    return contexts


def _refining_subsets(steps: Steps, size: int, threads: int) -> Route[Minimal | ContextSets]:
    subsets = Layered(steps, None, keeps_entries=True)
    if not subsets.advance(HEAD_START * size):
        yield from until_done(subsets.advance, SLICE // SUBSETS_HANDICAP)
    return _refined(_written(LayeredOutput(subsets), threads))


def _minimizing_masks(masks: MaskAutomaton, threads: int) -> Route[Minimal]:
    contexts = ContextMasks(masks)
    if not contexts.advance(SLICE):
        refined = yield from race(until_done(contexts.advance), _refining_masks(masks, threads))
        if refined is not None:
            return refined
    classes = AllPairs(masks, contexts)
    if is_narrow(masks) and not classes.advance(2**masks.n):
        # The classes are many, so finding all subsets is cheaper than trying their pairs.
        with suppress(LimitError):
            found = mask_subsets(masks, threads)
            return Minimal(
                contexts.count_classes(found),
                lambda: _written(AllPairsOutput(found, contexts), threads),
            )
    yield from until_done(classes.advance)
    return Minimal(classes.n_states, lambda: _written(AllPairsOutput(classes, contexts), threads))


def _refining_masks(masks: MaskAutomaton, threads: int) -> Route[Minimal | None]:
    subsets = AllPairs(masks, None)
    yield from until_done(subsets.advance)
    layout = AllPairsOutput(subsets, None)
    yield from waiting(WORK_PER_EDGE * layout.work)
    return _refined(_written(layout, threads))


def _refined(deterministic: Diagram) -> Minimal:
    minimal = quotient(deterministic)
    check_states(minimal.n_states)
    return Minimal(minimal.n_states, lambda: minimal)


def _determinize(diagram: Diagram, threads: int) -> tuple[Diagram, SetList]:
    if diagram.is_deterministic:
        reachable, states = reachable_within_limit(diagram)
        return reachable, SetList.singletons(states)
    if masks := as_masks(diagram):
        layout = AllPairsOutput(mask_subsets(masks, threads), None)
        return _written(layout, threads), layout.subsets()
    subsets = Layered(Steps(diagram), None, keeps_entries=True)
    finish(until_done(subsets.advance))
    return _written(LayeredOutput(subsets), threads), subsets.subsets()


def reachable_within_limit(deterministic: Diagram) -> tuple[Diagram, "array[int]"]:
    reachable, states = reachable_part(deterministic)
    check_states(reachable.n_states)
    return reachable, states


def mask_subsets(masks: MaskAutomaton, threads: int) -> FoundSubsets:
    if is_narrow(masks):
        narrow = NarrowSubsets(masks, partial(in_parallel, threads) if threads > 1 else None)
        narrow.run()
        return narrow
    wide = AllPairs(masks, None)
    finish(until_done(wide.advance))
    return wide


def _written(layout: LayeredOutput | AllPairsOutput, threads: int) -> Diagram:
    if threads > 1 and layout.work >= LEAST_WORK_FOR_THREADS:
        in_parallel(threads, layout.fill)
    else:
        layout.fill(0, 1)
    return layout.diagram
