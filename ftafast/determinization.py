"""Determinization and minimization: which kernels an automaton gets."""

from array import array
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ._kernels.budget import check_states
from ._kernels.contexts import Contexts
from ._kernels.diagram import Diagram
from ._kernels.narrow_subsets import NarrowSubsets, is_narrow
from ._kernels.numbering import number_canonically
from ._kernels.refinement import quotient
from ._kernels.sets import SetList
from ._kernels.steps import Steps
from ._kernels.subsets import Layout, Subsets
from ._kernels.trimming import reachable_part
from ._kernels.word_automaton import FoundSubsets, WordAutomaton, fits_one_word
from ._kernels.word_contexts import WordContexts
from ._kernels.word_subsets import WordSubsets
from ._kernels.word_table import WordLayout
from .automaton import DFTA, FTA, checked, useful_diagram
from .checks import whole_number
from .errors import LimitError
from .limits import SLICE, Memory, Route, budget, finish, in_parallel, race, until_done, waiting

LEAST_WORK_FOR_THREADS = 1 << 21
# Work for each part of the input that the subset construction gets before context sets start.
HEAD_START = 128
# After that it gets shorter turns: if it wins, it still has its table to write and refine.
SUBSETS_HANDICAP = 4
WORK_PER_EDGE = 100  # to write an edge and refine or index it


class Sizes(NamedTuple):
    """The non-empty reachable subsets, and the states of the minimal partial automaton."""

    determinized: int
    canonical: int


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


def sizes(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> Sizes:
    """The states after `determinize` and after `minimize`, mostly without their tables."""
    return budget(max_states, max_memory).run(
        _sizes, checked(automaton), whole_number(threads, "threads", 1)
    )


def canonical_size(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> int:
    """The second of `sizes`, without counting the subsets where that can be avoided."""
    threads = whole_number(threads, "threads", 1)
    return budget(max_states, max_memory).run(
        lambda: finish(minimizing(useful_diagram(automaton), threads)).n_states
    )


def canonical_diagram(automaton: FTA, threads: int = 1) -> Diagram:
    """Needs a running budget."""
    diagram = finish(minimizing(useful_diagram(automaton), threads)).diagram()
    number_canonically(diagram)
    return diagram


class Minimal(NamedTuple):
    """A minimal automaton whose size is known, and whose tables may be yet to be written."""

    n_states: int
    diagram: Callable[[], Diagram]


def minimizing(trim: Diagram, threads: int = 1) -> Route[Minimal]:
    """Context sets race against subsets and refinement: either can be exponentially slower."""
    if trim.is_deterministic:
        return _refined(trim)
    if fits_one_word(trim):
        return (yield from _minimizing_words(WordAutomaton(trim), threads))
    steps = Steps(trim)
    winner = yield from race(_refining_subsets(steps, trim.size, threads), _finding_contexts(steps))
    if isinstance(winner, Minimal):
        return winner
    classes = Subsets(steps, winner.of_states, keeps_entries=True)
    yield from until_done(classes.advance)
    return Minimal(classes.n_states, lambda: _written(Layout(classes), threads))


def _finding_contexts(steps: Steps) -> Route[Minimal | Contexts]:
    contexts = Contexts(steps)
    yield from until_done(contexts.advance)
    return contexts


def _refining_subsets(steps: Steps, size: int, threads: int) -> Route[Minimal | Contexts]:
    subsets = Subsets(steps, None, keeps_entries=True)
    if not subsets.advance(HEAD_START * size):
        yield from until_done(subsets.advance, SLICE // SUBSETS_HANDICAP)
    return _refined(_written(Layout(subsets), threads))


def _minimizing_words(words: WordAutomaton, threads: int) -> Route[Minimal]:
    contexts = WordContexts(words)
    if not contexts.advance(SLICE):
        refined = yield from race(until_done(contexts.advance), _refining_words(words, threads))
        if refined is not None:
            return refined
    classes = WordSubsets(words, contexts)
    if is_narrow(words) and not classes.advance(2**words.n):
        # The classes are many, so finding all subsets is cheaper than trying their pairs.
        with suppress(LimitError):
            found = _word_subsets(words, threads)
            return Minimal(
                contexts.count_classes(found),
                lambda: _written(WordLayout(found, contexts), threads),
            )
    yield from until_done(classes.advance)
    return Minimal(classes.n_states, lambda: _written(WordLayout(classes, contexts), threads))


def _refining_words(words: WordAutomaton, threads: int) -> Route[Minimal | None]:
    subsets = WordSubsets(words, None)
    yield from until_done(subsets.advance)
    layout = WordLayout(subsets, None)
    yield from waiting(WORK_PER_EDGE * layout.work)
    return _refined(_written(layout, threads))


def _refined(deterministic: Diagram) -> Minimal:
    minimal = quotient(deterministic)
    check_states(minimal.n_states)
    return Minimal(minimal.n_states, lambda: minimal)


def _determinize(diagram: Diagram, threads: int) -> tuple[Diagram, SetList]:
    if diagram.is_deterministic:
        reachable, states = _reachable(diagram)
        return reachable, SetList.singletons(states)
    if fits_one_word(diagram):
        layout = WordLayout(_word_subsets(WordAutomaton(diagram), threads), None)
        return _written(layout, threads), layout.subsets()
    subsets = _subsets(diagram, keeps_entries=True)
    return _written(Layout(subsets), threads), subsets.subsets()


def _sizes(automaton: FTA, threads: int) -> Sizes:
    diagram = automaton._diagram
    trim = useful_diagram(automaton)
    if diagram.is_deterministic:
        determinized = _reachable(diagram)[0].n_states
    elif fits_one_word(diagram):
        words = WordAutomaton(diagram)
        found = _word_subsets(words, threads)
        determinized = found.n_subsets
        if trim is diagram:
            contexts = WordContexts(words)
            if contexts.advance(SLICE + HEAD_START * determinized):
                return Sizes(determinized, contexts.count_classes(found))
    else:
        determinized = _subsets(diagram, keeps_entries=False).n_states
    return Sizes(determinized, finish(minimizing(trim, threads)).n_states)


def _reachable(deterministic: Diagram) -> tuple[Diagram, "array[int]"]:
    reachable, states = reachable_part(deterministic)
    check_states(reachable.n_states)
    return reachable, states


def _word_subsets(words: WordAutomaton, threads: int) -> FoundSubsets:
    if is_narrow(words):
        narrow = NarrowSubsets(words, partial(in_parallel, threads) if threads > 1 else None)
        narrow.run()
        return narrow
    wide = WordSubsets(words, None)
    finish(until_done(wide.advance))
    return wide


def _subsets(diagram: Diagram, *, keeps_entries: bool) -> Subsets:
    subsets = Subsets(Steps(diagram), None, keeps_entries)
    finish(until_done(subsets.advance))
    return subsets


def _written(layout: Layout | WordLayout, threads: int) -> Diagram:
    if threads > 1 and layout.work >= LEAST_WORK_FOR_THREADS:
        in_parallel(threads, layout.fill)
    else:
        layout.fill(0, 1)
    return layout.diagram
