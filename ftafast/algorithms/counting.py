"""The sizes of determinized and canonical automata, found without their tables where possible."""

from typing import NamedTuple

from .._kernels.determinize import Layered
from .._kernels.diagram import Diagram
from .._kernels.images import Holders, Steps
from .._kernels.minimize import ContextMasks
from .._kernels.search import SearchedSubsets, is_searchable
from ..core.automaton import FTA, checked, useful_diagram
from ..runtime.checks import whole_number
from ..runtime.limits import Memory, budget
from ..runtime.races import SLICE, Route, finish, race, until_done
from .determinization import (
    HEAD_START,
    Minimal,
    as_masks,
    mask_subsets,
    minimal_or_contexts,
    reachable_within_limit,
)

# Work for each of the 2ⁿ subsets that all tuples get before a search starts.
TUPLES_HEAD_START = 8
# After that they get shorter turns: they seldom win, and their memory grows with their work.
TUPLES_HANDICAP = 8


class Sizes(NamedTuple):
    """The non-empty reachable subsets, and the states of the minimal partial automaton."""

    determinized: int
    canonical: int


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
        lambda: _canonical_size(useful_diagram(automaton), threads)
    )


def _sizes(automaton: FTA, threads: int) -> Sizes:
    diagram = automaton._diagram
    trim = useful_diagram(automaton)
    if diagram.is_deterministic:
        determinized = reachable_within_limit(diagram)[0].n_states
    elif masks := as_masks(diagram):
        found = mask_subsets(masks, threads)
        determinized = found.n_subsets
        if trim is diagram:
            contexts = ContextMasks(masks)
            if contexts.advance(SLICE + HEAD_START * determinized):
                return Sizes(determinized, contexts.count_classes(found))
    elif isinstance(counted := _count_or_search(diagram, Steps(diagram), None), int):
        determinized = counted
    else:
        known = counted if trim is diagram else None
        return Sizes(counted.n_subsets, _canonical_size(trim, threads, known))
    return Sizes(determinized, _canonical_size(trim, threads))


def _canonical_size(trim: Diagram, threads: int, known: SearchedSubsets | None = None) -> int:
    winner = finish(minimal_or_contexts(trim, threads))
    if isinstance(winner, Minimal):
        return winner.n_states
    counted = known or _count_or_search(trim, winner.steps, winner.of_states)
    return counted if isinstance(counted, int) else counted.count_classes(winner.of_states)


def _count_or_search(
    diagram: Diagram, steps: Steps, contexts: Holders | None
) -> int | SearchedSubsets:
    """The number of subsets, or of their classes under `contexts`; or the search that won."""

    def all_tuples(head_start: int, turn: int) -> Route[int | SearchedSubsets]:
        subsets = Layered(steps, contexts, keeps_entries=False)
        if not subsets.advance(head_start):
            yield from until_done(subsets.advance, turn)
        return subsets.n_states

    def searching() -> Route[int | SearchedSubsets]:
        search = SearchedSubsets(diagram)
        yield from until_done(search.advance)
        return search

    if not is_searchable(diagram):
        return finish(all_tuples(0, SLICE))
    head_start = HEAD_START * diagram.size + (TUPLES_HEAD_START << diagram.n_states)
    return finish(race(all_tuples(head_start, SLICE // TUPLES_HANDICAP), searching()))
