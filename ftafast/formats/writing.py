"""What the writers share: spelling names so that they read back, and formatting transitions."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..core.automaton import FTA
from ..core.listing import blocks
from ..core.names import writable
from ..errors import InputError
from ..runtime.checks import shown
from ..runtime.limits import budget
from ._scanning import Names
from .reading import IS_NUMBERED_STATE, NUMBERED

KEYWORDS = frozenset({"ops", "automaton", "states", "final", "transitions"})


class Spelling(NamedTuple):
    """An automaton's names as they stand in a file."""

    name: str
    symbols: list[str]
    states: list[str]
    declarations: list[str]
    final: list[str]


def spelled(automaton: FTA, bare: str, quoted: Callable[[str], str]) -> Spelling:
    """Names that match `bare` stand as they are, and others in quotes."""
    is_bare = re.compile(bare).fullmatch

    def spell(name: str) -> str:
        plain = is_bare(name) and name.isprintable() and name.lower() not in KEYWORDS
        return name if plain else quoted(writable(name))

    symbols = [spell(name) for name, _ in automaton.alphabet]
    numbered = any(isinstance(state, int) for state in automaton.states)
    if isinstance(automaton.states, range):
        states = [f"q{state}" for state in automaton.states]
    else:
        states = [spell(_state_name(state, numbered)) for state in automaton.states]
    return Spelling(
        NUMBERED if numbered else "A",
        symbols,
        states,
        [f"{name}:{rank}" for name, (_, rank) in zip(symbols, automaton.alphabet, strict=True)],
        [states[number] for number in automaton._diagram.final_states()],
    )


def _state_name(state: int | str, numbered: bool) -> str:
    if isinstance(state, int):
        if abs(state) >= 10**100:
            raise InputError(f"the state {shown(state)} cannot be written: it is too long")
        return f"q{state}"
    if numbered and IS_NUMBERED_STATE(state):
        raise InputError(
            f"the state {shown(state)} cannot be written beside states that are whole numbers, "
            "since those are written so"
        )
    return state


def line(keyword: str, words: Iterable[str], end: str = "") -> str:
    return " ".join([keyword, *words]) + end + "\n"


def transition_lines(
    automaton: FTA,
    spelling: Spelling,
    pieces: Callable[[str, int], list[str]],
    *,
    target_first: bool = False,
) -> Iterator[bytes]:
    """`pieces(symbol, rank)` gives the text around and between a line's states."""
    names = budget().run(Names, spelling.states)
    for symbol, block in blocks(automaton._diagram, range(len(automaton.alphabet))):
        rank = automaton.alphabet[symbol][1]
        glue = pieces(spelling.symbols[symbol], rank)
        yield budget().run(names.lines, block, rank, glue, target_first)
