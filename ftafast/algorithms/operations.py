"""Boolean operations on languages. The results' states are numbered from 0."""

from .._kernels.diagram import Diagram, split_like, useful_part
from .._kernels.language import completed, intersect, unite
from .._kernels.strings import diagram_of, product_of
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
from ..core.names import unused_name
from ..errors import InputError
from ..runtime.limits import Memory, budget
from .minimization import canonical_diagram
from .moves import as_joint_moves


def union(a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None) -> FTA:
    """An automaton for the trees that `a` or `b` accepts.

    Parameters
    ----------
    a : FTA
        Any automaton.
    b : FTA
        Another. Its alphabet may differ.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Both side by side, over both alphabets, with states numbered from 0.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> a = ftafast.FTA([("x", (), 0), ("y", (), 0)], final=[0])
    >>> b = ftafast.FTA([("y", (), 0), ("z", (), 0)], final=[0])
    >>> [ftafast.union(a, b).accepts(tree) for tree in "xyz"]
    [True, True, True]
    """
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
    """An automaton for the trees that both `a` and `b` accept.

    Parameters
    ----------
    a : FTA
        Any automaton.
    b : FTA
        Another. Its alphabet may differ.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Trim, over both alphabets, with states numbered from 0. A DFTA if both are deterministic.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> a = ftafast.FTA([("x", (), 0), ("y", (), 0)], final=[0])
    >>> b = ftafast.FTA([("y", (), 0), ("z", (), 0)], final=[0])
    >>> [ftafast.intersection(a, b).accepts(tree) for tree in "xyz"]
    [False, True, False]
    """
    return budget(max_states, max_memory).run(_intersection, checked(a), checked(b))


def difference(a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None) -> FTA:
    """An automaton for the trees that `a` accepts and `b` does not.

    Parameters
    ----------
    a : FTA
        Any automaton.
    b : FTA
        Another, which is minimized on the way. Its alphabet may differ.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Trim, over both alphabets, with states numbered from 0.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> a = ftafast.FTA([("x", (), 0), ("y", (), 0)], final=[0])
    >>> b = ftafast.FTA([("y", (), 0), ("z", (), 0)], final=[0])
    >>> [ftafast.difference(a, b).accepts(tree) for tree in "xyz"]
    [True, False, False]
    """
    alphabet = merged(checked(a).alphabet, checked(b).alphabet)
    return budget(max_states, max_memory).run(lambda: _intersection(a, _complement(b, alphabet)))


def complement(
    a: FTA,
    alphabet: AlphabetLike | None = None,
    *,
    max_states: int | None = None,
    max_memory: Memory = None,
) -> DFTA:
    """An automaton for the trees over an alphabet that `a` rejects.

    Parameters
    ----------
    a : FTA
        Any automaton.
    alphabet : mapping, list of pairs or str, optional
        Names and ranks, such as "a:0,f:2". By default those of `a`.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    DFTA
        The canonical automaton of `a`, completed, with final and other states swapped.

    Raises
    ------
    FTAError
        If `alphabet` lacks a symbol that `a` uses.
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> a = ftafast.FTA([("x", (), 0), ("y", (), 0)], final=[0])
    >>> ftafast.witness(ftafast.complement(a, "x:0,y:0,z:0"))
    Tree('z')
    """
    return budget(max_states, max_memory).run(_complement, a, _covering(checked(a), alphabet))


def complete(
    a: FTA,
    alphabet: AlphabetLike | None = None,
    *,
    max_states: int | None = None,
    max_memory: Memory = None,
) -> FTA:
    """The same language, with a target for every symbol and every tuple of states.

    Parameters
    ----------
    a : FTA
        Any automaton.
    alphabet : mapping, list of pairs or str, optional
        Names and ranks, such as "a:0,f:2". By default those of `a`.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        The states keep their names, and one sink is added if a tuple needs it. Nothing is
        determinized.

    Raises
    ------
    FTAError
        If `alphabet` lacks a symbol that `a` uses.
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
    >>> list(ftafast.complete(m).states)
    [0, 1, 2]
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
    kind = DFTA if deterministic else FTA
    if not deterministic:
        a, b = a._simplest(), b._simplest()
    if moves := as_joint_moves(a, b, alphabet):
        return kind._of(diagram_of(product_of(*moves).without_dead_ends()), alphabet, trim=True)
    first, second = (x._diagram if deterministic else useful_diagram(x) for x in (a, b))
    first = split_like(first, second, numbers_in(b.alphabet, a.alphabet))
    diagram, _ = useful_part(intersect(first, second, ranks_of(alphabet), in_a, in_b))
    return kind._of(diagram, alphabet, trim=True)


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
    numbers = [state for state in a.states if type(state) is int]
    if len(numbers) == a.n_states:
        return max(numbers, default=-1) + 1
    return unused_name("sink", a.states)
