"""Questions about languages, with a tree as evidence."""

from .._kernels.diagram import count_transitions
from .._kernels.language import smallest_tree
from .._kernels.trees import has_cycle
from ..core.alphabets.alignment import aligned
from ..core.alphabets.letter_sets import example_of
from ..core.alphabets.symbols import Alphabet
from ..core.automaton import FTA, FlatTree, checked, useful_diagram
from ..core.listing import State
from ..core.tree import Subtree, Tree
from ..methods.inclusion import INCLUSION, Inclusion
from ..runtime.limits import Memory, budget
from ..runtime.routes import finish
from .operations import without


def is_empty(a: FTA, *, max_memory: Memory = None) -> bool:
    """Whether an automaton accepts no tree.

    Parameters
    ----------
    a : FTA
        Any automaton.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    bool
        True if no final state is reachable.

    Raises
    ------
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> ftafast.is_empty(ftafast.FTA([("f", (0,), 0)], final=[0]))
    True
    """
    return budget(max_memory=max_memory).run(useful_diagram, checked(a)).n_states == 0


def is_finite(a: FTA, *, max_memory: Memory = None) -> bool:
    """Whether an automaton accepts only finitely many trees.

    Parameters
    ----------
    a : FTA
        Any automaton.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    bool
        True also for the empty language.

    Raises
    ------
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> ftafast.is_finite(ftafast.FTA([("a", (), 0), ("f", (0, 0), 0)], final=[0]))
    False
    """
    return not budget(max_memory=max_memory).run(lambda: has_cycle(useful_diagram(checked(a))))


def is_complete(a: FTA, *, max_memory: Memory = None) -> bool:
    """Whether every symbol has a target for every tuple of states, as after `complete`.

    Parameters
    ----------
    a : FTA
        Any automaton.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    bool
        It is about the transitions, and not about the language: unreachable states count.

    Raises
    ------
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("f", (0, 0), 1)], final=[1])
    >>> ftafast.is_complete(m), ftafast.is_complete(ftafast.complete(m))
    (False, True)
    """
    counts = budget(max_memory=max_memory).run(count_transitions, checked(a)._diagram, True)
    return all(
        count == a.n_states**rank for count, (_, rank) in zip(counts, a.alphabet, strict=True)
    )


def witness(a: FTA, *, state: State = ..., max_memory: Memory = None) -> Tree | None:
    """An accepted tree with the fewest nodes, or such a tree for one state.

    Parameters
    ----------
    a : FTA
        Any automaton.
    state : state, optional
        The state that the tree is to reach. By default any final one.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    Tree or None
        None if there is no such tree.

    Raises
    ------
    FTAError
        If `state` is not one of the states.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> ftafast.witness(ftafast.FTA([("a", (), 0), ("f", (0, 0), 1)], final=[1]))
    Tree('f(a,a)')
    """
    limits = budget(max_memory=max_memory)
    if state is ...:
        return named(limits.run(smallest_tree, checked(a)._simplest()._diagram), a.alphabet)
    return named(limits.run(smallest_tree, checked(a)._diagram, a._number_of(state)), a.alphabet)


def counterexample(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> Tree | None:
    """A tree that `a` accepts and `b` does not.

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
    Tree or None
        It need not be a smallest one. None if there is no such tree.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> a = ftafast.FTA([("x", (), 0), ("y", (), 0)], final=[0])
    >>> b = ftafast.FTA([("y", (), 0), ("z", (), 0)], final=[0])
    >>> ftafast.counterexample(a, b)
    Tree('x')
    """
    return budget(max_states, max_memory).run(tree_apart, checked(a), checked(b))


def is_included(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> bool:
    """Whether `b` accepts every tree that `a` accepts.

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
    bool
        If False, `counterexample` says why.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> a = ftafast.FTA([("x", (), 0), ("y", (), 0)], final=[0])
    >>> b = ftafast.FTA([("y", (), 0), ("z", (), 0)], final=[0])
    >>> ftafast.is_included(a, b), ftafast.is_included(a, ftafast.union(a, b))
    (False, True)
    """
    return budget(max_states, max_memory).run(_is_included, checked(a), checked(b))


def is_equivalent(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> bool:
    """Whether `a` and `b` accept the same trees.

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
    bool
        Names of states and unused symbols do not matter.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
    >>> ftafast.is_equivalent(m, ftafast.minimize(m))
    True
    """
    return is_included(a, b, max_states=max_states, max_memory=max_memory) and is_included(
        b, a, max_states=max_states, max_memory=max_memory
    )


def _is_included(a: FTA, b: FTA) -> bool:
    return finish(INCLUSION.run(Inclusion(*aligned(a._simplest(), b._simplest())))) is None


def tree_apart(a: FTA, b: FTA, shortest: bool = False) -> Tree | None:
    """A tree that only `a` accepts. `shortest` is for strings. Call it within a budget."""
    a, b = aligned(a._simplest(), b._simplest())
    flat = finish(INCLUSION.run(Inclusion(a, b)))
    if flat and shortest:
        if not (problem := Inclusion(a, b, shortest)).moves:
            only = without(a, b)
            return named(smallest_tree(only._diagram), only.alphabet)
        flat = finish(INCLUSION.run(problem))
    return named(flat, a.alphabet)


def named(flat: FlatTree | None, alphabet: Alphabet) -> Tree | None:
    return None if flat is None else Tree._of(subtrees_of(flat, alphabet), len(flat[0]) - 1)


def subtrees_of(flat: FlatTree, alphabet: Alphabet) -> list[Subtree]:
    symbols, children = flat
    subtrees, at = [], 0
    for symbol in symbols:
        name, rank = alphabet[symbol]
        subtrees.append((example_of(name), tuple(children[at : at + rank])))
        at += rank
    return subtrees
