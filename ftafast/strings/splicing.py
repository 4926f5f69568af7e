"""String automata that are made of copies of others."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import Any

from .._kernels.diagram import Rules, copy_rules, useful_part
from ..core.alphabet import START, Alphabet, Name, Symbol, as_symbol, ranks_of
from ..core.automaton import FTA
from ..core.listing import State
from ..core.lookup import by_identity, index_of
from ..core.partition import Partition, joint_partition, partition
from ..errors import InputError
from ..runtime.checks import MAX_STATES, shown, whole_number
from ..runtime.limits import Memory, budget
from .graphs import leaf_of

_ERASED = -1

Parts = tuple["array[int]", "array[int]"]


class _Plan:
    """The alphabet of a result, and what becomes of the symbols of the automata that it copies."""

    def __init__(self, cut: Partition, alphabets: Sequence[Alphabet], leaf: Symbol) -> None:
        self.alphabet, self.ranks = cut.alphabet, ranks_of(cut.alphabet)
        self.leaf = cut.alphabet.index(leaf)
        own, self.parts = iter(cut.parts), list[Parts]()
        for alphabet in alphabets:
            parts = [next(own) if rank else [] for _, rank in alphabet]
            self.parts.append(Partition(cut.alphabet, parts).flat(0, len(parts)))

    def rules(self, n_states: int, final: Iterable[int]) -> Rules:
        count = whole_number(n_states, "the number of states", 0, MAX_STATES)
        return Rules(count, self.ranks, array("i", final))

    def automaton(
        self, rules: Rules, initial: Iterable[int], states: Sequence[State] | None = None
    ) -> FTA:
        """Without `states`, it is trimmed."""
        rules.extend(_pairs([self.leaf], initial))
        if states is None:
            return FTA._of(useful_part(rules.to_diagram())[0], self.alphabet, trim=True)
        return FTA._of(rules.to_diagram(), self.alphabet, states)


def _pairs(firsts: Iterable[int], seconds: Iterable[int]) -> "array[int]":
    seconds = list(seconds)
    return array("i", [each for first in firsts for second in seconds for each in (first, second)])


def _letters_of(alphabet: Alphabet) -> Alphabet:
    return tuple(symbol for symbol in alphabet if symbol[1])


def _leaf_in(alphabet: Alphabet) -> Symbol:
    return next((symbol for symbol in alphabet if symbol[1] == 0), (START, 0))


@by_identity
def _plan_for(*alphabets: Alphabet) -> _Plan:
    leaf = _leaf_in(alphabets[0])
    return _Plan(joint_partition([*map(_letters_of, alphabets), (leaf,)]), alphabets, leaf)


def with_leaf(a: FTA, leaf: Name) -> FTA:
    plan = _Plan(partition([*_letters_of(a.alphabet), (leaf, 0)]), [a.alphabet], (leaf, 0))
    return _copied(a, plan)


def _copied(a: FTA, plan: _Plan) -> FTA:
    rules = plan.rules(a.n_states, a._diagram.final_states())
    return plan.automaton(rules, copy_rules(rules, a._diagram, *plan.parts[0]), a.states)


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
    leaf_of(a)
    return budget(max_memory=max_memory).run(_reversed, a, _plan_for(a.alphabet))


def _reversed(a: FTA, plan: _Plan) -> FTA:
    rules = plan.rules(a.n_states, ())
    rules.extend_final(copy_rules(rules, a._diagram, *plan.parts[0], 0, True))
    return plan.automaton(rules, a._diagram.final_states(), a.states)


def concatenate(a: FTA, b: FTA | None = None, *more: FTA, max_memory: Memory = None) -> FTA:
    """An automaton for a word of each of these, one after the other.

    Parameters
    ----------
    a : FTA
        A string automaton.
    b : FTA, optional
        Another. Its letters may differ.
    more : FTA
        Any number of others.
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
    operands = [a, *more] if b is None else [a, b, *more]
    for each in operands:
        leaf_of(each)
    return budget(max_memory=max_memory).run(_concatenated, operands)


def _concatenated(operands: list[FTA]) -> FTA:
    """A joint between two makes their epsilon moves a sum, and not a product."""
    plan = _plan_for(*(each.alphabet for each in operands))
    *offsets, joint = 0, *accumulate(each.n_states for each in operands)
    final = [offsets[-1] + state for state in operands[-1]._diagram.final_states()]
    rules, initial = plan.rules(joint + len(operands) - 1, final), array("i")
    for at, (each, offset) in enumerate(zip(operands, offsets, strict=True)):
        starts = copy_rules(rules, each._diagram, *plan.parts[at], offset)
        if at:
            rules.extend_epsilon(_pairs(final, [joint]) + _pairs([joint], starts))
            joint += 1
        else:
            initial = starts
        final = [offset + state for state in each._diagram.final_states()]
    return plan.automaton(rules, initial)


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
    leaf_of(a)
    return budget(max_memory=max_memory).run(_starred, a, _plan_for(a.alphabet))


def _starred(a: FTA, plan: _Plan) -> FTA:
    joint = [a.n_states]
    rules = plan.rules(a.n_states + 1, joint)
    starts = copy_rules(rules, a._diagram, *plan.parts[0])
    rules.extend_epsilon(_pairs(a._diagram.final_states(), joint) + _pairs(joint, starts))
    return plan.automaton(rules, joint)


def relabel(a: FTA, mapping: Mapping[Any, Any], *, max_memory: Memory = None) -> FTA:
    """An automaton for the words of `a`, with letters renamed, merged or erased.

    Parameters
    ----------
    a : FTA
        A string automaton.
    mapping : mapping
        From a letter or a set of letters to another, or to None for the empty word. Any letter that
        it does not have stays.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        With the same states.

    Raises
    ------
    FTAError
        If `a` is no string automaton, or two keys share a letter and differ in their values.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> m = ftafast.strings.relabel(ftafast.strings.regex("a-b"), {"a": "x", "-": None})
    >>> ftafast.strings.witness(m)
    ('x', 'b')
    """
    leaf_of(a)
    if not isinstance(mapping, Mapping):
        raise InputError(f"mapping must map letters to letters or None, not be {shown(mapping)}")
    return budget(max_memory=max_memory).run(_relabelled, a, mapping)


def _relabelled(a: FTA, mapping: Mapping[Any, Any]) -> FTA:
    letters, leaf, index = _letters_of(a.alphabet), _leaf_in(a.alphabet), index_of(a.alphabet)
    keys = [index.spelled(as_symbol((key, 1), with_sets=True)) for key in mapping]
    cut = partition([*letters, *keys])
    becomes: dict[int, Symbol | None] = {}
    for key, value, parts in zip(keys, mapping.values(), cut.parts[len(letters) :], strict=True):
        image = None if value is None else as_symbol((value, 1), with_sets=True)
        if any(becomes.setdefault(part, image) != image for part in parts):
            raise InputError(f"{shown(key[0])} shares a letter with another key of the mapping")
    images = [
        [becomes.get(part, cut.alphabet[part]) for part in parts]
        for parts in cut.parts[: len(letters)]
    ]
    kept = [image for image in dict.fromkeys(chain(*images)) if image]
    alphabet, places = partition([*kept, leaf])
    parts_of: dict[Symbol | None, list[int]] = dict(zip(kept, places, strict=False))
    parts_of[None] = [_ERASED]
    merged = [sorted({part for image in own for part in parts_of[image]}) for own in images]
    return _copied(a, _Plan(Partition(alphabet, merged), [a.alphabet], leaf))
