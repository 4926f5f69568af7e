"""Ranked alphabets. A symbol is a name together with a rank, so one name may have two ranks."""

from array import array
from collections.abc import Iterable, Mapping

from ..errors import InputError
from ..runtime.checks import MAX_RANK, shown, whole_number

Symbol = tuple[str, int]
Alphabet = tuple[Symbol, ...]  # sorted
AlphabetLike = Mapping[str, int] | Iterable[Symbol] | str


def as_alphabet(given: AlphabetLike) -> Alphabet:
    """From {"a": 0, "f": 2}, [("a", 0), ("f", 2)] or "a:0,f:2"."""
    if isinstance(given, str):
        pairs: Iterable[object] = [_parse_symbol(item) for item in given.replace(",", " ").split()]
    elif isinstance(given, Mapping):
        pairs = given.items()
    elif isinstance(given, Iterable):
        pairs = given
    else:
        raise InputError(f"an alphabet maps names to ranks; {shown(given)} is none")
    return tuple(sorted({as_symbol(pair) for pair in pairs}))


def as_symbol(pair: object) -> Symbol:
    if not (isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], str)):
        raise InputError(f"a symbol is a name and a rank, such as ('f', 2), not {shown(pair)}")
    return str(pair[0]), whole_number(pair[1], f"the rank of {shown(pair[0])}", 0, MAX_RANK)


def _parse_symbol(item: str) -> Symbol:
    name, _, rank = item.rpartition(":")
    if not (name and rank.isdecimal() and len(rank) < 20):
        raise InputError(f"a symbol is written name:rank, such as f:2, not {shown(item)}")
    return name, int(rank)


def alphabet_text(alphabet: Iterable[Symbol]) -> str:
    return ",".join(f"{name}:{rank}" for name, rank in alphabet)


def merged(first: Alphabet, second: Alphabet) -> Alphabet:
    return first if first == second else tuple(sorted({*first, *second}))


def ranks_of(symbols: Iterable[Symbol]) -> "array[int]":
    return array("i", [rank for _, rank in symbols])


def numbers_in(alphabet: Alphabet, symbols: Iterable[Symbol]) -> "array[int]":
    """The place of each symbol in `alphabet`, or -1."""
    place = {symbol: number for number, symbol in enumerate(alphabet)}
    return array("i", [place.get(symbol, -1) for symbol in symbols])
