"""String automata for other programs: as a table, and as automata-lib's."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.base import require_memory
from .._kernels.strings import fill_table
from ..core.alphabet import Name
from ..core.automaton import FTA
from ..core.listing import blocks
from ..core.names import distinct_texts
from ..errors import InputError
from ..runtime.checks import shown
from ..runtime.limits import Memory, budget
from .graphs import Graph, graph_of, leaf_and_letters


class Table(NamedTuple):
    """A deterministic string automaton. State i is `states[i]` of the automaton, and -1 is none."""

    targets: NDArray[np.int32]  # [state, index of the letter]
    start: int
    final: NDArray[np.bool_]  # by state
    letters: tuple[Name, ...]


def table(a: FTA, *, max_memory: Memory = None) -> Table:
    """A deterministic string automaton as a dense table.

    Parameters
    ----------
    a : FTA
        Deterministic, as from `minimize`. After `complete`, no target is missing.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    Table
        The named tuple (targets, start, final, letters). `targets` has a row for each state and a
        column for each letter, with -1 for no target. `start` is -1 if no state is initial.

    Raises
    ------
    FTAError
        If the automaton is not deterministic, or not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.table(ab).targets.tolist()
    [[1, -1], [-1, 2], [-1, -1]]
    """
    leaf, letters = leaf_and_letters(a)
    if not a.is_deterministic():
        raise InputError("a table needs a deterministic automaton; call minimize() first")
    limits = budget(max_memory=max_memory)
    limits.run(require_memory, 4 * a.n_states * len(letters))
    targets = np.empty((a.n_states, len(letters)), np.int32)
    limits.run(fill_table, a._diagram, targets)
    final = np.zeros(a.n_states, np.bool_)
    final[np.asarray(a._diagram.final_states(), np.intp)] = True
    starts = [block[0] for _, block in blocks(a._diagram, [] if leaf is None else [leaf])]
    return Table(targets, starts[0] if starts else -1, final, tuple(letters))


def from_automata_lib(source: Any) -> FTA:
    """An automaton of the package automata-lib as one of ours.

    Parameters
    ----------
    source : automata.fa.nfa.NFA or automata.fa.dfa.DFA
        Its moves on "" are epsilon moves.

    Returns
    -------
    FTA
        With the same states and letters.

    Raises
    ------
    TypeError
        If it is neither.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> ftafast.is_equivalent(strings.from_automata_lib(strings.to_automata_lib(ab)), ab)
    True
    """
    dfa, nfa = _classes()
    if not isinstance(source, dfa | nfa):
        raise TypeError(f"expected an NFA or a DFA of automata-lib, not {shown(source)}")
    states = FTA([], [], states=frozenset(source.states)).states  # in an order of their own
    number = {state: at for at, state in enumerate(states)}
    letters = sorted({*source.input_symbols} - {""})
    label = {letter: at for at, letter in enumerate(letters)} | {"": -1}
    numbers: list[int] = []
    for at, state in enumerate(states):
        for letter, targets in source.transitions.get(state, {}).items():
            for target in targets if isinstance(source, nfa) else (targets,):
                numbers += label[letter], at, number[target]
    rows = np.array(numbers, np.int32).reshape(-1, 3)
    initial = np.array([number[source.initial_state]])
    final = np.array([number[state] for state in source.final_states])
    is_epsilon = rows[:, 0] < 0
    graph = Graph(len(states), letters, rows[~is_epsilon], initial, final, rows[is_epsilon, 1:])
    return graph.automaton(states)


def to_automata_lib(a: FTA, *, max_memory: Memory = None) -> Any:
    """A string automaton as one of the package automata-lib.

    Parameters
    ----------
    a : FTA
        A string automaton. Letters that are numbers become their digits.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    automata.fa.dfa.DFA or automata.fa.nfa.NFA
        A DFA, which may be partial, if `a` is deterministic. State i is `a.states[i]`; one more is
        added unless exactly one is initial.

    Raises
    ------
    FTAError
        If the automaton is not on strings, or has the letter "".
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.to_automata_lib(ftafast.minimize(ab)).accepts_input("ab")
    True
    """
    dfa, nfa = _classes()
    graph = graph_of(a, max_memory)
    letters = list(distinct_texts(graph.letters).values())
    if "" in letters:
        raise InputError('automata-lib would take the letter "" for an epsilon move')
    initial = graph.initial.tolist()
    start = initial[0] if len(initial) == 1 else graph.n_states
    rows: list[dict[str, Any]] = [{} for _ in range(max(graph.n_states, start + 1))]
    arrows = zip(*graph.arrows.T.tolist(), strict=True)
    if a.is_deterministic():
        for label, source, target in arrows:
            rows[source][letters[label]] = target
    else:
        for label, source, target in arrows:
            rows[source].setdefault(letters[label], set()).add(target)
        if len(initial) > 1:
            rows[start][""] = set(initial)
    parts = {
        "states": set(range(len(rows))),
        "input_symbols": set(letters),
        "transitions": dict(enumerate(rows)),
        "initial_state": start,
        "final_states": set(graph.final.tolist()),
    }
    if a.is_deterministic():
        return dfa(**parts, allow_partial=len(graph.arrows) < len(rows) * len(letters))
    return nfa(**parts)


def _classes() -> tuple[Any, Any]:
    try:
        from automata.fa.dfa import DFA
        from automata.fa.nfa import NFA
    except ImportError as error:
        raise ImportError("this needs automata-lib: pip install automata-lib") from error
    return DFA, NFA
