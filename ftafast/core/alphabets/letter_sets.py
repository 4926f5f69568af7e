"""Sets of letters that stand as one symbol: ranges, or a formula over bits."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import accumulate
from numbers import Integral
from typing import Any, NamedTuple

from ...errors import InputError
from ...runtime.checks import shown

Letter = str | int
Span = tuple[int, int]  # the first code, and the one after the last

MOST_VARIABLES = 24
HIGHEST_NUMBER = 2**63 - 1


class Ranges(tuple[tuple[Any, Any], ...]):
    """Pairs (first, last) of characters or of numbers, ascending and apart."""

    @staticmethod
    def of(spans: Iterable[Span], is_text: bool) -> "Ranges | Letter":
        """A single letter stands for itself."""
        letter = chr if is_text else int
        pairs = Ranges((letter(start), letter(end - 1)) for start, end in joined(spans))
        return pairs[0][0] if len(pairs) == 1 and pairs[0][0] == pairs[0][1] else pairs

    @property
    def is_text(self) -> bool:
        return isinstance(self[0][0], str)

    @cached_property
    def spans(self) -> list[Span]:
        code: Any = ord if self.is_text else int
        return [(code(first), code(last) + 1) for first, last in self]

    @cached_property
    def _before(self) -> list[int]:
        return [0, *accumulate(end - start for start, end in self.spans)]

    @property
    def size(self) -> int:
        return self._before[-1]

    def letter(self, index: int) -> Letter:
        at = bisect_right(self._before, index) - 1
        code = self.spans[at][0] + index - self._before[at]
        return chr(code) if self.is_text else code

    def __str__(self) -> str:
        spell: Any = _visible if self.is_text else str
        parts = (spell(a) if a == b else f"{spell(a)}-{spell(b)}" for a, b in self)
        return f"[{('' if self.is_text else ',').join(parts)}]"

    def __reduce__(self) -> tuple[Any, ...]:
        return Ranges, (tuple(self),)


def _visible(character: str) -> str:
    if character in "-[]\\":
        return "\\" + character
    return character if character.isprintable() else ascii(character)[1:-1]


class Formula(NamedTuple):
    """The numbers whose bits satisfy a formula. Any bit that is no variable is free."""

    variables: tuple[int, ...]  # their places in a number, ascending
    table: int  # bit i is set if the assignment i satisfies it; its bit j is variables[j]

    @property
    def is_text(self) -> bool:
        return False

    @property
    def size(self) -> int:
        return self.table.bit_count()

    @property
    def spans(self) -> list[Span]:
        """The ranges of its letters whose free bits are zero."""
        found = _spans_of(self.table)
        if self.variables == tuple(range(len(self.variables))):
            return found
        codes = (self._spread(code) for span in found for code in range(*span))
        return joined((code, code + 1) for code in codes)

    def _spread(self, assignment: int) -> int:
        return sum((assignment >> at & 1) << place for at, place in enumerate(self.variables))

    def letter(self, index: int) -> Letter:
        table, assignment = self.table, 0
        for at in reversed(range(len(self.variables))):
            lower = table & (1 << (1 << at)) - 1
            if index < lower.bit_count():
                table = lower
            else:
                table, index = table >> (1 << at), index - lower.bit_count()
                assignment |= 1 << at
        return self._spread(assignment)

    def assignment(self, number: int) -> int:
        return sum((number >> place & 1) << at for at, place in enumerate(self.variables))

    def over(self, variables: tuple[int, ...]) -> "Formula":
        """The same formula, with more variables."""
        if variables == self.variables:
            return self
        if len(variables) > MOST_VARIABLES:
            raise InputError(f"formulas may have {MOST_VARIABLES} variables, not {len(variables)}")
        digits = f"{self.table:0{1 << len(self.variables)}b}"
        for at, place in enumerate(variables):
            if place not in self.variables:
                blocks = (digits[i : i + (1 << at)] for i in range(0, len(digits), 1 << at))
                digits = "".join(2 * block for block in blocks)
        return Formula(variables, int(digits, 2))

    def __str__(self) -> str:
        return _formula_text(self.table, self.variables)

    def __repr__(self) -> str:
        return f"<{self.size:,} assignments of {len(self.variables)} bits>"


LetterSet = Ranges | Formula


@lru_cache(maxsize=64)
def _spans_of(table: int) -> list[Span]:
    return [run.span() for run in re.finditer("1+", f"{table:b}"[::-1])]


def table_of(spans: Iterable[Span]) -> int:
    digits, done = list[str](), 0
    for start, end in spans:
        digits += "0" * (start - done), "1" * (end - start)
        done = end
    return int("".join(digits)[::-1] or "0", 2)


def _formula_text(table: int, variables: tuple[int, ...]) -> str:
    """By its highest variable first, so that it is as long as its ranges are many."""
    if table in (0, (1 << (1 << len(variables))) - 1):
        return "\\true" if table else "\\false"
    half, name = 1 << len(variables) - 1, f"a{variables[-1]}"
    low, high = table & (1 << half) - 1, table >> half
    if low == high:
        return _formula_text(low, variables[:-1])
    cases = []
    for literal, part in (f"!{name}", low), (name, high):
        if part:
            rest = _formula_text(part, variables[:-1])
            cases.append(literal if rest == "\\true" else f"({literal} & {rest})")
    return cases[0] if len(cases) == 1 else f"({cases[0]} | {cases[1]})"


def joined(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        else:
            result.append((start, end))
    return result


def as_letter_set(given: Any) -> LetterSet | Letter:
    """From a range, a pair (first, last), or a list of those."""
    if isinstance(given, Ranges | Formula):
        return given
    items: Any = [given] if isinstance(given, range) or _is_pair(given) else given
    spans, kinds = [], set()
    items = items if isinstance(items, tuple | list) else [given]
    for item in items:
        if isinstance(item, range) and item.step == 1:
            item = item.start, item.stop - 1
        elif isinstance(item, str) and len(item) == 1 and item is not given:
            item = item, item
        if not (_is_pair(item) and _is_ordered(*item)):
            raise InputError(
                "a set of letters is a range, a pair (first, last) of characters or of numbers "
                f"from 0 to 2**63 - 1, or a list of those; {shown(given)} is none"
            )
        kinds.add(isinstance(item[0], str))
        first, last = (ord(end) if isinstance(end, str) else int(end) for end in item)
        spans.append((first, last + 1))
    if len(kinds) != 1:
        raise InputError(f"a set has either characters or numbers, unlike {shown(given)}")
    return Ranges.of(spans, kinds.pop())


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str | Integral)


def _is_ordered(first: Any, last: Any) -> bool:
    if isinstance(first, str):
        return isinstance(last, str) and len(first) == len(last) == 1 and first <= last
    return isinstance(last, Integral) and 0 <= first <= last <= HIGHEST_NUMBER


def is_set(name: object) -> bool:
    """Whether a name of an alphabet stands for a set of letters."""
    return isinstance(name, tuple)


def size_of(name: Letter | LetterSet) -> int:
    return name.size if isinstance(name, tuple) else 1


def letters_of(name: Letter | LetterSet) -> Iterator[Letter]:
    if not isinstance(name, tuple):
        return iter([name])
    codes = (code for span in name.spans for code in range(*span))
    return map(chr, codes) if name.is_text else codes


def example_of(name: Letter | LetterSet) -> Letter:
    """A letter that stands for the set in a witness: of characters, one that shows."""
    if not isinstance(name, tuple):
        return name
    for low, high in ((0x21, 0x7F), (0xA1, 0xD800), (0xE000, 0x110000)) if name.is_text else ():
        for start, end in name.spans:
            if max(start, low) < min(end, high):
                return chr(max(start, low))
    return name.letter(0)
