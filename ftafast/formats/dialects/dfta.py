"""The DFTA tool's Prolog-like form: Timbuk's last two sections, with full stops.

What the form has no place for, the alphabet and the states, is written in `%@` lines. The tool
skips them as comments, and the tokenizer here reads them.
"""

from collections.abc import Iterator
from functools import partial

from ...core.automaton import FTA
from .._scanning import Feature, Kind, ScanError, Syntax, Tokens
from ..bare_names import settle_left_sides
from ..reading import Reading, Wishes
from ..writing import arrow_pieces, line, spelled, transition_lines
from .timbuk import read_automaton, read_symbols, refuse_stray

_SYNTAX = Syntax(
    "(),:.", "'", "%", Feature.ARROWS | Feature.DOUBLED_QUOTES | Feature.PROLOG_COMMENTS
)


def recognizes(text: bytes) -> bool:
    """By the full stop that ends its first section."""
    try:
        tokens = Tokens(text, _SYNTAX)
        if tokens.keyword == "ops":
            return b"%@" in text[: tokens.start]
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


def read(text: bytes, _: Wishes) -> list[Reading]:
    tokens = Tokens(text, _SYNTAX)
    declared = read_symbols(tokens, stops=True)
    reading = read_automaton(tokens, declared, stops=True)
    if tokens.kind != Kind.END:
        refuse_stray(tokens)
    settle_left_sides(reading, {name for name, rank in declared if rank == 0})
    return [reading]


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
