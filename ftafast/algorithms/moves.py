"""The ways into the kernels for string automata, which work on moves."""

import math

from .._kernels import choices
from .._kernels.diagram import Diagram
from .._kernels.strings import ClassMasks, Moves, joint_classes, moves_of, over_classes
from ..core.alphabet import Alphabet, numbers_in, ranks_of
from ..core.automaton import FTA
from ..runtime.races import Route


def suits_moves(diagram: Diagram) -> bool:
    """Whether it is on strings, and beyond what masks of states would do faster."""
    shape = diagram.top_rank, diagram.n_layers
    return choices.suits_moves(*shape) and (
        diagram.is_deterministic or not choices.suits_masks(diagram.n_states, *shape)
    )


def as_joint_moves(a: FTA, b: FTA, alphabet: Alphabet) -> tuple[Moves, Moves] | None:
    """Two string automata without dead ends, over the same classes of `a`'s letters."""
    first, second = a._diagram, b._diagram
    if max(first.top_rank, second.top_rank) > 1:
        return None
    in_a, in_b = numbers_in(a.alphabet, alphabet), numbers_in(b.alphabet, alphabet)
    classes = joint_classes(first, second, ranks_of(alphabet), in_a, in_b)
    if not choices.suits_moves(1, max(classes.n_layers, second.n_layers)):
        return None
    return (
        over_classes(moves_of(first).without_dead_ends(), classes, in_a),
        over_classes(moves_of(second).without_dead_ends(), classes, in_b),
    )


def masking_classes(moves: Moves, most_steps: float = math.inf) -> Route[ClassMasks | None]:
    """The subsets of a string automaton, or None if they prove to be a job for bit sets."""
    found = ClassMasks(moves)
    while not found.advance(choices.SLICE):
        if found.is_crowded or found.steps_per_subset > most_steps:
            return None
        yield 0
    return found
