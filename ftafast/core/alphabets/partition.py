"""Cuts sets of letters by each other, so that an alphabet's symbols never share a letter.

A number and its decimal digits are one letter, unless an automaton has both.
"""

from array import array
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..._kernels.base import check_interrupt, require_memory
from ...errors import InputError
from .letter_sets import MOST_VARIABLES, Formula, Ranges, Span, is_set
from .lookup import index_of, twin_of
from .symbols import Alphabet, Symbol, sorted_symbols

BYTES_PER_SPAN = 400  # that Python needs while it makes or cuts a set
_BYTES_PER_SYMBOL = 400


class Partition(NamedTuple):
    alphabet: Alphabet
    parts: list[list[int]]  # by given symbol: the places in `alphabet` of those that it is made of

    def flat(self, first: int, count: int) -> tuple["array[int]", "array[int]"]:
        """Where the parts of some of the given symbols start, and all in a row, for a kernel."""
        starts, places = array("i", [0]), array("i")
        for own in self.parts[first : first + count]:
            places.extend(own)
            starts.append(len(places))
        return starts, places


def partition(symbols: Sequence[Symbol]) -> Partition:
    """The coarsest alphabet of whose symbols each given one is a union."""
    require_memory(_BYTES_PER_SYMBOL * len(symbols))
    pieces: dict[Symbol, list[Symbol]] = {symbol: [symbol] for symbol in symbols}
    if any(is_set(name) for name, _ in pieces):
        names: list[Any] = [name for name, rank in pieces if rank == 1]
        texts = [n for n in names if (n.is_text if is_set(n) else type(n) is str and len(n) == 1)]
        numbers = [n for n in names if (not n.is_text if is_set(n) else type(n) is int and n >= 0)]
        for own, is_text in (texts, True), (numbers, False):
            for name, parts in zip(own, _cut(own, is_text), strict=True):
                pieces[name, 1] = [(part, 1) for part in parts]
    alphabet = sorted_symbols({part for parts in pieces.values() for part in parts})
    place = {symbol: at for at, symbol in enumerate(alphabet)}
    places = {symbol: [place[part] for part in parts] for symbol, parts in pieces.items()}
    return Partition(alphabet, [places[symbol] for symbol in symbols])


def _cut(names: list[Any], is_text: bool) -> list[list[Any]]:
    require_memory(BYTES_PER_SPAN * sum(len(name) for name in names if isinstance(name, Ranges)))
    formulas = [name for name in names if isinstance(name, Formula)]
    if formulas and len(formulas) == len(names):
        variables = tuple(sorted({place for each in formulas for place in each.variables}))
        tables, parts = cut_tables([each.over(variables).table for each in formulas])
        classes: list[Any] = [Formula(variables, table) for table in tables]
    else:
        spans = [_spans(name) for name in names if not isinstance(name, Formula)]
        if formulas:  # beside numbers, a formula stands for those with no more bits than any
            highest = max(own[-1][1] - 1 for own in spans).bit_length()
            width = max(highest, *(max(each.variables, default=-1) + 1 for each in formulas))
            if width > MOST_VARIABLES:
                raise InputError(
                    f"formulas and plain numbers can be combined up to {MOST_VARIABLES} bits, "
                    f"and these have {width}"
                )
            bits = tuple(range(width))
            spans = [n.over(bits).spans if isinstance(n, Formula) else _spans(n) for n in names]
        groups, parts = cut_spans(spans)
        classes = [Ranges.of(group, is_text) for group in groups]
    return [[classes[at] for at in own] for own in parts]


def _spans(name: Any) -> list[Span]:
    if isinstance(name, Ranges):
        return name.spans
    code = ord(name) if isinstance(name, str) else name
    return [(code, code + 1)]


def cut_spans(sets: Sequence[Sequence[Span]]) -> tuple[list[list[Span]], list[list[int]]]:
    """The classes of codes that lie in the same sets, and the classes of each set. One sweep."""
    require_memory(BYTES_PER_SPAN * sum(map(len, sets)))
    changes: dict[int, list[int]] = {}
    for at, spans in enumerate(sets):
        for span in spans:
            for code in span:
                changes.setdefault(code, []).append(at)
    classes: dict[frozenset[int], list[Span]] = {}
    active, start = frozenset[int](), 0
    for code in sorted(changes):
        if active:
            classes.setdefault(active, []).append((start, code))
        active, start = active.symmetric_difference(changes[code]), code
    return list(classes.values()), _by_owner(classes, len(sets))


def cut_tables(tables: Sequence[int]) -> tuple[list[int], list[list[int]]]:
    """The same for truth tables."""
    classes: list[int] = []
    owners: list[list[int]] = []
    for at, rest in enumerate(tables):
        for number in range(len(classes)):
            if common := classes[number] & rest:
                if common != classes[number]:
                    classes.append(classes[number] ^ common)
                    owners.append([*owners[number]])
                    classes[number] = common
                owners[number].append(at)
                if not (rest := rest ^ common):
                    break
        if rest:
            classes.append(rest)
            owners.append([at])
        require_memory(len(classes) * tables[at].bit_length() // 7)
        check_interrupt()
    return classes, _by_owner(owners, len(tables))


def _by_owner(owners: Iterable[Iterable[int]], count: int) -> list[list[int]]:
    parts: list[list[int]] = [[] for _ in range(count)]
    for number, own in enumerate(owners):
        for at in own:
            parts[at].append(number)
    return parts


def joint_partition(alphabets: Sequence[Alphabet]) -> Partition:
    """`partition` of all their symbols in a row, each number spelled as its first owner has it."""
    symbols = [symbol for alphabet in alphabets for symbol in alphabet]
    respelled = _respellings(alphabets)
    if not respelled:
        return partition(symbols)
    extra = [*respelled, *respelled.values()]
    cut, parts = partition([*symbols, *extra])
    wanted = [respelled.get(symbol, symbol) for symbol in cut]
    alphabet = sorted_symbols(set(wanted))
    place = {symbol: at for at, symbol in enumerate(alphabet)}
    return Partition(alphabet, [[place[wanted[at]] for at in own] for own in parts[: len(symbols)]])


def _respellings(alphabets: Sequence[Alphabet]) -> dict[Symbol, Symbol]:
    indexes = [index_of(alphabet) for alphabet in alphabets]
    if not any(index.has_numbers for index in indexes) or not any(i.has_text for i in indexes):
        return {}
    owners: dict[Symbol, list[int]] = {(digit, 1): [] for digit in range(10)}
    for at, alphabet in enumerate(alphabets):
        for symbol in alphabet:
            owners.setdefault(symbol, []).append(at)
    with_sets = [at for at, index in enumerate(indexes) if index.has_sets]
    respelled = {}
    for symbol in owners:
        if (twin := twin_of(symbol[0])) is None:
            continue
        both = symbol, (twin, symbol[1])
        first, second = (
            {*owners.get(each, ()), *(at for at in with_sets if indexes[at].exactly(each) >= 0)}
            for each in both
        )
        if first and second and first.isdisjoint(second):
            respelled[both[min(first) < min(second)]] = both[min(first) > min(second)]
    return respelled
