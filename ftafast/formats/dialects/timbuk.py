"""Timbuk's automata, alone or within a specification, and the dialects of libvata and AutoQ."""

import re
from collections.abc import Iterator
from contextlib import suppress

from ..._kernels.base import require_memory
from ...core.automaton import FTA
from ...core.names import backslash_quoted
from ...runtime.checks import MAX_STATES
from .._scanning import Feature, Kind, ScanError, Syntax, Tokens, read_arrow_rules, read_states
from ..bare_names import settle_children, settle_left_sides
from ..reading import Ambiguity, Declared, Reading, Wishes, read_declaration, skip, take
from ..writing import arrow_pieces, line, spelled, transition_lines

DIALECTS = ("timbuk", "libvata")
_FEATURES = Feature.ARROWS | Feature.BACKSLASH_ESCAPES | Feature.OCAML_COMMENTS
_SPECIFICATION = Syntax("(),:", '"', "%;", _FEATURES | Feature.BRACKETS_IN_NAMES)
# To libvata, and in some stored files of ftafast's own, %x, ; and q[0--3] are names.
_LITERAL = Syntax("(),:", '"', "", _FEATURES)
_WRITTEN_HEAD = re.compile(
    rb"Ops[^\r\n]*(\r?\n)\1Automaton \S+\1States[^\r\n]*\1"
    rb"Final States(?P<final>[^\r\n]*)\1Transitions\1"
)
_QUOTED = re.compile(rb'(?s)(?<![^\s(,])"(?:[^"\\\r\n]|\\.)*"|\(\*.*?\*\)|\[[^\r\n\[\]]*\]')
_AFTER_A_SEMICOLON = re.compile(rb"(?<![^\r\n])[ \t]*[^\s;%][^\r\n;%]*;([^\r\n%]*)")
_BARE = r'(?!["*])(?:(?!->|--)[^\s(),:→%;\[]|\[(?:(?!->|--)[^\s(),:→\[\]])*\])+(?<!-)'
_RANGE = re.compile(r"([^\[]*)\[\s*([0-9]{1,18})\s*--\s*([0-9]{1,18})\s*\]").fullmatch
_BYTES_PER_STATE = 120

_AROUND_AUTOMATA = ("const", "vars", "trs", "set", "patterns", "equations", "approximation")
_SECTIONS = ("ops", "automaton", *_AROUND_AUTOMATA)
FIRST_WORDS = (*_SECTIONS, "states", "final")


def read(text: bytes, wishes: Wishes) -> list[Reading]:
    if wishes.dialect in DIALECTS:
        return _read_file(Tokens(text, _LITERAL if wishes.dialect == "libvata" else _SPECIFICATION))
    if _WRITTEN_HEAD.match(text) and (readings := _literally(text)):
        final = list(readings[0].collected.final_states())
        if final == sorted(set(final)):
            _refuse_comment_as_state(text)
            return readings
    try:
        readings = _read_file(Tokens(text, _SPECIFICATION))
    except ScanError:
        if readings := _literally(text):
            return readings
        raise
    _refuse_semicolon_as_separator(text, readings)
    return readings


def _refuse_comment_as_state(text: bytes) -> None:
    """A name that starts as a comment does is one for sure only if some transition has it."""
    head = _WRITTEN_HEAD.match(text)
    assert head
    if mark := re.search(rb"(?<=\s)[%;]\S*(?= +\S)", _QUOTED.sub(_blank, head["final"])):
        name = re.escape(mark[0])
        if not re.compile(rb"[(, ]%b[),\r\n]" % name).search(text, head.end()):
            raise Ambiguity(
                'this is a comment to Timbuk (dialect="timbuk"), and a final state to libvata '
                '(dialect="libvata"); name one, or write the comment as (* *)',
                head.start("final") + mark.start(),
            )


def _refuse_semicolon_as_separator(text: bytes, readings: list[Reading]) -> None:
    """It starts a comment, but people also type it between rules, symbols or states."""
    if b";" not in text or not readings:
        return
    for found in _AFTER_A_SEMICOLON.finditer(_QUOTED.sub(_blank, text)):
        words = re.findall(r"[^\s;,]+", found[1].decode())
        are_declared = (
            re.fullmatch(r".+:\d+", word)
            or any(r.collected.states.find(word) >= 0 for r in readings)
            for word in words
        )
        if words and (re.search("->|→", "".join(words)) or all(are_declared)):
            raise Ambiguity(
                "; starts a comment, which would hide the rest of this line. Put a line end in its "
                'place, or for a comment write % or give dialect="timbuk" (--dialect)',
                found.start(1) - 1,
            )


def _blank(found: re.Match[bytes]) -> bytes:
    """Offsets and lines stay as they are."""
    return re.sub(rb"[^\r\n]", b"_", found[0])


def read_rules_first(text: bytes, _: Wishes) -> list[Reading]:
    """Bare transitions, and after them `Final States`."""
    tokens = Tokens(text, _SPECIFICATION)
    reading = Reading(tokens)
    _enter(tokens, "transitions")
    read_arrow_rules(reading.collected)
    if not reading.collected.n_rules:
        raise ScanError("expected a transition", 0)
    if not (_enter(tokens, "final") and _enter(tokens, "states")):
        tokens.refuse("a transition or 'Final States'")
    while tokens.kind != Kind.END:
        if tokens.keyword in (*FIRST_WORDS, "transitions"):
            tokens.refuse("a final state")
        reading.collected.declare(take(tokens, Kind.NAME, "a final state"), True)
        skip(tokens, Kind.COMMA)
    _refuse_semicolon_as_separator(text, [reading])
    settle_left_sides(reading, set())
    settle_children(reading, set())
    return [reading]


def _literally(text: bytes) -> list[Reading]:
    """Read with % ; and [ as letters, if the file declares every name that it then has."""
    with suppress(ScanError):
        readings = _read_file(Tokens(text, _LITERAL))
        if all(reading.declares_all() for reading in readings):
            return readings
    return []


def _read_file(tokens: Tokens) -> list[Reading]:
    readings: list[Reading] = []
    declared: Declared = set()
    at_start = True
    while tokens.kind != Kind.END:
        if tokens.keyword == "ops":
            declared, at_start = read_symbols(tokens), True
            continue
        if tokens.keyword in _AROUND_AUTOMATA:
            _pass_over_section(tokens)
        elif tokens.keyword == "automaton" or (at_start and tokens.keyword in FIRST_WORDS):
            reading = read_automaton(tokens, declared)
            leaves = {name for name, rank in declared if rank == 0}
            settle_left_sides(reading, leaves)
            settle_children(reading, leaves)
            readings.append(reading)
        elif readings:
            refuse_stray(tokens)
        else:
            tokens.refuse("'Ops', 'Automaton' or the start of another format")
        at_start = False
    if at_start and declared:
        tokens.refuse("'Automaton'")
    return readings


def refuse_stray(tokens: Tokens) -> None:
    if tokens.kind != Kind.NAME:
        tokens.refuse("a transition")
    cut = "; is the file cut off?" if tokens.peek()[0] == Kind.END else ""
    raise ScanError(f"expected '(' or '->' after {tokens.text[:60]!r}{cut}", tokens.start)


def read_symbols(tokens: Tokens, stops: bool = False) -> Declared:
    declared: Declared = set()
    if _enter(tokens, "ops"):
        while tokens.kind == Kind.NAME and not _ends_symbols(tokens):
            read_declaration(tokens, declared)
        _leave(tokens, stops)
    return declared


def read_automaton(tokens: Tokens, declared: Declared, stops: bool = False) -> Reading:
    """Read one automaton, whose name and states may be missing. With `stops`, parts end in '.'."""
    reading = Reading(tokens, declared)
    if _enter(tokens, "automaton"):
        if tokens.kind == Kind.NAME and not _starts_states(tokens):
            reading.name = take(tokens, Kind.NAME, "a name")
        _leave(tokens, stops)
    if tokens.keyword == "import" and not tokens.finds(b"states"):
        tokens.refuse("'States'")
    if _enter(tokens, "states"):
        while tokens.kind == Kind.NAME and not _at_final_states(tokens):
            _read_states(reading, are_final=False)
        reading.end_declarations()
        _leave(tokens, stops)
    if not (_enter(tokens, "final") and _enter(tokens, "states")):
        tokens.refuse("'Final States'")
    while tokens.kind == Kind.NAME and not _at_transitions(tokens):
        _read_states(reading, are_final=True)
    _leave(tokens, stops)
    if not _enter(tokens, "transitions"):
        tokens.refuse("a final state or 'Transitions'")
    _leave(tokens, stops)
    read_arrow_rules(reading.collected, stops)
    while tokens.keyword in ("description", "prior") and _passes_over_part(tokens):
        pass
    return reading


def _read_states(reading: Reading, *, are_final: bool) -> None:
    tokens = reading.tokens
    if are_final and _at_final_states(tokens):
        raise ScanError("'Final States' a second time", tokens.start)
    if _passes_over_part(tokens):
        return
    span = None if tokens.is_quoted or tokens.syntax is not _SPECIFICATION else _RANGE(tokens.text)
    if not span:
        read_states(reading.collected, are_final)
        return
    numbers = range(int(span[2]), int(span[3]) + 1)
    if not 0 < len(numbers) <= MAX_STATES:
        raise ScanError(f"a range has from 1 to {MAX_STATES:,} states", tokens.start)
    require_memory((_BYTES_PER_STATE + 2 * len(span[1])) * len(numbers))
    for number in numbers:
        reading.collected.declare(f"{span[1]}{number}", are_final)
    tokens.next()
    if skip(tokens, Kind.COLON):
        if tokens.keyword != "0":
            tokens.refuse("0, the rank of a state")
        tokens.next()
    skip(tokens, Kind.COMMA)


def _passes_over_part(tokens: Tokens) -> bool:
    """`Description` labels states, and `Prior` steers completion. Both may name states too."""
    if tokens.syntax is not _SPECIFICATION:
        return False
    if tokens.keyword == "description" and _at_label(tokens, 1):
        tokens.next()
        while _at_label(tokens, 0):
            for _ in range(3):
                tokens.next()
        return True
    has_rules = tokens.keyword == "prior" and tokens.peek(2)[0] in (Kind.OPEN, Kind.ARROW)
    if has_rules and tokens.peek()[1] != "transitions":
        tokens.next()
        read_arrow_rules(Reading(tokens).collected)
        return True
    if tokens.text in ("Description", "Prior") and not tokens.is_quoted and _starts_line(tokens):
        tokens.next()
        return True
    return False


def _starts_line(tokens: Tokens) -> bool:
    return tokens.data[max(0, tokens.start - 80) : tokens.start].rstrip(b" \t")[-1:] in b"\r\n"


def _at_label(tokens: Tokens, ahead: int) -> bool:
    return tokens.peek(ahead + 1)[0] == Kind.COLON and tokens.peek(ahead + 2) == (Kind.NAME, "")


def _pass_over_section(tokens: Tokens) -> None:
    """Up to the next automaton. A keyword within a term is a symbol."""
    tokens.next()
    while tokens.finds(b"ops", b"automaton", b"final"):
        if _at_final_states(tokens):
            raise ScanError("'Final States' outside an automaton", tokens.start)
        is_keyword = tokens.keyword != "final" and tokens.peek()[0] == Kind.NAME
        if is_keyword and (tokens.text.istitle() or _starts_line(tokens)):
            return
        tokens.next()


def _enter(tokens: Tokens, keyword: str) -> bool:
    found = tokens.keyword == keyword
    if found:
        tokens.next()
        skip(tokens, Kind.COLON)
    return found


def _leave(tokens: Tokens, stops: bool) -> None:
    if stops:
        take(tokens, Kind.DOT, "'.' at the end of the section")


def _ends_symbols(tokens: Tokens) -> bool:
    """A keyword is a symbol's name if a rank follows."""
    if tokens.keyword not in FIRST_WORDS:
        return False
    return tokens.peek()[0] != Kind.COLON or not tokens.peek(2)[1].isdecimal()


def _starts_states(tokens: Tokens) -> bool:
    """Whether the states start here. A keyword is the automaton's name if 'States' follows."""
    return tokens.keyword == "states" and tokens.peek()[1] != "states"


def _at_final_states(tokens: Tokens) -> bool:
    return tokens.keyword == "final" and tokens.peek()[1] == "states"


def _at_transitions(tokens: Tokens) -> bool:
    return tokens.keyword == "transitions" and tokens.peek()[1] != "transitions"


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
