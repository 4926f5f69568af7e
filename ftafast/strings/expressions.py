"""From Python's parse of a pattern to an expression of sets, sequences, choices and repeats."""

import re
from typing import Any, NamedTuple

from ..core.alphabets.letter_sets import Span
from ..errors import InputError, LimitError
from .characters import parser, spans_of

DEEPEST = 100
_TYPE_FLAGS = re.ASCII | re.UNICODE | re.LOCALE
_REFUSED = {
    "GROUPREF": "a back-reference",
    "GROUPREF_EXISTS": "a conditional",
    "POSSESSIVE_REPEAT": "a possessive repetition",
    "ATOMIC_GROUP": "an atomic group",
    "AT_BOUNDARY": r"a word boundary (\b)",
    "AT_NON_BOUNDARY": r"a word boundary (\B)",
    "AT_BEGINNING": "an anchor (^) that is not at its start",
    "AT_BEGINNING_STRING": r"an anchor (\A) that is not at its start",
    "AT_END": "an anchor ($) that is not at its end",
    "AT_END_STRING": r"an anchor (\Z) that is not at its end",
}


class OneOf(NamedTuple):
    letters: int  # the number of a set
    size: int = 1  # the places for letters that an expression has, with its repeats spelled out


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


Expression = OneOf | InRow | Either | Repeat


def refuse(construct: str) -> InputError:
    return InputError(f"the pattern has {construct}, which is not supported")


def too_deep() -> LimitError:
    return LimitError(f"the pattern nests more than {DEEPEST} deep, which is the limit")


class Translator:
    def __init__(self, is_text: bool) -> None:
        self.is_text = is_text
        self.sets: dict[tuple[Span, ...], int] = {}
        self._known: dict[Any, OneOf] = {}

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
            key = operation, tuple(argument) if name == "IN" else argument, flags, self.is_text
            if key not in self._known:
                self._known[key] = OneOf(self.sets.setdefault(spans_of(*key), len(self.sets)))
            return self._known[key]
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
        if name in ("ASSERT", "ASSERT_NOT"):
            raise refuse("a look-ahead" if argument[0] > 0 else "a look-behind")
        raise refuse(_REFUSED.get(name, f"the construct {name}"))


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
