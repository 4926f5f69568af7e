"""From Python's parse of a pattern to an expression of sets, sequences, choices and repeats."""

import re
from typing import Any, NamedTuple

from ..core.alphabets.letter_sets import Span
from ..errors import InputError, LimitError
from .characters import parser, spans_of

DEEPEST = 100
_TYPE_FLAGS = re.ASCII | re.UNICODE | re.LOCALE
_NO_BOUNDARY_IN_NOTHING = bool(re.fullmatch(r"\B", ""))  # true from Python 3.14 on
_REFUSED = {
    "GROUPREF": "a back-reference",
    "GROUPREF_EXISTS": "a conditional",
    "POSSESSIVE_REPEAT": "a possessive repetition",
    "ATOMIC_GROUP": "an atomic group",
}


class OneOf(NamedTuple):
    letters: int  # the number of a set
    size: int = 1  # the places for letters that an expression has, with its repeats spelled out


class Marker(NamedTuple):
    """The place of an assertion. It is a letter at first, and is erased where that holds."""

    assertion: int  # its number
    size: int = 1


class InRow(NamedTuple):
    items: list["Expression"]
    size: int


class Either(NamedTuple):
    items: list["Expression"]
    size: int


class Repeat(NamedTuple):
    item: "Expression"
    least: int
    most: int | None
    size: int


Expression = OneOf | Marker | InRow | Either | Repeat


class Assertion(NamedTuple):
    """That a match of `body` starts at a place, or ends there; or that none does."""

    body: Expression
    looks_ahead: bool
    is_negated: bool


def refuse(construct: str) -> InputError:
    return InputError(f"the pattern has {construct}, which is not supported")


def too_deep() -> LimitError:
    return LimitError(f"the pattern nests more than {DEEPEST} deep, which is the limit")


class Translator:
    def __init__(self, is_text: bool) -> None:
        self.is_text = is_text
        self.sets: dict[tuple[Span, ...], int] = {}
        self.assertions: list[Assertion] = []  # each after those within it
        self._known: dict[Any, OneOf] = {}
        self._markers: dict[str, Marker] = {}

    def row(self, items: Any, flags: int, is_first: bool, is_last: bool, depth: int) -> Expression:
        """`is_first` and `is_last` say that no letter can come before it, and after it."""
        if depth > DEEPEST:
            raise too_deep()
        if flags & re.LOCALE:
            raise refuse("the flag LOCALE")
        solid = [at for at, (operation, _) in enumerate(items) if operation is not parser.AT]
        first, last = (solid[0], solid[-1]) if solid else (len(items), -1)
        parts = [
            self._item(item, flags, is_first and at <= first, is_last and at >= last, depth)
            for at, item in enumerate(items)
        ]
        return parts[0] if len(parts) == 1 else InRow(parts, sum(part.size for part in parts))

    def _item(
        self, parsed: Any, flags: int, is_first: bool, is_last: bool, depth: int
    ) -> Expression:
        operation, argument = parsed
        name = operation.name
        if name in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            return self._one_of(operation, tuple(argument) if name == "IN" else argument, flags)
        if name == "SUBPATTERN":
            _, added, removed, items = argument
            flags = (flags & ~_TYPE_FLAGS if added & _TYPE_FLAGS else flags) & ~removed | added
            return self.row(items, flags, is_first, is_last, depth + 1)
        if name in ("BRANCH", "FAILURE"):
            rows = argument[1] if name == "BRANCH" else []
            parts = [self.row(items, flags, is_first, is_last, depth + 1) for items in rows]
            return Either(parts, sum(part.size for part in parts))
        if name in ("MAX_REPEAT", "MIN_REPEAT"):
            least, most, items = argument
            item = self.row(items, flags, is_first and most <= 1, is_last and most <= 1, depth + 1)
            return _repeated(item, least, None if most is parser.MAXREPEAT else most)
        if name == "AT":
            name = argument.name
            if (is_first and "BEGINNING" in name) or (is_last and "END" in name):
                return InRow([], 0)
            return self._anchor(name, flags)
        if name in ("ASSERT", "ASSERT_NOT"):
            body = self.row(argument[1], flags, False, False, depth + 1)
            return self._marker(body, argument[0] > 0, name == "ASSERT_NOT")
        raise refuse(_REFUSED.get(name, f"the construct {name}"))

    def _one_of(self, operation: Any, argument: Any, flags: int) -> OneOf:
        key = operation, argument, flags, self.is_text
        if key not in self._known:
            self._known[key] = OneOf(self.sets.setdefault(spans_of(*key), len(self.sets)))
        return self._known[key]

    def _marker(self, body: Expression, looks_ahead: bool, is_negated: bool) -> Marker:
        assertion = Assertion(body, looks_ahead, is_negated)
        # Tuples of different classes can be equal, and their texts cannot.
        marker = self._markers.setdefault(repr(assertion), Marker(len(self.assertions)))
        if marker.assertion == len(self.assertions):
            self.assertions.append(assertion)
        return marker

    def _anchor(self, name: str, flags: int) -> Marker:
        """Each is an assertion about the letters beside it."""
        if name in ("AT_BOUNDARY", "AT_NON_BOUNDARY"):
            return self._boundary(name == "AT_NON_BOUNDARY", flags & _TYPE_FLAGS)
        if name not in ("AT_BEGINNING", "AT_BEGINNING_STRING", "AT_END", "AT_END_STRING"):
            raise refuse(f"the construct {name}")
        is_for_lines = not name.endswith("STRING")
        anything = self._one_of(parser.ANY, None, 0 if is_for_lines and flags & re.M else re.S)
        nothing_beside = self._marker(anything, "END" in name, True)
        if name != "AT_END" or flags & re.M:
            return nothing_beside
        line_end = Repeat(self._one_of(parser.LITERAL, ord("\n"), 0), 0, 1, 1)
        return self._marker(InRow([line_end, nothing_beside], 2), True, False)

    def _boundary(self, is_negated: bool, flags: int) -> Marker:
        letter = self._one_of(parser.IN, ((parser.CATEGORY, parser.CATEGORY_WORD),), flags)
        ways: list[Expression] = [
            InRow([self._marker(letter, False, starts), self._marker(letter, True, not starts)], 2)
            for starts in (True, False)
        ]
        if is_negated and not _NO_BOUNDARY_IN_NOTHING:
            ways.append(
                InRow([self._anchor(f"AT_{end}_STRING", 0) for end in ("BEGINNING", "END")], 2)
            )
        return self._marker(Either(ways, 2 * len(ways)), True, is_negated)


def _repeated(item: Expression, least: int, most: int | None) -> Expression:
    """A repeat of a repeat is one, if its counts leave no gap. That keeps subsets small."""
    if most == 0:
        return InRow([], 0)
    if isinstance(item, Repeat):
        reach = 0 if least == 0 else None if item.most is None else least * item.most
        if least == most or reach is None or (least + 1) * item.least <= reach + 1:
            most = None if most is None or item.most is None else most * item.most
            least *= item.least
            item = item.item
    return Repeat(item, least, most, item.size * (max(1, least) if most is None else most))
