"""Ranked alphabets. A symbol is a name together with a rank, so one name may have two ranks."""

from array import array
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain
from numbers import Integral
from typing import Any

from ...errors import InputError
from ...runtime.checks import MAX_RANK, shown, whole_number
from .letter_sets import Formula, Letter, LetterSet, as_letter_set

Name = str | int | LetterSet  # a set only in a symbol of rank 1
Symbol = tuple[Name, int]
Alphabet = tuple[Symbol, ...]  # sorted, with numbers before strings, and those before sets
AlphabetLike = Mapping[str, int] | Mapping[int, int] | Mapping[Name, int] | Iterable[Symbol] | str

START = "start"  # the leaf symbol that begins each word of a string automaton
_KINDS_OF_NAMES = str, int, Integral  # the last alone would be slow to test


def as_alphabet(given: AlphabetLike, *, with_sets: bool = False) -> Alphabet:
    """From {"a": 0, "f": 2}, [("a", 0), ("f", 2)] or "a:0,f:2"."""
    if isinstance(given, str):
        pairs: Iterable[object] = [_parse_symbol(item) for item in given.replace(",", " ").split()]
    elif isinstance(given, Mapping):
        pairs = given.items()
    elif isinstance(given, Iterable):
        pairs = given
    else:
        raise InputError(f"an alphabet maps names to ranks; {shown(given)} is none")
    return sorted_symbols({as_symbol(pair, with_sets) for pair in pairs})


def sorted_symbols(symbols: Iterable[Symbol]) -> Alphabet:
    listed = list(symbols)
    with suppress(TypeError):
        return tuple(sorted(listed))  # far faster, if the names are of one type
    kinds: list[list[Symbol]] = [[], [], [], [], []]
    for symbol in listed:
        kinds[0 if type(symbol[0]) is int else _kind_of(symbol[0])].append(symbol)
    return tuple(chain.from_iterable(map(sorted, kinds)))


def _kind_of(name: Name) -> int:
    if isinstance(name, tuple):
        return 4 if isinstance(name, Formula) else 2 + name.is_text
    return isinstance(name, str)


def is_name(name: object) -> bool:
    return isinstance(name, _KINDS_OF_NAMES) and not isinstance(name, bool)


def may_be_set(name: object) -> bool:
    return isinstance(name, tuple | list | range)


def as_name(name: Any) -> Letter:
    return str.__str__(name) if isinstance(name, str) else int(name)


def as_symbol(pair: object, with_sets: bool = False) -> Symbol:
    if with_sets and isinstance(pair, tuple | list) and len(pair) == 2 and may_be_set(pair[0]):
        if pair[1] != 1:
            raise InputError(f"a set of letters has one child, but {shown(pair[0])} has {pair[1]}")
        return as_letter_set(pair[0]), 1
    if not (isinstance(pair, tuple | list) and len(pair) == 2 and is_name(pair[0])):
        raise InputError(f"a symbol is a name and a rank, such as ('f', 2), not {shown(pair)}")
    return as_name(pair[0]), whole_number(pair[1], f"the rank of {shown(pair[0])}", 0, MAX_RANK)


def _parse_symbol(item: str) -> Symbol:
    name, _, rank = item.rpartition(":")
    if not (name and rank.isdecimal() and len(rank) < 20):
        raise InputError(f"a symbol is written name:rank, such as f:2, not {shown(item)}")
    return name, int(rank)


def alphabet_text(alphabet: Iterable[Symbol]) -> str:
    return ",".join(
        f"{str(name)[: 60 if isinstance(name, tuple) else None]}:{rank}" for name, rank in alphabet
    )


def merged(first: Alphabet, second: Alphabet) -> Alphabet:
    if first is second or first == second:
        return first
    known = set(first)
    return sorted_symbols([*first, *(symbol for symbol in second if symbol not in known)])


def ranks_of(symbols: Iterable[Symbol]) -> "array[int]":
    return array("i", [rank for _, rank in symbols])


def numbers_in(alphabet: Alphabet, symbols: Iterable[Symbol]) -> "array[int]":
    """The place of each symbol in `alphabet`, or -1."""
    if isinstance(symbols, tuple) and symbols == alphabet:
        return array("i", range(len(alphabet)))
    place = {symbol: number for number, symbol in enumerate(alphabet)}
    return array("i", [place.get(symbol, -1) for symbol in symbols])


def is_on_strings(alphabet: Alphabet) -> bool:
    ranks = [rank for _, rank in alphabet]
    return ranks.count(0) == 1 and max(ranks) == 1


def leaf_of_strings(alphabet: Alphabet, needed_for: str) -> int | None:
    """The place of the one leaf symbol, if any, in an alphabet whose other symbols are letters."""
    leaves = [at for at, (_, rank) in enumerate(alphabet) if rank == 0]
    in_the_way = [symbol for symbol in alphabet if symbol[1] > 1]
    if len(leaves) > 1:
        in_the_way += [alphabet[at] for at in leaves]
    if in_the_way:
        raise InputError(
            f"{needed_for} needs a string automaton, with one leaf symbol and no rank above 1; "
            f"this one has {alphabet_text(in_the_way[:5])}"
        )
    return leaves[0] if leaves else None
