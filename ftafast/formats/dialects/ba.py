"""The .ba of RABIT and GOAL: initial states, then `letter,source->target`, then final states."""

import re
from collections.abc import Iterator

from ...core.alphabets.symbols import START
from ...core.automaton import FTA
from ...core.names import unused_name
from ...errors import InputError
from ...runtime.checks import shown
from .._scanning import ScanError, read_ba_lines
from ..reading import Ambiguity, Reading, Wishes, without_tokens
from ..writing import string_form, transition_lines, with_one_start

_LETTER = r"""(?![\["'%#@/;])(?:(?!->)[^\s,()])+"""
_LINE_END = re.compile(rb"[\r\n]|\Z").search
_SPARE_STATES = ("unused", "unreached")
_MOVE = re.compile(
    rf"[ \t]*(?:{_LETTER}|\[[^\s,\]]*\])(?:[ \t]+(?:(?!->)[^\s,()])+)*[ \t]*,[^\r\n]*->".encode()
).match
_OTHER_FORMATS = re.compile(
    rb"(?i)(?<![^\r\n])[ \t]*(?:[@#]|(?:ops|automaton|final|transitions)\b(?![^\s,]*[ \t]*,))"
).search
_IS_LETTER = re.compile(_LETTER).fullmatch
_IS_STATE = re.compile(r"(?!(?i:ops|automaton|final|transitions)\b)[\w\[](?:.*\S)?").fullmatch
_SPLITS_IN_RABIT = re.compile("[,>-]").search
_ODD_SPACES = r"[^\S\0-\x7f]|[\u200b\ufeff]"
_AROUND_NAMES = re.compile(
    rf"(?<![^\r\n,> \t])(?:{_ODD_SPACES})+|(?<!{_ODD_SPACES})(?:{_ODD_SPACES})+(?![^\r\n, \t-])"
)


def recognizes(text: bytes) -> bool:
    """By the first line with an arrow that is no comment, and by the lines before it."""
    end = 0
    while (arrow := text.find(b"->", end)) >= 0:
        start = max(text.rfind(b"\n", end, arrow), text.rfind(b"\r", end, arrow)) + 1
        head = _with_plain_spaces(text[start : arrow + 2])
        if not head.lstrip().startswith(b"%"):
            return bool(_MOVE(head)) and not _OTHER_FORMATS(text, 0, arrow)
        end = _LINE_END(text, arrow).start()  # type: ignore[union-attr]
    return False


def _with_plain_spaces(text: bytes) -> bytes:
    """A no-break space or its like beside a name is a blank. Offsets stay as they are."""
    if text.isascii():
        return text
    decoded = text.decode(errors="surrogateescape")
    plain = _AROUND_NAMES.sub(lambda spaces: " " * len(spaces[0].encode()), decoded)
    return plain.encode(errors="surrogateescape")


def read(text: bytes, _: Wishes) -> list[Reading]:
    reading = without_tokens(_with_plain_spaces(text))
    reading.on_strings, reading.spare_states = True, _SPARE_STATES
    read_ba_lines(reading.collected, START)
    if reading.collected.n_rules == 0:
        raise ScanError("a .ba file needs a transition, to part its initial and final states", 0)
    _refuse_more_than_a_name(reading)
    return [reading]


def _refuse_more_than_a_name(reading: Reading) -> None:
    """RABIT takes a list or a remark for a part of a name, which leaves some state alone."""
    collected = reading.collected
    lone_states = collected.lone_states(True)[:10]
    names = collected.states.to_list() if lone_states else []
    for state, _ in lone_states:
        lone, listed = names[state], re.split(r"\s*,\s*", names[state])
        if len(listed) > 1 and all(collected.states.find(name) >= 0 for name in listed):
            raise Ambiguity("put each state on a line of its own", collected.place_of(state))
        for other, name in enumerate(names):
            if name.startswith((f"{lone} # ", f"{lone} % ")):
                cause = "a remark needs a line of its own, with % in front"
                raise Ambiguity(cause, collected.place_of(other))


def write(automaton: FTA) -> Iterator[bytes]:
    """An empty list of states means something else, so a spare state fills it."""
    automaton = with_one_start(automaton, "a .ba file")  # since RABIT reads no more
    form = string_form(automaton, "a .ba file", _letter, _is_state)
    if not form.letters:
        raise InputError("a .ba file cannot hold an automaton without letters")
    spare, other = (unused_name(name, form.spelling.states) for name in _SPARE_STATES)
    yield f"{form.initial[0]}\n".encode()
    yield from transition_lines(
        automaton, form.spelling, lambda letter, _: [f"{letter},", "->", "\n"], symbols=form.letters
    )
    yield "".join(f"{letter},{spare}->{spare}\n" for letter in form.unused_letters).encode()
    if not form.spelling.final:  # or the initial state may be in no transition, as by a slip
        yield f"{form.spelling.symbols[form.letters[0]]},{form.initial[0]}->{spare}\n".encode()
    yield "".join(f"{state}\n" for state in form.spelling.final or [other]).encode()


def _is_state(name: str) -> bool:
    is_balanced = name.count("[") == name.count("]")
    return bool(_IS_STATE(name)) and is_balanced and not _SPLITS_IN_RABIT(name)


def _letter(name: str) -> str:
    if not (_IS_LETTER(name) and name.isprintable()) or "[" in name or "]" in name:
        raise InputError(f"a .ba file cannot hold the letter {shown(name)}")
    if _SPLITS_IN_RABIT(name):
        raise InputError(
            f"RABIT would misread the letter {shown(name)}, since it splits lines at - and >; "
            "Mata's format (.mata) holds it"
        )
    return name
