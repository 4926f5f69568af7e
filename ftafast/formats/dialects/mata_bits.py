"""The transitions of Mata's `@NFA-bits`: `p formula q`, over the variables a0, a1, ..."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from ..._kernels.base import check_interrupt, require_memory
from ...core.alphabet import Name
from ...core.letter_sets import MOST_VARIABLES, Formula, Ranges, is_set, table_of
from ...core.partition import cut_tables
from .._scanning import ScanError

HIGHEST_VARIABLE = 62
_TOKEN = re.compile(rb"[()!&|]|[^\s()!&|]+").findall
_VARIABLE = re.compile(rb"[^\W\d]+(0|[1-9]\d{0,3})").fullmatch
_CONSTANTS = {b"\\true": True, b"true": True, b"\\false": False, b"false": False}
_MARKS = frozenset([b"(", b")", b"!", b"&", b"|", *_CONSTANTS])
_N_CHARACTERS = 0x110000

Place = int  # in the file


def classes_of(
    formulas: dict[bytes, Place], declared: dict[bytes, Place], kind: str | None
) -> tuple[list[Name], list[list[int]]]:
    """The classes of letters, and those of each formula. `kind` is what %Letters says."""
    tokens = [_TOKEN(text) for text in formulas]
    found = dict(declared)
    for own, at in zip(tokens, formulas.values(), strict=True):
        found |= dict.fromkeys(set(own) - _MARKS - found.keys(), at)
    bits = _bits_of(found)
    variables = tuple(sorted(bits.values()))
    require_memory((len(formulas) + 2 * len(variables) << len(variables)) // 7)
    everything, columns = _columns(len(variables))
    values = {name: columns[variables.index(bit)] for name, bit in bits.items()}
    values |= {name: everything * value for name, value in _CONSTANTS.items()}
    tables = [
        _evaluated(own, values, everything, at)
        for own, at in zip(tokens, formulas.values(), strict=True)
    ]
    classes, parts = cut_tables(tables if kind else [*tables, everything])
    names: list[Any] = [Formula(variables, table) for table in classes]
    if kind:
        if kind == "characters" and any(name.spans[-1][1] > _N_CHARACTERS for name in names):
            raise ScanError("a formula holds numbers that are no characters", 0)
        names = [Ranges.of(name.spans, kind == "characters") for name in names]
    return names, parts[: len(tables)]


def _bits_of(names: dict[bytes, Place]) -> dict[bytes, int]:
    bits: dict[int, bytes] = {}
    for name, at in sorted(names.items(), key=lambda item: item[::-1]):
        text, match = name.decode()[:60], _VARIABLE(name)
        if not match or int(match[1]) > HIGHEST_VARIABLE:
            cause = f"a variable is named by its bit, as a0 to a{HIGHEST_VARIABLE} are"
            raise ScanError(f"{cause}; {text!r} is none", at)
        if bits.setdefault(int(match[1]), name) != name:
            raise ScanError(f"{text!r} and {bits[int(match[1])].decode()!r} name the same bit", at)
        if len(bits) > MOST_VARIABLES:
            raise ScanError(f"more than {MOST_VARIABLES} variables, which is the limit", at)
    return {name: bit for bit, name in bits.items()}


@lru_cache(maxsize=2)
def _columns(count: int) -> tuple[int, list[int]]:
    """The truth tables of `true`, and of each variable."""
    columns: list[int] = []
    for at in range(count):
        columns = [column | column << (1 << at) for column in columns]
        columns.append((1 << (1 << at)) - 1 << (1 << at))
    return (1 << (1 << count)) - 1, columns


def _evaluated(tokens: list[bytes], values: dict[bytes, int], everything: int, at: Place) -> int:
    """Without recursion. An open bracket keeps its alternatives so far and its last conjunction."""
    outer: list[tuple[int, int, bool]] = []
    either, both, is_negated, wants_value = 0, everything, False, True
    check_interrupt()
    for token in tokens:
        if wants_value and token in values:
            value = values[token]
        elif not wants_value and token == b")" and outer:
            value = either | both
            either, both, is_negated = outer.pop()
        else:
            if token == (b"!" if wants_value else b"|"):
                is_negated = wants_value and not is_negated
                either, both = (either, both) if wants_value else (either | both, everything)
            elif wants_value and token == b"(":
                outer.append((either, both, is_negated))
                either, both, is_negated = 0, everything, False
            elif wants_value or token != b"&":
                raise ScanError(f"this formula has a stray {token.decode()[:60]!r}", at)
            wants_value = True
            continue
        both = both ^ both & value if is_negated else both & value
        is_negated = wants_value = False
    if outer or wants_value:
        raise ScanError("this formula is not complete", at)
    return either | both


def as_formulas(letters: Iterable[Name]) -> tuple[list[Formula], str | None] | None:
    """With what %Letters is to say. None if they are not all of one kind, or need too many bits."""
    names: list[Any] = list(letters)
    if all(isinstance(name, Formula) for name in names):
        return names, None
    sets = [name if is_set(name) else Ranges([(name, name)]) for name in names]
    if len({name.is_text for name in sets}) > 1 or any(_is_no_code(name) for name in names):
        return None
    width = max(1, max(name.spans[-1][1] - 1 for name in sets).bit_length())
    if width > MOST_VARIABLES:
        return None
    formulas = [Formula(tuple(range(width)), table_of(name.spans)) for name in sets]
    return formulas, "characters" if sets[0].is_text else "numbers"


def _is_no_code(name: Name) -> bool:
    return len(name) != 1 if isinstance(name, str) else isinstance(name, int) and name < 0


_KEY_OR_END = re.compile(rb"(?:\A|[\r\n])[ \t]*[%@]").search
_STATE = rb"""("(?:[^"\\\r\n]|\\.)*"|[^\s()!&|"#]+)"""
_LINE = re.compile(rb"[^\r\n]+").finditer
_RULE = re.compile(
    rb"[ \t]*%b[ \t]*([^\"#]*[^\s&\"#])(?:(?<=\))|[ \t&])[ \t&]*%b[ \t]*(?:#.*)?" % (_STATE, _STATE)
).fullmatch


def rules_from(text: bytes, start: int) -> tuple[int, Iterator[tuple[bytes, bytes, bytes, Place]]]:
    """Where the lines of transitions end, and the source, formula, target and place of each."""
    key = _KEY_OR_END(text, start + 1)
    end = key.start() if key else len(text)

    def rules() -> Iterator[tuple[bytes, bytes, bytes, Place]]:
        joined = re.sub(rb"\\[ \t]*\r?\n", lambda joint: b" " * len(joint[0]), text[start:end])
        for line in _LINE(joined):
            words = line[0].split(None, 1)
            formula, _, target = words[-1].rpartition(b" ") if words else (b"", b"", b"")
            is_plain = target.isalnum() and formula[-1:] == b")" and b"#" not in formula
            if is_plain and words[0].isalnum():  # as nearly all are, and far faster
                yield words[0], formula, target, start + line.start()
            elif rule := _RULE(line[0]):
                yield rule[1], rule[2], rule[3], start + line.start()
            elif words and not words[0].startswith(b"#"):
                raise ScanError("expected a state, a formula and a state", start + line.start())

    return end, rules()
