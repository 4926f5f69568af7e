"""VATA's .vtf: `@NTA`, keys such as `%Root`, and one transition a line, its target first."""

import re
from collections.abc import Iterator

from ..core.automaton import FTA
from ..core.names import backslash_quoted
from ._scanning import Dialect, Kind, ScanError, Tokens
from .reading import Reading
from .writing import line, spelled, transition_lines

_BARE = r'(?!["%@])[^\s(),:#]+'
_KEYS = ("%name", "%alphabet", "%states", "%root", "%final", "%transitions")
_TRANSITIONS_KEY = re.compile(rb"(?i)%transitions")


def recognizes(text: bytes) -> bool:
    """By its first word after any `#` comments."""
    first = Tokens(text, Dialect.TIMBUK).text
    return first.startswith(("@", "#"))


def read(text: bytes) -> FTA:
    reading = Reading(text, Dialect.VTF)
    tokens = reading.tokens
    _skip_line_ends(reading)
    if tokens.keyword != "@nta":
        tokens.refuse("'@NTA' ('#' starts a comment in .vtf only; Timbuk's are '(* ... *)')")
    tokens.next()
    # Only where %Transitions marks their end can the values of a key go on over several lines.
    spans_lines = _has_transitions_key(text)
    keys = set()
    while _skip_line_ends(reading) != Kind.END:
        if not _is_key(tokens):
            reading.reader.read_transitions()
            continue
        key = tokens.keyword
        if key.startswith("@"):
            raise ScanError(
                "a second section starts here; a file holds one automaton", tokens.start
            )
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
    return reading.automaton()


def _skip_line_ends(reading: Reading) -> Kind:
    while reading.skip(Kind.LINE_END):
        pass
    return reading.tokens.kind


def _is_key(tokens: Tokens) -> bool:
    return tokens.keyword.startswith(("%", "@"))


def _has_transitions_key(text: bytes) -> bool:
    return _TRANSITIONS_KEY.search(text) is not None and Tokens(text, Dialect.VTF).finds(
        b"%transitions"
    )


def _read_values(reading: Reading, key: str, spans_lines: bool) -> None:
    tokens = reading.tokens
    while True:
        kind = _skip_line_ends(reading) if spans_lines else tokens.kind
        if kind in (Kind.END, Kind.LINE_END) or _is_key(tokens):
            return
        if key == "%name":
            reading.name = reading.take(Kind.NAME, "a name")
        elif key == "%alphabet":
            reading.read_symbol()
        else:
            reading.reader.read_states(are_final=key != "%states")
            if key == "%states":
                reading.n_declared_states = len(reading.reader.states)


def _refuse_cut_transition(reading: Reading) -> None:
    """Parentheses are optional, so `q f (p p)` cut after the `f` would pass for a leaf."""
    end = len(reading.tokens.data)
    if reading.reader.bare_end != end:
        return
    name, rank, at = reading.reader.symbols()[-1]
    is_new = reading.reader.last_symbol_at == at and (name, rank) not in reading.declared_symbols
    if is_new and (reading.declared_symbols or reading.reader.saw_parentheses):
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
