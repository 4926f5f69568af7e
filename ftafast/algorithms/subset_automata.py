"""The subset automaton and the canonical one, without tables."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from .._kernels.determinize import SubsetStates
from ..core.alphabets.symbols import Alphabet, Name, Symbol
from ..core.automaton import FTA, checked
from ..core.elementwise import elementwise, masks_within, states_below, symbol_number
from ..methods.source import Source
from ..methods.tableless import MERGING, Found, all_subsets
from ..runtime.checks import described, whole_number
from ..runtime.limits import Memory, budget
from ..runtime.routes import finish

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def subset_automaton(
    a: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> SubsetAutomaton:
    """The subset automaton without a table, in about the time and memory of `sizes`.

    Parameters
    ----------
    a : FTA
        Of up to 64 states.
    max_states, max_memory, threads
        See [limits](../library.md#limits-and-errors).

    Returns
    -------
    SubsetAutomaton
        Its states are the reachable non-empty subsets.

    Examples
    --------
    >>> ftafast.subset_automaton(ftafast.random_fta(20, alphabet="a:0,f:2,g:2", seed=1))
    <SubsetAutomaton: 408,752 states, 3 symbols>
    """
    masks_within(checked(a).n_states)
    route = all_subsets(a, whole_number(threads, "threads", 1))
    found: Found = budget(max_states, max_memory).run(finish, route)
    return SubsetAutomaton._of(a, found.states)


class SubsetAutomaton:
    """An immutable deterministic automaton whose transitions are computed when they are asked for.

    It comes from `subset_automaton`. Each state has a *mask*, in which bit i stands for the input's
    `states[i]`, and the states are numbered by ascending mask. The number `n_states` stands for no
    state. Masks and states may be numbers or arrays, which broadcast.
    """

    __slots__ = ("_input", "_is_minimal", "_states")
    _input: FTA
    _states: SubsetStates
    _is_minimal: bool

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a SubsetAutomaton comes from subset_automaton()")

    @classmethod
    def _of(cls, a: FTA, states: SubsetStates, is_minimal: bool = False) -> SubsetAutomaton:
        self = object.__new__(cls)
        self._input, self._states, self._is_minimal = a, states, is_minimal
        return self

    @property
    def n_states(self) -> int:
        return self._states.members.count

    @property
    def alphabet(self) -> Alphabet:
        """That of the input."""
        return self._input.alphabet

    def masks(self, states: ArrayLike) -> Any:
        """The subsets behind states. After `minimized`, a reachable member of each class.

        Parameters
        ----------
        states : int or array of int
            From 0 to `n_states`, which gives the empty mask.

        Returns
        -------
        int or numpy.ndarray
            A mask, or an array of `uint64`.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> ftafast.subset_automaton(m).masks([0, 1, 2]).tolist()
        [2, 3, 0]
        """
        return elementwise(self._states.fill_masks, [states], states_below(self.n_states), "uint64")

    def states_of(self, masks: ArrayLike) -> Any:
        """The states of subsets. After `minimized`, their classes.

        Parameters
        ----------
        masks : int or array of int
            Any sets of the input's states.

        Returns
        -------
        int or numpy.ndarray
            A state, or an array of `int64`. It is `n_states` for a set that no tree reaches, and
            after `minimized` also for one from which no tree is accepted.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> ftafast.subset_automaton(m).states_of([0b01, 0b10, 0b11]).tolist()
        [2, 0, 1]
        """
        domain = masks_within(self._input.n_states)
        return elementwise(self._states.fill_states, [masks], domain, "int64")

    def step(self, symbol: Name | Symbol, *states: ArrayLike) -> Any:
        """The targets of transitions.

        Parameters
        ----------
        symbol : str, int or tuple
            Its name, or the pair (name, rank).
        states : int or array of int
            One for each child. `n_states` is allowed, so that steps chain.

        Returns
        -------
        int or numpy.ndarray
            The target, or an array of `int64`; `n_states` where there is none.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> p = ftafast.subset_automaton(m)
        >>> p.step("f", [0, 1, 2], p.step("a")).tolist()
        [2, 0, 2]
        """
        number = symbol_number(self.alphabet, symbol, len(states))
        kernel = partial(self._states.fill_targets, self._input._diagram, number)
        return elementwise(kernel, states, states_below(self.n_states), "int64")

    def is_final(self, states: ArrayLike) -> Any:
        """Whether states are final.

        Parameters
        ----------
        states : int or array of int
            `n_states` is allowed, and is not final.

        Returns
        -------
        bool or numpy.ndarray
            Of the same shape.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[0])
        >>> ftafast.subset_automaton(m).is_final([0, 1, 2]).tolist()
        [False, True, False]
        """
        final = sum(1 << state for state in self._input._diagram.final_states())
        return self.masks(states) & final != 0

    def minimized(self, *, max_memory: Memory = None) -> SubsetAutomaton:
        """The canonical automaton, with a state for each class of subsets that is not dead.

        Parameters
        ----------
        max_memory
            See [limits](../library.md#limits-and-errors).

        Returns
        -------
        SubsetAutomaton
            It equals `minimize(a)` but for the numbers of its states, which ascend with `masks`.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[0])
        >>> ftafast.subset_automaton(m).minimized()
        <SubsetAutomaton: 1 state, 2 symbols>
        """
        limits = budget(max_memory=max_memory)
        if self._is_minimal:
            return self
        route = MERGING.run(Found(Source(self._input, True), self._states))
        return self._of(self._input, limits.run(finish, route), True)

    def __repr__(self) -> str:
        return described(self, state=self.n_states, symbol=len(self.alphabet))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._input, self._states, self._is_minimal)
