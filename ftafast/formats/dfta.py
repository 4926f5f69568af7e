"""DFTA's Prolog-like form: Timbuk's last two sections, with full stops.

What the form has no place for, the alphabet and the states, is written in `%@` lines. DFTA skips
them as comments, and the tokenizer here reads them.
"""

from collections.abc import Iterator
from functools import partial

from ..core.automaton import FTA
from ._scanning import Dialect, Kind, ScanError, Tokens
from .reading import Reading
from .timbuk import arrow_pieces, read_sections
from .writing import line, spelled, transition_lines


def recognizes(text: bytes) -> bool:
    """By a comment of its own at the start, or by the full stop that ends its first section."""
    if Tokens(text, Dialect.TIMBUK).text.startswith(("%", "/*")):
        return True
    try:
        tokens = Tokens(text, Dialect.DFTA)
        if tokens.keyword != "final":
            return False
        while (
            tokens.kind in (Kind.NAME, Kind.COMMA, Kind.COLON) and tokens.keyword != "transitions"
        ):
            tokens.next()
        return tokens.kind == Kind.DOT and (
            tokens.peek()[0] == Kind.END or tokens.peek()[1] == "transitions"
        )
    except ScanError:
        return False


def read(text: bytes) -> FTA:
    return read_sections(Reading(text, Dialect.DFTA))


def write(automaton: FTA) -> Iterator[bytes]:
    spelling = spelled(automaton, r"[A-Za-z][A-Za-z0-9_]*", _quoted)
    yield (
        line("%@ Ops", spelling.declarations, ".")
        + f"%@ Automaton {spelling.name}.\n"
        + line("%@ States", spelling.states, ".")
        + line("Final States", spelling.final, ".")
        + "Transitions.\n"
    ).encode()
    yield from transition_lines(automaton, spelling, partial(arrow_pieces, end=".\n"))


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"
