"""Determinization."""

from .._kernels import tuning
from .._kernels.base import SetList
from .._kernels.determinize import AllPairs, AllPairsOutput, Layered, LayeredOutput
from .._kernels.diagram import Diagram, reachable_part
from .._kernels.images import MaskAutomaton, Steps
from .._kernels.search import Saturation
from .._kernels.strings import moves_of
from ..core.automaton import DFTA, FTA, checked
from ..runtime.checks import whole_number
from ..runtime.limits import Memory, budget
from ..runtime.races import finish
from .moves import fits_moves, string_subsets
from .subsets import as_masks_for_numbering, saturation, while_it_fits, written

_ADVICE = (
    "sizes() counts the states without a table (ftafast size), and minimize() builds only the "
    "minimal automaton, which is often far smaller"
)


def determinize(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> DFTA:
    """The subset automaton, with every transition computed.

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
    DFTA
        Its states are the reachable non-empty subsets, numbered from 0; `subset` gives the set
        behind each. It is partial.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`, or as soon as it is known that the
        result's tables would.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
    >>> d = ftafast.determinize(m)
    >>> [sorted(d.subset(state)) for state in d.states]
    [[1], [0, 1]]
    """
    diagram, subsets = budget(max_states, max_memory).run(
        _determinize, checked(automaton)._diagram, whole_number(threads, "threads", 1)
    )
    result = DFTA._of(diagram, automaton.alphabet, trim=automaton._trim)
    result._origin = automaton, subsets
    return result


def _determinize(diagram: Diagram, threads: int) -> tuple[Diagram, SetList]:
    if diagram.is_deterministic:
        reachable, states = reachable_part(diagram)
        return reachable, SetList.singletons(states)
    is_on_strings = fits_moves(diagram)
    if not (is_on_strings and diagram.n_states > tuning.MOST_STATES_ASCENDING) and (
        masks := as_masks_for_numbering(diagram)
    ):
        output = AllPairsOutput(_mask_subsets(masks, threads), None)
        return written(output, threads), output.subsets()
    if is_on_strings:
        found = finish(string_subsets(moves_of(diagram)))
        return found.diagram(), found.subsets()
    layered = Layered(Steps(diagram), None, keeps_entries=True)
    finish(while_it_fits(layered, _ADVICE))
    return written(LayeredOutput(layered), threads), layered.subsets()


def _mask_subsets(masks: MaskAutomaton, threads: int) -> AllPairs | Saturation:
    """In the order of the result's states."""
    found: AllPairs | Saturation
    if masks.n > tuning.MOST_STATES_ASCENDING:
        found = AllPairs(masks, None)
        finish(while_it_fits(found, _ADVICE))
        return found
    wait = tuning.wait_for_bit_sets(masks.n)
    if wait <= tuning.PROBED_PAIRS or not (found := AllPairs(masks, None)).advance(wait):
        found = saturation(masks, threads)
        finish(while_it_fits(found, _ADVICE))
    found.list_ascending()
    return found
