"""The .ba of RABIT and GOAL: initial states, then `letter,source->target`, then final states."""

import re
from collections.abc import Iterator

from ...core.alphabets.symbols import START
from ...core.automaton import FTA
from ...core.names import unused_name
from ...errors import InputError
from ...runtime.checks import shown
from .._scanning import ScanError, read_ba_lines
from ..reading import Reading, without_tokens
from ..writing import string_form, transition_lines

_LETTER = r"""(?![\["'%#@/;])(?:(?!->)[^\s,()])+"""
_FIRST_MOVE = re.compile(rf"[ \t]*{_LETTER}[ \t]*,[^\r\n]*->".encode()).match
_OTHER_FORMATS = re.compile(rb"(?im)^\s*(?:[%@#]|(?:ops|automaton|final|transitions)\b)").search
_IS_LETTER = re.compile(_LETTER).fullmatch
_IS_STATE = re.compile(r"(?!(?i:ops|automaton|final|transitions)\b|.*->)[\w\[](?:.*\S)?").fullmatch


def recognizes(text: bytes) -> bool:
    arrow = text.find(b"->")
    start = max(text.rfind(b"\n", 0, arrow), text.rfind(b"\r", 0, arrow)) + 1
    return arrow > 0 and bool(_FIRST_MOVE(text, start)) and not _OTHER_FORMATS(text, 0, start)


def read(text: bytes) -> list[Reading]:
    reading = without_tokens(text)
    read_ba_lines(reading.collected, START)
    if reading.collected.n_rules == 0:
        raise ScanError("a .ba file needs a transition, to part its initial and final states", 0)
    return [reading]


def write(automaton: FTA) -> Iterator[bytes]:
    """An empty list of states means something else, so a spare state fills it."""
    form = string_form(automaton, "a .ba file", _letter, _is_state)
    if not form.letters:
        raise InputError("a .ba file cannot hold an automaton without letters")
    spare, other = (unused_name(name, form.spelling.states) for name in ("unused", "unreached"))
    yield "".join(f"{state}\n" for state in form.initial or [spare]).encode()
    yield from transition_lines(
        automaton, form.spelling, lambda letter, _: [f"{letter},", "->", "\n"], symbols=form.letters
    )
    yield "".join(f"{letter},{spare}->{spare}\n" for letter in form.unused_letters).encode()
    yield "".join(f"{state}\n" for state in form.spelling.final or [other]).encode()


def _is_state(name: str) -> bool:
    return (
        bool(_IS_STATE(name))
        and name.count("[") == name.count("]")
        and ("," not in name or name[0] == "[")
    )


def _letter(name: str) -> str:
    if not (_IS_LETTER(name) and name.isprintable()) or "[" in name or "]" in name:
        raise InputError(f"a .ba file cannot hold the letter {shown(name)}")
    return name
