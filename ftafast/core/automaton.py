"""The automaton types: names for the numbers of a Diagram."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from .._kernels.base import SetList
from .._kernels.diagram import (
    Diagram,
    count_transitions,
    count_useless,
    fill_final,
    fill_targets,
    useful_part,
)
from .._kernels.images import fill_images
from .._kernels.language import Forest
from ..errors import InputError
from ..runtime import trace
from ..runtime.checks import described, shown
from ..runtime.limits import Memory, budget
from . import listing
from .alphabets.lookup import index_of
from .alphabets.symbols import (
    START,
    Alphabet,
    AlphabetLike,
    Name,
    Symbol,
    as_alphabet,
    is_on_strings,
)
from .elementwise import elementwise, masks_within, states_below, symbol_number
from .listing import Arrays, State, Transition
from .picture import svg
from .tree import Tree, TreeLike, unparsed

if TYPE_CHECKING:
    from numpy import bool_
    from numpy.typing import ArrayLike, NDArray

FlatTree = tuple["array[int]", "array[int]"]  # the symbols of the subtrees, and their children
T = TypeVar("T")
Self = TypeVar("Self", bound="FTA")


class FTA:
    """An immutable bottom-up finite tree automaton.

    Parameters
    ----------
    transitions : iterable
        Of triples (symbol, children, target). A symbol is a string or a whole number, and a state
        is anything hashable. A symbol with one child may also be a set of letters, as ranges.
    final : iterable
        The final states.
    states : iterable, optional
        States that no transition need mention. They come first, in this order.
    alphabet : mapping, list of pairs or str, optional
        Symbols that no transition need mention, such as "a:0,f:2".
    epsilon : iterable, optional
        Pairs (p, q): every tree that reaches p also reaches q. They are removed at once, by adding
        transitions.

    Raises
    ------
    LimitError
        If the transitions that replace the epsilon rules would not fit memory.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), "p"), ("f", ("q", "q"), "r")], ["r"], epsilon=[("p", "q")])
    >>> m.accepts("f(a,a)")
    True
    """

    __slots__ = ("__weakref__", "_alphabet", "_counts", "_diagram", "_memo", "_states", "_trim")
    _diagram: Diagram
    _alphabet: Alphabet
    _states: Sequence[State]
    _counts: list[int] | None  # of transitions, by symbol
    _memo: dict[str, Any]  # what answers repeated questions; missing until there is any
    _trim: bool  # known to have no useless state, node or group

    def __init__(
        self,
        transitions: Iterable[tuple[Any, Sequence[State], State]],
        final: Iterable[State],
        *,
        states: Iterable[State] = (),
        alphabet: AlphabetLike = (),
        epsilon: Iterable[tuple[State, State]] = (),
    ) -> None:
        self._diagram, self._alphabet, self._states = budget().run(
            listing.from_tuples,
            transitions,
            final,
            states,
            as_alphabet(alphabet, with_sets=True),
            epsilon,
        )
        self._counts = None
        self._trim = False

    @classmethod
    def _of(
        cls: type[Self],
        diagram: Diagram,
        alphabet: Alphabet,
        states: Sequence[State] | None = None,
        *,
        trim: bool = False,
    ) -> Self:
        automaton = object.__new__(cls)
        automaton._diagram = diagram
        automaton._alphabet = alphabet
        automaton._states = range(diagram.n_states) if states is None else states
        automaton._counts = None
        automaton._trim = trim
        return automaton

    @staticmethod
    def from_arrays(
        transitions: Mapping[Any, ArrayLike],
        final: ArrayLike,
        n_states: int | None = None,
        alphabet: AlphabetLike = (),
    ) -> FTA:
        """Build an automaton from NumPy arrays, with no Python object for a transition.

        Parameters
        ----------
        transitions : mapping
            From a name, or a pair (name, rank), to an integer array with a row for each transition:
            its children, then its target. An empty list will do if the rank is known.
        final : array of int
            The final states.
        n_states : int, optional
            By default one more than the highest state that occurs.
        alphabet : mapping, list of pairs or str, optional
            Symbols that no transition need mention, such as "a:0,f:2".

        Returns
        -------
        FTA
            Its states are 0 to n_states - 1.

        Raises
        ------
        FTAError
            If an array has the wrong shape or type, or a state is out of range.

        Examples
        --------
        >>> ftafast.FTA.from_arrays({"e": [[0]], "s": [[0, 1], [1, 0]]}, final=[0])
        <FTA: 2 states, 3 transitions, 2 symbols>
        """
        declared = as_alphabet(alphabet, with_sets=True)
        return FTA._of(*budget().run(listing.from_arrays, transitions, final, n_states, declared))

    def to_arrays(self, *, max_memory: Memory = None) -> Arrays:
        """The automaton as `from_arrays` takes it.

        Parameters
        ----------
        max_memory
            See [limits](../library.md#limits-and-errors).

        Returns
        -------
        tuple
            The named tuple (transitions, final, n_states). The keys of `transitions` are pairs
            (name, rank), and number i stands for `states[i]`.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> m.to_arrays().transitions["f", 2].tolist()
        [[0, 1, 1]]
        """
        return budget(max_memory=max_memory).run(
            listing.to_arrays, self._diagram, self._alphabet, self._transition_counts()
        )

    @property
    def alphabet(self) -> Alphabet:
        """The symbols as sorted pairs (name, rank)."""
        return self._alphabet

    @property
    def states(self) -> Sequence[State]:
        return self._states

    @property
    def final(self) -> frozenset[State]:
        return frozenset(map(self._states.__getitem__, self._diagram.final_states()))

    @property
    def n_states(self) -> int:
        return self._diagram.n_states

    @property
    def n_transitions(self) -> int:
        """The exact count, found without listing the transitions."""
        return sum(self._transition_counts())

    def transitions(self) -> Iterator[Transition]:
        """List the transitions lazily, in the order of `alphabet` and `states`.

        Yields
        ------
        tuple
            (symbol, children, target).

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> list(m.transitions())
        [('a', (), 0), ('a', (), 1), ('f', (0, 1), 1)]
        """
        return listing.to_tuples(self._diagram, self._alphabet, self._states)

    def is_deterministic(self) -> bool:
        """Whether no two transitions have the same symbol and children.

        Returns
        -------
        bool
            A deterministic automaton may be partial.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> m.is_deterministic()
        False
        """
        return self._diagram.is_deterministic

    def is_trim(self) -> bool:
        """Whether every state takes part in an accepting run.

        Returns
        -------
        bool
            True also for an automaton without states.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> m.is_trim()
        True
        """
        if self._trim:
            return True
        states, others = budget().run(count_useless, self._diagram)
        self._trim = states == others == 0
        return states == 0

    def trim(self: Self, *, max_memory: Memory = None) -> Self:
        """The automaton without the states that take part in no accepting run.

        Parameters
        ----------
        max_memory
            See [limits](../library.md#limits-and-errors).

        Returns
        -------
        FTA
            Of the same class and alphabet. The states keep their names.

        Examples
        --------
        >>> ftafast.FTA([("a", (), "p"), ("b", (), "dead")], final=["p"]).trim().states
        ('p',)
        """
        limits = budget(max_memory=max_memory)
        if self._trim:
            return self
        diagram, kept = limits.run(useful_part, self._diagram)
        return self._restricted(diagram, kept)

    def accepts(self, tree: TreeLike, *, max_memory: Memory = None) -> bool:
        """Whether a tree is in the language.

        Parameters
        ----------
        tree : str, tuple or Tree
            A term such as "f(a,b)", or nested tuples such as ("f", "a", "b").
        max_memory
            See [limits](../library.md#limits-and-errors).

        Returns
        -------
        bool
            False also for a tree with an unknown symbol.

        Raises
        ------
        ParseError
            If the term is malformed.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> m.accepts("f(a,f(a,a))"), m.accepts("f(f(a,a),a)")
        (True, False)
        """
        return bool(budget(max_memory=max_memory).run(self._accepted, [tree])[0])

    def accepts_many(
        self, trees: Iterable[TreeLike], *, max_memory: Memory = None
    ) -> NDArray[bool_]:
        """`accepts` for many trees. Nested tuples are the fastest form.

        Parameters
        ----------
        trees : iterable
            Of terms, nested tuples or `Tree`s.
        max_memory
            See [limits](../library.md#limits-and-errors).

        Returns
        -------
        numpy.ndarray
            A Boolean for each tree.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> m.accepts_many([("f", "a", "a"), "f(f(a,a),a)"]).tolist()
        [True, False]
        """
        import numpy as np

        if isinstance(trees, str | bytes | Tree) or not isinstance(trees, Iterable):
            raise InputError(f"trees must be a list or another collection, not {shown(trees)}")
        return np.frombuffer(budget(max_memory=max_memory).run(self._accepted, trees), np.bool_)

    def image(self, symbol: Name | Symbol, *masks: ArrayLike) -> Any:
        """The paper's σ̄: the targets of all transitions whose children lie in these sets.

        Parameters
        ----------
        symbol : str, int or tuple
            Its name, or the pair (name, rank).
        masks : int or array of int
            One for each child. Bit i stands for `states[i]`, of which there are at most 64.
            Arrays broadcast.

        Returns
        -------
        int or numpy.ndarray
            The targets as a mask, or an array of `uint64`.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> m.image("a"), m.image("f", [0b01, 0b10], 0b11).tolist()
        (3, [2, 0])
        """
        domain = masks_within(self.n_states)
        number = symbol_number(self._alphabet, symbol, len(masks))
        return elementwise(partial(fill_images, self._diagram, number), masks, domain, "uint64")

    def _accepted(self, trees: Iterable[TreeLike]) -> bytearray:
        forest = Forest(
            self._diagram, index_of(self._alphabet).find, lambda term: self._flat(unparsed(term))
        )
        count = 0
        for count, tree in enumerate(trees, 1):  # noqa: B007
            forest.add(self._parsed(tree) if isinstance(tree, str) else tree)
        forest.decide(answers := bytearray(count))
        trace.choice("membership", forest.method, "suits these trees")
        return answers

    def _parsed(self, term: str) -> Tree:
        tree = Tree(term)
        is_unknown_leaf = len(tree._subtrees) == 1 and self._flat(tree)[0][0] < 0
        if is_unknown_leaf and self._could_be_a_word(str(tree.symbol)):
            raise InputError(
                f"{shown(term)} is not the leaf of this string automaton, and accepts() takes a "
                "tree; for a word there is strings.accepts() (--word)"
            )
        return tree

    def _could_be_a_word(self, text: str) -> bool:
        clues = (START, 0), (text, 1), (text[:1], 1)
        return is_on_strings(self._alphabet) and max(map(index_of(self._alphabet).find, clues)) >= 0

    def _remembered(self, key: str, make: Callable[[], T]) -> T:
        if not hasattr(self, "_memo"):
            self._memo = {}
        if key not in self._memo:
            self._memo[key] = make()
        return cast(T, self._memo[key])

    def _flat(self, tree: Tree) -> FlatTree:
        """An unknown symbol is -1, without children."""
        find = index_of(self._alphabet).find
        symbols = array("i", [find((name, len(below))) for name, below in tree._subtrees])
        known = (below for (_, below), at in zip(tree._subtrees, symbols, strict=True) if at >= 0)
        return symbols, array("i", [child for below in known for child in below])

    def _number_of(self, state: State) -> int:
        try:
            return self._states.index(state)
        except ValueError:
            raise InputError(f"{shown(state)} is not one of the {self.n_states:,} states") from None

    def _restricted(self: Self, diagram: Diagram, kept: array[int]) -> Self:
        states = self._states
        if len(kept) < len(states):
            states = listing.compact([states[number] for number in kept])
        return self._of(diagram, self._alphabet, states, trim=True)

    def _transition_counts(self) -> list[int]:
        if self._counts is None:
            self._counts = budget().run(count_transitions, self._diagram)
        return self._counts

    def _simplest(self) -> FTA:
        """An automaton of the same language and alphabet that is cheap to work on."""
        return self

    def __repr__(self) -> str:
        return described(
            self, state=self.n_states, transition=self.n_transitions, symbol=len(self._alphabet)
        )

    def _repr_svg_(self) -> str | None:
        return svg(self._diagram, self._alphabet, self._pictured_states(), self.n_transitions)

    def _pictured_states(self) -> Iterable[State]:
        return self._states

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._diagram, self._alphabet, self._states)


class DFTA(FTA):
    """A deterministic automaton, as `determinize`, `minimize` and `complement` return it.

    It is partial, and stored in product form: it may stand for more transitions than fit memory.
    """

    __slots__ = ("_origin",)
    # For a result of `determinize`: its input, and the subset behind each state.
    _origin: tuple[FTA, SetList]

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a DFTA comes from determinize(), minimize() or complement()")

    def subset(self, state: int) -> frozenset[State]:
        """The states of the input behind a state of a result of `determinize`.

        Parameters
        ----------
        state : int
            One of `states`.

        Returns
        -------
        frozenset
            Never empty.

        Raises
        ------
        FTAError
            If there is no such state, or the automaton is not a result of `determinize`.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> ftafast.determinize(m).subset(1)
        frozenset({0, 1})
        """
        if not hasattr(self, "_origin"):
            raise InputError("only the states of a result of determinize() stand for subsets")
        source, subsets = self._origin
        if not hasattr(state, "__index__") or state.__index__() not in self._states:
            raise InputError(f"{shown(state)} is not one of the {self.n_states:,} states")
        return frozenset(map(source.states.__getitem__, subsets.elements(state)))

    def table(self, symbol: Name | Symbol, *, max_memory: Memory = None) -> NDArray[Any]:
        """A symbol's targets as an array, with one axis for each child.

        Parameters
        ----------
        symbol : str, int or tuple
            Its name, or the pair (name, rank) if the name has several ranks.
        max_memory
            See [limits](../library.md#limits-and-errors).

        Returns
        -------
        numpy.ndarray
            In the narrowest unsigned type. Number i stands for `states[i]`, and `n_states` for no
            target.

        Raises
        ------
        FTAError
            If the symbol is unknown or ambiguous.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> ftafast.minimize(m).table("f").tolist()
        [[1, 1], [2, 2]]
        """
        number = symbol_number(self._alphabet, symbol)
        return budget(max_memory=max_memory).run(
            listing.to_table, self._diagram, number, self._alphabet[number][1]
        )

    def step(self, symbol: Name | Symbol, *states: ArrayLike) -> Any:
        """Look up targets as in `table`, without building one.

        Parameters
        ----------
        symbol : str, int or tuple
            Its name, or the pair (name, rank).
        states : int or array of int
            One for each child. Number i stands for `states[i]`, and `n_states` for no state.
            Arrays broadcast.

        Returns
        -------
        int or numpy.ndarray
            The target, or an array of `int64`; `n_states` where there is none.

        Examples
        --------
        >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
        >>> d = ftafast.minimize(m)
        >>> d.step("f", [0, 1, 2], d.step("a")).tolist()
        [1, 2, 2]
        """
        kernel = partial(
            fill_targets, self._diagram, symbol_number(self._alphabet, symbol, len(states))
        )
        return elementwise(kernel, states, states_below(self.n_states), "int64")

    def is_final(self, states: ArrayLike) -> Any:
        """Whether states are final.

        Parameters
        ----------
        states : int or array of int
            As `step` gives them. `n_states` is not final.

        Returns
        -------
        bool or numpy.ndarray
            Of the same shape.

        Examples
        --------
        >>> ftafast.minimize(ftafast.FTA([("a", (), 0)], final=[0])).is_final([0, 1]).tolist()
        [True, False]
        """
        kernel = partial(fill_final, self._diagram)
        return elementwise(kernel, [states], states_below(self.n_states), "bool")

    def _restricted(self, diagram: Diagram, kept: array[int]) -> DFTA:
        result = super()._restricted(diagram, kept)
        if hasattr(self, "_origin"):
            result._origin = self._origin
        return result

    def _pictured_states(self) -> Iterable[State]:
        return map(self.subset, self._states) if hasattr(self, "_origin") else self._states  # type: ignore[arg-type]

    def _simplest(self) -> FTA:
        if hasattr(self, "_origin") and self._origin[0]._diagram.size < self._diagram.size:
            return self._origin[0]
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        slots = {"_origin": self._origin} if hasattr(self, "_origin") else {}
        return *super().__reduce__(), (None, slots)


def checked(automaton: FTA) -> FTA:
    if not isinstance(automaton, FTA):
        hint = "; read() and parse() make one" if isinstance(automaton, str) else ""
        raise TypeError(f"expected an automaton, not {shown(automaton)}{hint}")
    return automaton


def useful_diagram(automaton: FTA) -> Diagram:
    """A trim Diagram of the automaton's language. Call it within a budget."""
    simplest = automaton._simplest()
    if simplest._trim:
        return simplest._diagram
    diagram, _ = useful_part(simplest._diagram)
    simplest._trim = diagram is simplest._diagram
    return diagram
