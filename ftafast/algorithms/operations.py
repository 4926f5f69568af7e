"""Boolean operations on languages. The results' states are numbered from 0."""

from .._kernels.diagram import Diagram, useful_part
from .._kernels.language import completed, intersect, unite
from ..core.alphabet import (
    Alphabet,
    AlphabetLike,
    alphabet_text,
    as_alphabet,
    merged,
    numbers_in,
    ranks_of,
)
from ..core.automaton import DFTA, FTA, checked, useful_diagram
from ..core.listing import State, compact
from ..errors import InputError
from ..runtime.limits import Memory, budget
from .determinization import canonical_diagram


def union(a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None) -> FTA:
    """An automaton for the trees that `a` or `b` accepts."""
    a, b = checked(a)._simplest(), checked(b)._simplest()
    alphabet = merged(a.alphabet, b.alphabet)
    in_a, in_b = numbers_in(a.alphabet, alphabet), numbers_in(b.alphabet, alphabet)
    diagram = budget(max_states, max_memory).run(
        unite, a._diagram, b._diagram, ranks_of(alphabet), in_a, in_b
    )
    return FTA._of(diagram, alphabet)


def intersection(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> FTA:
    """A trim automaton for the trees that both accept. It is deterministic if both are."""
    return budget(max_states, max_memory).run(_intersection, checked(a), checked(b))


def difference(a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None) -> FTA:
    """A trim automaton for the trees that `a` accepts and `b` does not."""
    alphabet = merged(checked(a).alphabet, checked(b).alphabet)
    return budget(max_states, max_memory).run(lambda: _intersection(a, _complement(b, alphabet)))


def complement(
    a: FTA,
    alphabet: AlphabetLike | None = None,
    *,
    max_states: int | None = None,
    max_memory: Memory = None,
) -> DFTA:
    """A complete automaton for the trees over `alphabet` (by default a's) that `a` rejects."""
    return budget(max_states, max_memory).run(_complement, a, _covering(checked(a), alphabet))


def complete(
    a: FTA,
    alphabet: AlphabetLike | None = None,
    *,
    max_states: int | None = None,
    max_memory: Memory = None,
) -> FTA:
    """The same language, with a target for every symbol of `alphabet` and every tuple of states.

    The states keep their names, and one sink is added if a tuple needs it. It does not determinize.
    """
    symbols = _covering(checked(a), alphabet)
    diagram = budget(max_states, max_memory).run(_completed, a._diagram, a.alphabet, symbols, False)
    states = a.states
    if diagram.n_states > len(states):
        states = compact([*states, _sink_name(a)])
    return (DFTA if isinstance(a, DFTA) else FTA)._of(diagram, symbols, states)


def _intersection(a: FTA, b: FTA) -> FTA:
    alphabet = merged(a.alphabet, b.alphabet)
    in_a, in_b = numbers_in(a.alphabet, alphabet), numbers_in(b.alphabet, alphabet)
    deterministic = a.is_deterministic() and b.is_deterministic()
    first, second = (x._diagram if deterministic else useful_diagram(x) for x in (a, b))
    diagram, _ = useful_part(intersect(first, second, ranks_of(alphabet), in_a, in_b))
    return (DFTA if deterministic else FTA)._of(diagram, alphabet, trim=True)


def _complement(a: FTA, alphabet: Alphabet) -> DFTA:
    return DFTA._of(_completed(canonical_diagram(a), a.alphabet, alphabet, True), alphabet)


def _completed(diagram: Diagram, own: Alphabet, wanted: Alphabet, swap_final: bool) -> Diagram:
    return completed(diagram, ranks_of(wanted), numbers_in(own, wanted), swap_final)


def _covering(a: FTA, given: AlphabetLike | None) -> Alphabet:
    if given is None:
        return a.alphabet
    alphabet = as_alphabet(given)
    places = zip(a.alphabet, numbers_in(alphabet, a.alphabet), a._transition_counts(), strict=True)
    missing = [symbol for symbol, place, count in places if place < 0 and count]
    if missing:
        raise InputError(
            f"the alphabet lacks symbols that the automaton uses: {alphabet_text(missing[:10])}"
        )
    return alphabet


def _sink_name(a: FTA) -> State:
    numbers = [state for state in a.states if isinstance(state, int)]
    if len(numbers) == a.n_states:
        return max(numbers, default=-1) + 1
    name, taken = "sink", set(a.states)
    while name in taken:
        name += "_"
    return name
