"""Cuts sets of letters by each other, so that an alphabet's symbols never share a letter.

A number and its decimal digits are one letter, unless an automaton has both, or the digit is a
character of a pattern or of a set.
"""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from ..._kernels.base import check_interrupt, require_memory
from ...errors import InputError
from .letter_sets import BYTES_PER_SPAN, Formula, Ranges, Span, is_set, joined, name_of
from .lookup import index_of, twin_of
from .symbols import Alphabet, Symbol, sorted_symbols

CLASSES_PER_BLOCK = 64  # of letters, that a truth table can pass over at once
_BYTES_PER_SYMBOL = 400
_BYTES_PER_PART = 40  # a symbol's place in the lists of a partition, and in the copies of those
_SPANS_AT_ONCE = 4096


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


def partition(symbols: Sequence[Symbol], only_plain_matter: bool = False) -> Partition:
    """The coarsest alphabet of whose symbols each given one is a union.

    A formula holds infinitely many numbers, so no such alphabet has it beside plain numbers or
    ranges. That is refused, unless only those plain ones matter to the caller's result.
    """
    require_memory(_BYTES_PER_SYMBOL * len(symbols))
    pieces: dict[Symbol, list[Symbol]] = {symbol: [symbol] for symbol in symbols}
    if any(is_set(name) for name, _ in pieces):
        names: list[Any] = [name for name, rank in pieces if rank == 1]
        texts = [n for n in names if (n.is_text if is_set(n) else type(n) is str and len(n) == 1)]
        numbers = [n for n in names if (not n.is_text if is_set(n) else type(n) is int and n >= 0)]
        for own, is_text in (texts, True), (numbers, False):
            for name, parts in zip(own, _cut(own, is_text, only_plain_matter), strict=True):
                pieces[name, 1] = [(part, 1) for part in parts]
    alphabet = sorted_symbols({part for parts in pieces.values() for part in parts})
    place = {symbol: at for at, symbol in enumerate(alphabet)}
    places = {symbol: [place[part] for part in parts] for symbol, parts in pieces.items()}
    return Partition(alphabet, [places[symbol] for symbol in symbols])


def _cut(names: list[Any], is_text: bool, only_plain_matter: bool) -> list[list[Any]]:
    require_memory(BYTES_PER_SPAN * sum(len(name) for name in names if isinstance(name, Ranges)))
    formulas = [name for name in names if isinstance(name, Formula)]
    if formulas and len(formulas) == len(names):
        variables = tuple(sorted({place for each in formulas for place in each.variables}))
        for one, other in pairwise(variables):
            if int(one) == int(other):
                raise InputError(
                    f"the variables {name_of(one)} and {name_of(other)} are both bit {int(one)}; "
                    "list the same ones under %Variables in each file"
                )
        require_memory(len(formulas) << max(0, min(len(variables), 32) - 3))
        tables, parts = cut_tables([each.over(variables).table for each in formulas])
        classes: list[Any] = [Formula(variables, table) for table in tables]
    else:
        spans = [_spans(name) for name in names if not isinstance(name, Formula)]
        if formulas and not only_plain_matter:
            raise InputError(
                "a formula holds infinitely many numbers, since its other bits are free, and so it "
                "cannot be mixed with plain numbers here; intersect it with an automaton for the "
                "numbers that you mean"
            )
        if formulas:
            spans = _spans_among_plain(names, joined(span for own in spans for span in own))
        groups, parts = cut_spans(spans)
        classes = [Ranges.of(group, is_text) for group in groups]
    return [[classes[at] for at in own] for own in parts]


def _spans_among_plain(names: list[Any], plain: list[Span]) -> list[list[Span]]:
    """Each name's ranges, with a formula's kept to the plain numbers."""
    found, count = [], 0
    for name in names:
        coming = name.spans_within(plain) if isinstance(name, Formula) else iter(_spans(name))
        own: list[Span] = []
        while more := list(islice(coming, _SPANS_AT_ONCE)):
            own += more
            require_memory(BYTES_PER_SPAN * (count := count + len(more)))
            check_interrupt()
        found.append(joined(own))
    return found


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
    classes: dict[int, list[Span]] = {}  # by a bit for each set that they lie in
    active = start = n_parts = 0
    for code in sorted(changes):
        if active:
            if active not in classes:
                n_parts += active.bit_count()
                require_memory(_BYTES_PER_PART * n_parts + len(classes) * len(sets) // 8)
            classes.setdefault(active, []).append((start, code))
        for at in changes[code]:
            active ^= 1 << at
        start = code
    return list(classes.values()), by_owner(map(_bits_in, classes), len(sets))


def _bits_in(mask: int) -> Iterator[int]:
    while mask.bit_count() in range(1, 8):
        yield (highest := mask.bit_length() - 1)
        mask ^= 1 << highest
    yield from (one.start() for one in re.finditer("1", f"{mask:b}"[::-1]))


def cut_tables(tables: Sequence[int]) -> tuple[list[int], list[list[int]]]:
    """The same for truth tables. A table passes over each block of classes that it misses."""
    classes: list[int] = []
    owners: list[list[int]] = []
    blocks: list[int] = []  # each holds all of its classes, and what they have held
    covered, n_parts, per_block = 0, 0, CLASSES_PER_BLOCK

    def add(table: int, own: list[int]) -> None:
        if len(classes) % per_block == 0:
            blocks.append(0)
        blocks[-1] |= table
        classes.append(table)
        owners.append(own)

    for at, table in enumerate(tables):
        rest, n_known = table & covered, len(classes)
        for first in range(0, n_known, per_block):
            if not rest:
                break
            is_met = blocks[first // per_block] & rest
            for number in range(first, min(n_known, first + per_block) if is_met else 0):
                if common := classes[number] & rest:
                    if common != classes[number]:
                        add(classes[number] ^ common, [*owners[number]])
                        classes[number], n_parts = common, n_parts + len(owners[number])
                    owners[number].append(at)
                    if not (rest := rest ^ common):
                        break
        if new := table ^ (table & covered):
            add(new, [at])
            covered |= new
        require_memory(len(classes) * covered.bit_length() // 7 + _BYTES_PER_PART * n_parts)
        check_interrupt()
    return classes, by_owner(owners, len(tables))


def by_owner(owners: Iterable[Iterable[int]], count: int) -> list[list[int]]:
    parts: list[list[int]] = [[] for _ in range(count)]
    for number, own in enumerate(owners):
        for at in own:
            parts[at].append(number)
    return parts


def joint_partition(alphabets: Sequence[Alphabet], only_plain_matter: bool = False) -> Partition:
    """`partition` of all their symbols in a row, each number spelled as its first owner has it."""
    symbols = [symbol for alphabet in alphabets for symbol in alphabet]
    respelled = _respellings(alphabets)
    if not respelled:
        return partition(symbols, only_plain_matter)
    extra = [*respelled, *respelled.values()]
    cut, parts = partition([*symbols, *extra], only_plain_matter)
    wanted = [respelled.get(symbol, symbol) for symbol in cut]
    alphabet = sorted_symbols(set(wanted))
    place = {symbol: at for at, symbol in enumerate(alphabet)}
    return Partition(alphabet, [[place[wanted[at]] for at in own] for own in parts[: len(symbols)]])


def _respellings(alphabets: Sequence[Alphabet]) -> dict[Symbol, Symbol]:
    indexes = [index_of(alphabet) for alphabet in alphabets]
    if not any(index.has_numbers for index in indexes) or not any(i.has_digits for i in indexes):
        return {}
    owners: dict[Symbol, list[int]] = {}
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
        are_twins = all(indexes[at].twin(twin) is not None for at in first | second)
        if first and second and first.isdisjoint(second) and are_twins:
            respelled[both[min(first) < min(second)]] = both[min(first) > min(second)]
    return respelled
