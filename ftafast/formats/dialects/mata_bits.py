"""The transitions of Mata's `@NFA-bits`: `p formula q`, over variables such as a0, a1, …"""

import re
from collections.abc import Iterable
from functools import lru_cache
from string import digits
from typing import Any

from ..._kernels.base import check_interrupt, require_memory
from ...core.alphabets.letter_sets import (
    BYTES_PER_SPAN,
    MOST_VARIABLES,
    Formula,
    Ranges,
    is_set,
    name_of,
    table_of,
    variable,
)
from ...core.alphabets.partition import cut_tables
from ...core.alphabets.symbols import Name
from .._scanning import ScanError

HIGHEST_VARIABLE = 62
_TOKEN = re.compile(r"[()!&|]|[^\s()!&|]+").findall
_JOINT = re.compile(r"\\(?=\s)")
_IS_VARIABLE = re.compile(r"[^\W\d][\w.\[\]]*").fullmatch
_NUMBERED = re.compile(r"[^\W\d]+(0|[1-9]\d{0,3})", re.ASCII).fullmatch
_CONSTANTS = {"\\true": True, "true": True, "\\false": False, "false": False}
_MARKS = frozenset(["(", ")", "!", "&", "|", *_CONSTANTS])
_N_CHARACTERS = 0x110000
_BYTES_PER_CHARACTER = 16  # of a formula, once that is a list of tokens

Place = int  # in the file


def classes_of(
    formulas: dict[str, Place], declared: dict[str, Place], kind: str | None
) -> tuple[list[Name], list[list[int]]]:
    """The classes of letters, and those of each formula. `kind` is what %Letters says."""
    require_memory(_BYTES_PER_CHARACTER * sum(map(len, formulas)))
    tokens = [_TOKEN(_JOINT.sub("", text)) for text in formulas]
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
        n_ends = sum((table ^ table << 1).bit_count() for table in classes)
        require_memory(BYTES_PER_SPAN * n_ends // 2)
        if kind == "characters" and any(name.spans[-1][1] > _N_CHARACTERS for name in names):
            raise ScanError("a formula holds numbers that are no characters", 0)
        names = [Ranges.of(name.spans, kind == "characters") for name in names]
    return names, parts[: len(tables)]


def _bits_of(names: dict[str, Place]) -> dict[str, int]:
    """A name that ends in a number has that bit. The others take the free ones, in their order."""
    if len(names) > MOST_VARIABLES:
        at = sorted(names.values())[MOST_VARIABLES]
        raise ScanError(f"more than {MOST_VARIABLES} variables, which is the limit", at)
    bits: dict[int, str] = {}
    others = []
    for name in sorted(names, key=lambda name: (not re.fullmatch(r"a\d+", name), name)):
        if not _IS_VARIABLE(name):
            raise ScanError(f"{name[:60]!r} is no name for a variable", names[name])
        match = _NUMBERED(name)
        if (
            not match
            or int(match[1]) > HIGHEST_VARIABLE
            or bits.setdefault(int(match[1]), name) != name
        ):
            others.append(name)
    free = [bit for bit in range(HIGHEST_VARIABLE) if bit not in bits]
    bits.update(zip(free, others, strict=False))
    return {name: variable(bit, name) for bit, name in bits.items()}


def like_variables(states: list[str], classes: list[Name]) -> list[str]:
    """The states whose names are those of variables, or differ from one only in their number."""
    formulas = [each for each in classes[:1] if isinstance(each, Formula)]
    stems = {name_of(bit).rstrip(digits) for each in formulas for bit in each.variables}
    alike = [state for state in states if state.rstrip(digits) in stems]
    return alike if len(alike) < len(states) else []


@lru_cache(maxsize=2)
def _columns(count: int) -> tuple[int, list[int]]:
    """The truth tables of `true`, and of each variable."""
    columns: list[int] = []
    for at in range(count):
        columns = [column | column << (1 << at) for column in columns]
        columns.append((1 << (1 << at)) - 1 << (1 << at))
    return (1 << (1 << count)) - 1, columns


def _evaluated(tokens: list[str], values: dict[str, int], everything: int, at: Place) -> int:
    """A formula's truth table. An open bracket keeps its alternatives and its last conjunction."""
    outer: list[tuple[int, int, bool]] = []
    either, both, is_negated, wants_value = 0, everything, False, True
    check_interrupt()
    for token in tokens:
        if wants_value and token in values:
            value = values[token]
        elif not wants_value and token == ")" and outer:
            value = either | both
            either, both, is_negated = outer.pop()
        else:
            if token == ("!" if wants_value else "|"):
                is_negated = wants_value and not is_negated
                either, both = (either, both) if wants_value else (either | both, everything)
            elif wants_value and token == "(":
                outer.append((either, both, is_negated))
                either, both, is_negated = 0, everything, False
            elif wants_value or token != "&":
                raise ScanError(f"this formula has a stray {token[:60]!r}", at)
            wants_value = True
            continue
        both = both ^ both & value if is_negated else both & value
        is_negated = wants_value = False
    if outer or wants_value:
        raise ScanError("this formula is not complete", at)
    return either | both


def as_formulas(letters: Iterable[Name]) -> tuple[list[Formula], str | None] | None:
    """Letters as formulas, and what %Letters is to say. None for mixed kinds, or too many bits."""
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
