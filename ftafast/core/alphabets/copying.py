"""Copies of automata under new symbols."""

from array import array
from collections.abc import Sequence
from itertools import accumulate

from ..._kernels.diagram import Diagram, Rules, copy_rules
from ..._kernels.language import merged_diagram
from ...runtime.checks import MAX_STATES, whole_number
from .partition import Partition, by_owner
from .symbols import ranks_of

ERASED = -1  # as a part of a letter: its transitions become epsilon rules


def copied(diagrams: Sequence[Diagram], cut: Partition) -> Diagram:
    """The automata side by side, with each symbol's transitions given to each of its parts.

    `cut` has the parts of all their symbols in a row. Call it within a budget.
    """
    firsts = [0, *accumulate(diagram.n_symbols for diagram in diagrams)]
    if len(diagrams) == 1 and not any(ERASED in parts for parts in cut.parts):
        sources = by_owner(cut.parts, len(cut.alphabet))
        return merged_diagram(diagrams[0], ranks_of(cut.alphabet), sources)
    *offsets, total = 0, *accumulate(diagram.n_states for diagram in diagrams)
    n_states = whole_number(total, "the number of states", 0, MAX_STATES)
    rules = Rules(n_states, ranks_of(cut.alphabet), array("i"))
    for diagram, first, offset in zip(diagrams, firsts, offsets, strict=False):
        rules.extend_final(array("i", [offset + state for state in diagram.final_states()]))
        copy_rules(rules, diagram, *cut.flat(first, diagram.n_symbols), offset)
    return rules.to_diagram()
