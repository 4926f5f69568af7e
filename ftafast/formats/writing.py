"""What the writers share: spelling names so that they read back, and formatting transitions."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from .._kernels.diagram import Diagram, Rules, reachable_part
from .._kernels.language import with_state_labels
from ..core.alphabets.symbols import START, leaf_of_strings, numbers_in, ranks_of, sorted_symbols
from ..core.automaton import FTA
from ..core.listing import blocks, initial_states
from ..core.names import distinct_texts, unused_name, writable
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


def spelled(
    automaton: FTA,
    bare: str,
    quoted: Callable[[str], str],
    *,
    may_rename_states: bool = False,
    texts: Mapping[Any, str] | None = None,
) -> Spelling:
    """Names that match `bare` stand as they are, and others in quotes.

    `texts`, if given, has the text of each symbol that is wanted.
    """
    is_bare = re.compile(bare).fullmatch

    def spell(name: str) -> str:
        plain = is_bare(name) and name.isprintable() and name.lower() not in KEYWORDS
        return name if plain else quoted(writable(name))

    if texts is None:
        texts = distinct_texts(name for name, _ in automaton.alphabet)
    symbols = [spell(texts[name]) if name in texts else "" for name, _ in automaton.alphabet]
    numbered = any(type(state) is int for state in automaton.states)
    states = None
    if not isinstance(automaton.states, range):
        try:
            states = [spell(text) for text in _state_texts(automaton, numbered)]
        except InputError:
            if not may_rename_states:
                raise
    if states is None:
        states = [f"q{number}" for number in range(automaton.n_states)]
    return Spelling(
        NUMBERED if numbered else "A",
        symbols,
        states,
        [f"{name}:{rank}" for name, (_, rank) in zip(symbols, automaton.alphabet, strict=True)],
        [states[number] for number in automaton._diagram.final_states()],
    )


class StringForm(NamedTuple):
    """A string automaton's names, for a format without quotes or a leaf symbol."""

    spelling: Spelling
    letters: list[int]  # their numbers
    unused_letters: list[str]
    initial: list[str]


def with_one_start(automaton: FTA, what: str, *, as_state_0: bool = False) -> FTA:
    """A string automaton for the same words, with one initial state."""
    leaf = leaf_of_strings(automaton.alphabet, what)
    initial = initial_states(automaton._diagram, leaf)
    if len(initial) != 1:
        automaton = _with_a_new_start(automaton, leaf, set(initial))
    elif as_state_0 and initial != [0]:
        labels = array("i", range(automaton.n_states))
        labels[0], labels[initial[0]] = initial[0], 0
        swapped = budget().run(with_state_labels, automaton._diagram, labels)
        automaton = FTA._of(swapped, automaton.alphabet)
    return automaton


def _with_a_new_start(automaton: FTA, leaf: int | None, initial: set[int]) -> FTA:
    """It is state 0, and has a copy of each transition from an initial state."""
    old, letters = automaton._diagram, [symbol for symbol in automaton.alphabet if symbol[1]]
    alphabet = automaton.alphabet if leaf is not None else sorted_symbols([*letters, (START, 0)])
    places = numbers_in(alphabet, automaton.alphabet)
    final = [state + 1 for state in old.final_states()]
    final += [0] * any(state - 1 in initial for state in final)

    def diagram() -> Diagram:
        rules = Rules(old.n_states + 1, ranks_of(alphabet), array("i", final))
        rules.extend(array("i", [[rank for _, rank in alphabet].index(0), 0]))
        for symbol, block in blocks(old, (at for at in range(len(places)) if at != leaf)):
            pairs = zip(block[::2], block[1::2], strict=True)
            moves = [(source + 1, target + 1) for source, target in pairs]
            moves += [(0, target) for source, target in moves if source - 1 in initial]
            rules.extend(array("i", [n for move in moves for n in (places[symbol], *move)]))
        return rules.to_diagram()

    states = (unused_name("initial", automaton.states), *automaton.states)
    return FTA._of(budget().run(diagram), alphabet, states)


def string_form(
    automaton: FTA, what: str, letter: Callable[[str], str], is_state: Callable[[str], bool]
) -> StringForm:
    """The states become their numbers unless all their names will do."""
    leaf = leaf_of_strings(automaton.alphabet, what)
    letters = [at for at in range(len(automaton.alphabet)) if at != leaf]
    texts = distinct_texts(name for name, rank in automaton.alphabet if rank)
    symbols = [letter(texts[name]) if rank else "" for name, rank in automaton.alphabet]
    states = list(distinct_texts(automaton.states).values())
    if not all(name.isprintable() and is_state(name) for name in states):
        states = list(map(str, range(automaton.n_states)))
    initial = initial_states(automaton._diagram, leaf)
    # A final state that no tree reaches says nothing, and a reader may take it for a slip.
    reached = set(budget().run(reachable_part, automaton._diagram)[1])
    final = [states[number] for number in automaton._diagram.final_states() if number in reached]
    counts = automaton._transition_counts()
    return StringForm(
        Spelling("", symbols, states, [], final),
        letters,
        [symbols[at] for at in letters if not counts[at]],
        [states[number] for number in initial],
    )


def _state_texts(automaton: FTA, numbered: bool) -> list[str]:
    """Beside whole numbers, no other state may look like one."""
    others = [state for state in automaton.states if type(state) is not int]
    texts = distinct_texts(others, IS_NUMBERED_STATE if numbered else None)
    return [_numbered(state) if type(state) is int else texts[state] for state in automaton.states]


def _numbered(state: int) -> str:
    if abs(state) >= 10**100:
        raise InputError(f"the state {shown(state)} cannot be written: it is too long")
    return f"q{state}"


def unused_symbols(automaton: FTA, spelling: Spelling) -> list[tuple[str, int]]:
    symbols = zip(spelling.symbols, automaton.alphabet, automaton._transition_counts(), strict=True)
    return [(name, rank) for name, (_, rank), count in symbols if not count]


def line(keyword: str, words: Iterable[str], end: str = "") -> str:
    return " ".join([keyword, *words]) + end + "\n"


def arrow_pieces(symbol: str, rank: int, end: str = "\n") -> list[str]:
    if rank == 0:
        return [f"{symbol} -> ", end]
    return [f"{symbol}(", *[","] * (rank - 1), ") -> ", end]


def transition_lines(
    automaton: FTA,
    spelling: Spelling,
    pieces: Callable[[str, int], list[str]],
    *,
    target_first: bool = False,
    symbols: Iterable[int] | None = None,
) -> Iterator[bytes]:
    """`pieces(symbol, rank)` gives the text around and between a line's states."""
    names = budget().run(Names, spelling.states)
    chosen = range(len(automaton.alphabet)) if symbols is None else symbols
    for symbol, block in blocks(automaton._diagram, chosen):
        rank = automaton.alphabet[symbol][1]
        glue = pieces(spelling.symbols[symbol], rank)
        yield budget().run(names.lines, block, rank, glue, target_first)
