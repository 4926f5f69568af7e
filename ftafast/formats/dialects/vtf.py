"""VATA's .vtf: `@NTA`, keys such as `%Root`, and one transition a line, its target first."""

import re
from collections.abc import Iterator

from ...core.automaton import FTA
from ...core.names import backslash_quoted
from .._scanning import Feature, Kind, ScanError, Syntax, Tokens, read_states, read_vtf_rules
from ..reading import Reading, Wishes, read_declaration, skip_line_ends, take
from ..writing import line, spelled, transition_lines

_SYNTAX = Syntax("(),:", '"', "#", Feature.LINES | Feature.BACKSLASH_ESCAPES)
_BARE = r'(?!["%@])[^\s(),:#]+'
_KEYS = ("%name", "%alphabet", "%states", "%root", "%final", "%transitions")
_TRANSITIONS_KEY = re.compile(rb"(?i)%transitions")


def read(text: bytes, _: Wishes) -> list[Reading]:
    tokens = Tokens(text, _SYNTAX)
    # Only where %Transitions marks their end can the values of a key go on over several lines.
    spans_lines = bool(_TRANSITIONS_KEY.search(text)) and tokens.finds(b"%transitions")
    tokens.seek(0)
    readings = []
    while skip_line_ends(tokens) != Kind.END:
        if tokens.keyword != "@nta":
            tokens.refuse("'@NTA'")
        readings.append(_read_section(tokens, spans_lines))
    return readings


def _read_section(tokens: Tokens, spans_lines: bool) -> Reading:
    reading, keys = Reading(tokens), set()
    tokens.next()
    while skip_line_ends(tokens) != Kind.END and not (key := tokens.keyword).startswith("@"):
        if not key.startswith("%"):
            read_vtf_rules(reading.collected)
            continue
        if key not in _KEYS:
            tokens.refuse("%Name, %Alphabet, %States, %Root or %Transitions")
        keys.add(key)
        tokens.next()
        if key == "%transitions":
            spans_lines = False
        else:
            _read_values(reading, key, spans_lines)
    if not keys & {"%root", "%final"}:
        tokens.refuse("%Root with the final states")
    _refuse_cut_transition(reading)
    return reading


def _read_values(reading: Reading, key: str, spans_lines: bool) -> None:
    tokens = reading.tokens
    while True:
        kind = skip_line_ends(tokens) if spans_lines else tokens.kind
        if kind in (Kind.END, Kind.LINE_END) or tokens.keyword.startswith(("%", "@")):
            return
        if key == "%name":
            reading.name = take(tokens, Kind.NAME, "a name")
        elif key == "%alphabet":
            read_declaration(tokens, reading.declared_symbols, needs_rank=False)
        else:
            read_states(reading.collected, key != "%states")
            if key == "%states":
                reading.end_declarations()


def _refuse_cut_transition(reading: Reading) -> None:
    """Parentheses are optional, so `q f (p p)` cut after the `f` would pass for a leaf."""
    collected, end = reading.collected, len(reading.tokens.data)
    if collected.bare_end != end:
        return
    name, rank, at, _ = collected.symbols()[-1]
    is_new = collected.last_symbol_at == at and (name, rank) not in reading.declared_symbols
    if is_new and (reading.declared_symbols or collected.saw_parentheses):
        raise ScanError("the file ends within a transition; is it cut off?", end)


def _pieces(symbol: str, rank: int) -> list[str]:
    if rank == 0:
        return ["", f" {symbol} ( )\n"]
    return ["", f" {symbol} ( ", *[" "] * (rank - 1), " )\n"]


def write(automaton: FTA) -> Iterator[bytes]:
    spelling = spelled(automaton, _BARE, backslash_quoted)
    yield (
        f"@NTA\n%Name {spelling.name}\n"
        + line("%Alphabet", spelling.declarations)
        + line("%States", spelling.states)
        + line("%Root", spelling.final)
        + "\n"
    ).encode()
    yield from transition_lines(automaton, spelling, _pieces, target_first=True)
