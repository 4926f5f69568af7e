"""The sizes of determinized and canonical automata, found without their tables where possible."""

from typing import NamedTuple

from .._kernels.determinize import AllPairs, Layered
from .._kernels.diagram import Diagram, reachable_part
from .._kernels.images import MaskAutomaton, Steps
from .._kernels.search import Saturation
from .._kernels.strings import moves_of
from ..core.automaton import FTA, checked, useful_diagram
from ..runtime.checks import whole_number
from ..runtime.limits import Memory, budget
from ..runtime.races import finish
from .minimization import (
    MaskContexts,
    Minimal,
    minimizing_any,
    minimizing_lists,
    minimizing_strings,
    telling_apart,
)
from .moves import string_subsets, suits_moves
from .subsets import Found, as_masks, counting_layers, counting_masks


class Sizes(NamedTuple):
    """The non-empty reachable subsets, and the states of the minimal partial automaton."""

    determinized: int
    canonical: int


def sizes(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> Sizes:
    """The numbers of states after `determinize` and after `minimize`, mostly without tables.

    Parameters
    ----------
    automaton : FTA
        Any automaton.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.
    threads : int, default 1
        How many threads share long searches and large tables. Results do not depend on it.

    Returns
    -------
    Sizes
        The named tuple (determinized, canonical).

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> ftafast.sizes(ftafast.random_fta(8, seed=5))
    Sizes(determinized=238, canonical=238)
    """
    return budget(max_states, max_memory).run(
        _sizes, checked(automaton), whole_number(threads, "threads", 1)
    )


def canonical_size(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> int:
    """The second of `sizes`, without counting the subsets where that can be avoided."""
    threads = whole_number(threads, "threads", 1)
    limits = budget(max_states, max_memory)
    if suits_moves(automaton._simplest()._diagram):
        return limits.run(lambda: finish(minimizing_any(automaton, threads)).n_states)
    return limits.run(lambda: _canonical_size(automaton, useful_diagram(automaton), threads))


def _sizes(automaton: FTA, threads: int) -> Sizes:
    diagram = automaton._diagram
    if suits_moves(diagram) and not diagram.is_deterministic:
        subsets = finish(string_subsets(moves_of(diagram)))
        return Sizes(
            subsets.n_states, finish(minimizing_strings(automaton, threads, subsets)).n_states
        )
    trim = useful_diagram(automaton)
    if diagram.is_deterministic:
        return Sizes(reachable_part(diagram)[0].n_states, _canonical_size(automaton, trim, threads))
    if masks := as_masks(diagram, only_counts=True):
        found = finish(counting_masks(masks, None, threads))
    else:
        found = finish(counting_layers(diagram, Steps(diagram), None, threads))
    determinized = found.n_subsets if isinstance(found, Saturation) else found.n_states
    if trim is diagram:
        return Sizes(determinized, _canonical_size(automaton, trim, threads, masks, found))
    del found
    return Sizes(determinized, _canonical_size(automaton, trim, threads))


def _canonical_size(
    automaton: FTA,
    trim: Diagram,
    threads: int,
    masks: MaskAutomaton | None = None,
    found: Found | None = None,
) -> int:
    """`found` has all subsets, if they are known already."""
    if lists := finish(minimizing_lists(automaton, trim, threads)):
        return lists.n_states
    seeds = found.generators() if masks is None and isinstance(found, Saturation) else ()
    winner = finish(telling_apart(trim, threads, masks, seeds))
    if isinstance(winner, Minimal):
        return winner.n_states
    if found is None:
        if isinstance(winner, MaskContexts):
            found = finish(counting_masks(*winner, threads))
        else:
            found = finish(counting_layers(trim, winner.steps, winner.of_states, threads))
        if not isinstance(found, Saturation):
            return found.n_states
    if isinstance(winner, MaskContexts):
        assert isinstance(found, AllPairs | Saturation)
        return found.count_classes(winner.signatures)
    if isinstance(found, Layered):
        return found.count_classes(winner.of_states)
    return found.count_classes(winner.signatures())
