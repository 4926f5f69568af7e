"""Building string automata, from transitions and from each other."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.alphabet import START, Name, is_name
from ..core.automaton import FTA
from ..core.listing import State, collection, state_array
from ..errors import InputError
from ..runtime.checks import shown, whole_number
from ..runtime.limits import Memory
from .graphs import Graph, Numbers, graph_of, pairs


def automaton(
    transitions: Iterable[tuple[State, Name, State]],
    initial: Iterable[State],
    final: Iterable[State],
    *,
    epsilon: Iterable[tuple[State, State]] = (),
    states: Iterable[State] = (),
    letters: Iterable[Name] = (),
) -> FTA:
    """Build a string automaton.

    Parameters
    ----------
    transitions : iterable
        Of triples (source, letter, target). A state is anything hashable.
    initial, final : iterable
        Of states.
    epsilon : iterable, optional
        Of moves (source, target) that read no letter.
    states, letters : iterable, optional
        Those that no transition need mention.

    Returns
    -------
    FTA
        Each letter is a symbol of rank 1, and the leaf symbol "start" leads to the initial states.

    Raises
    ------
    FTAError
        If an argument does not have that form.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.accepts(ab, "ab")
    True
    """
    alphabet = [(START, 0), *((letter, 1) for letter in letters)]
    rules = _rules(collection(transitions, "transitions"), collection(initial, "initial"))
    return FTA(rules, final, states=states, alphabet=alphabet, epsilon=epsilon)


def _rules(transitions: Iterable[Any], initial: Iterable[State]) -> Iterator[Any]:
    for state in initial:
        yield START, (), state
    for each in transitions:
        if not (isinstance(each, tuple | list) and len(each) == 3 and is_name(each[1])):
            raise InputError(
                "a transition is (source, letter, target), and a letter is a string or a whole "
                f"number; {shown(each)} is none"
            )
        yield each[1], (each[0],), each[2]


def from_arrays(
    transitions: ArrayLike,
    initial: ArrayLike,
    final: ArrayLike,
    *,
    epsilon: ArrayLike = (),
    n_states: int | None = None,
) -> FTA:
    """Build a string automaton from arrays of whole numbers, none negative.

    Parameters
    ----------
    transitions : array of shape (count, 3)
        Rows of (source, letter, target).
    initial, final : flat array
        Of states.
    epsilon : array of shape (count, 2), optional
        Rows of (source, target).
    n_states : int, optional
        By default one more than the highest state that occurs.

    Returns
    -------
    FTA
        Its states are 0 to n_states - 1, and its letters the numbers that occur.

    Raises
    ------
    FTAError
        If an array has the wrong shape or type, or a state is out of range.

    Examples
    --------
    >>> from ftafast import strings
    >>> m = strings.from_arrays([[0, 97, 1], [1, 98, 1]], initial=[0], final=[1])
    >>> strings.accepts(m, b"abb")
    True
    """
    rows, moves = _shaped(transitions, "transitions", 3), _shaped(epsilon, "epsilon", 2)
    starts, ends = _shaped(initial, "initial"), _shaped(final, "final")
    highest = max(
        int(part.max()) if part.size else -1 for part in (rows[:, ::2], moves, starts, ends)
    )
    count = highest + 1 if n_states is None else whole_number(n_states, "n_states", 0)
    if count <= highest:
        raise InputError(f"there is a state {highest}, but n_states is {count}")
    letters, labels = np.unique(rows[:, 1], return_inverse=True)
    arrows = np.column_stack([labels.astype(np.int32), rows[:, ::2].astype(np.int32)])
    return Graph(count, letters.tolist(), arrows, starts, ends, moves).automaton()


def _shaped(given: ArrayLike, name: str, *width: int) -> Numbers:
    numbers = state_array(given, name)
    if numbers.size == 0:
        return numbers.reshape(0, *width)
    if numbers.ndim == 0 or numbers.shape[1:] != width:
        wanted = f"(count, {width[0]})" if width else "(count,)"
        raise InputError(f"{name} must have shape {wanted}, not {numbers.shape}")
    return numbers


def reverse(a: FTA, *, max_memory: Memory = None) -> FTA:
    """An automaton for the words of `a`, read backwards.

    Parameters
    ----------
    a : FTA
        A string automaton.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        With the same states.

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.witness(strings.reverse(ab))
    ('b', 'a')
    """
    graph = graph_of(a, max_memory)
    turned = graph._replace(
        arrows=graph.arrows[:, [0, 2, 1]], initial=graph.final, final=graph.initial
    )
    return turned.automaton(a.states, max_memory)


def concatenate(a: FTA, b: FTA, *, max_memory: Memory = None) -> FTA:
    """An automaton for a word of `a` followed by a word of `b`.

    Parameters
    ----------
    a, b : FTA
        String automata. Their letters may differ.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Trim, with states numbered from 0.

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.accepts(strings.concatenate(ab, ab), "abab")
    True
    """
    first, second = graph_of(a, max_memory), graph_of(b, max_memory)
    shift = first.n_states
    joint = shift + second.n_states  # so that the moves are a sum, and not a product
    offsets = np.array([len(first.letters), shift, shift], np.int32)
    both = Graph(
        joint + 1,
        [*first.letters, *second.letters],
        np.concatenate([first.arrows, second.arrows + offsets]),
        first.initial,
        second.final + shift,
        np.concatenate([pairs(first.final, joint), pairs(joint, second.initial + shift)]),
        first.leaf,
    )
    return _trimmed(both, max_memory)


def star(a: FTA, *, max_memory: Memory = None) -> FTA:
    """An automaton for any number of words of `a` in a row, none included.

    Parameters
    ----------
    a : FTA
        A string automaton.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Trim, with states numbered from 0.

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.accepts_many(strings.star(ab), ["", "a", "abab"]).tolist()
    [True, False, True]
    """
    graph = graph_of(a, max_memory)
    joint = np.array([graph.n_states])
    epsilon = np.concatenate([pairs(graph.final, joint), pairs(joint, graph.initial)])
    looped = graph._replace(
        n_states=graph.n_states + 1, initial=joint, final=joint, epsilon=epsilon
    )
    return _trimmed(looped, max_memory)


def _trimmed(graph: Graph, max_memory: Memory) -> FTA:
    trim = graph.automaton(None, max_memory).trim(max_memory=max_memory)
    return FTA._of(trim._diagram, trim.alphabet, trim=True)
