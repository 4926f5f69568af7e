"""Timbuk: the sections Ops, Automaton, States, Final States and Transitions."""

from collections.abc import Iterator

from ..core.automaton import FTA
from ..core.names import backslash_quoted
from ._scanning import Dialect, Kind, ScanError
from .reading import Reading
from .writing import line, spelled, transition_lines

_BARE = r'(?!["*])(?:(?!->)[^\s(),:→])+(?<!-)'


def read(text: bytes) -> FTA:
    return read_sections(Reading(text, Dialect.TIMBUK))


def read_sections(reading: Reading) -> FTA:
    """The first three sections may be missing. In DFTA's form each ends with a full stop."""
    tokens = reading.tokens
    if tokens.keyword not in ("ops", "automaton", "states", "final"):
        if tokens.kind == Kind.END:
            raise ScanError("there is no automaton in this file", tokens.start)
        tokens.refuse("'Ops' (Timbuk), '@NTA' (.vtf) or 'Final States' (DFTA)")
    if _enter(reading, "ops"):
        while tokens.kind == Kind.NAME and not _ends_symbols(reading):
            reading.read_symbol()
        _leave(reading)
    if _enter(reading, "automaton"):
        if tokens.kind == Kind.NAME and not _starts_states(reading):
            reading.name = reading.take(Kind.NAME, "a name")
        _leave(reading)
    if _enter(reading, "states"):
        while tokens.kind == Kind.NAME and not _at_final_states(reading):
            _read_states(reading, are_final=False)
        reading.n_declared_states = len(reading.reader.states)
        _leave(reading)
    if not (_enter(reading, "final") and _enter(reading, "states")):
        tokens.refuse("'Final States'")
    while tokens.kind == Kind.NAME and not _at_transitions(reading):
        _read_states(reading, are_final=True)
    _leave(reading)
    if not _enter(reading, "transitions"):
        tokens.refuse("a final state or 'Transitions'")
    _leave(reading)
    reading.reader.read_transitions()
    return reading.automaton()


def _enter(reading: Reading, keyword: str) -> bool:
    found = reading.tokens.keyword == keyword
    if found:
        reading.tokens.next()
        reading.skip(Kind.COLON)
    return found


def _leave(reading: Reading) -> None:
    if reading.tokens.dialect == Dialect.DFTA:
        reading.take(Kind.DOT, "'.' at the end of the section")


def _ends_symbols(reading: Reading) -> bool:
    """A keyword is a symbol's name if a rank follows."""
    if reading.tokens.keyword not in ("automaton", "states", "final"):
        return False
    return reading.tokens.peek()[0] != Kind.COLON or not reading.tokens.peek(2)[1].isdecimal()


def _starts_states(reading: Reading) -> bool:
    """After 'Automaton', a keyword is the automaton's name if 'States' comes next."""
    return reading.tokens.keyword == "states" and reading.tokens.peek()[1] != "states"


def _at_final_states(reading: Reading) -> bool:
    return reading.tokens.keyword == "final" and reading.tokens.peek()[1] == "states"


def _at_transitions(reading: Reading) -> bool:
    return reading.tokens.keyword == "transitions" and reading.tokens.peek()[1] != "transitions"


def _read_states(reading: Reading, *, are_final: bool) -> None:
    if are_final and _at_final_states(reading):
        raise ScanError("'Final States' a second time", reading.tokens.start)
    reading.reader.read_states(are_final)


def arrow_pieces(symbol: str, rank: int, end: str = "\n") -> list[str]:
    if rank == 0:
        return [f"{symbol} -> ", end]
    return [f"{symbol}(", *[","] * (rank - 1), ") -> ", end]


def write(automaton: FTA) -> Iterator[bytes]:
    spelling = spelled(automaton, _BARE, backslash_quoted)
    yield (
        line("Ops", spelling.declarations)
        + f"\nAutomaton {spelling.name}\n"
        + line("States", spelling.states)
        + line("Final States", spelling.final)
        + "Transitions\n"
    ).encode()
    yield from transition_lines(automaton, spelling, arrow_pieces)
