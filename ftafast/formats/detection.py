"""Tells a file's format from its first few tokens."""

import re
from collections.abc import Callable, Iterator
from itertools import filterfalse
from typing import cast

from ..errors import InputError
from ..runtime.checks import shown
from . import foreign
from ._scanning import Feature, Kind, ScanError, Syntax, Tokens
from .dialects import (
    alto,
    att,
    ba,
    berkeley,
    dfta,
    fta,
    mata,
    textbook,
    tiburon,
    timbuk,
    vtf,
)
from .reading import Ambiguity, Reading, Wishes, skip_line_ends

Reader = Callable[[bytes, Wishes], list[Reading]]

DIALECTS = (*att.DIALECTS, *timbuk.DIALECTS, "alto")
_COMMENTS = Feature.OCAML_COMMENTS | Feature.C_COMMENTS
_ANY = Syntax("(),:!", "", "%;#", Feature.ARROWS | Feature.LINES | _COMMENTS)
_QUOTED_RULE = re.compile(r"""(?:'[^'\n]*'|"[^"\n]*")\s*(?:!|°|->|→)""".encode())
_AS_A_STATE = re.compile(rb"\s*!?\s*->|[ \t]*[\r\n]\s*[^\s(]+\s*->").match
_FINAL_STATES = re.compile(rb"(?i)(?<!\S)final[ \t]+states\b").search


def checked_dialect(given: object) -> str | None:
    if given is not None and str(given).lower() not in DIALECTS:
        raise InputError(f"dialect must be one of {', '.join(DIALECTS)}, not {shown(given)}")
    return None if given is None else str(given).lower()


def readings(text: bytes, file_name: str, wishes: Wishes) -> list[Reading]:
    """The automata of a file. If it fails as one format, it may be a known other one."""
    foreign.refuse_by_the_start(text)
    if wishes.dialect is None and alto.is_named_so(file_name):
        wishes = wishes._replace(dialect="alto")
    errors: dict[Reader, ScanError] = {}
    for reader in filterfalse(errors.__contains__, _readers(text, wishes.dialect)):
        try:
            found = reader(text, wishes)
        except Ambiguity:
            raise
        except ScanError as error:
            errors[reader] = error
            continue
        if not found:
            raise ScanError("there is no automaton in this file", len(text))
        return found
    foreign.refuse_after_a_failure(text, file_name)
    # Of the first reader that came to the furthest line.
    raise max(errors.values(), key=lambda e: max(text.rfind(end, 0, e.args[1]) for end in b"\r\n"))


def _readers(text: bytes, dialect: str | None) -> Iterator[Reader]:
    """Those to try in turn. What people type by hand begins as the formats of tools do."""
    reader = _reader(text)
    is_typed = reader in (alto.read, fta.read, tiburon.read) and not tiburon.recognizes(text)
    may_be_textbook = is_typed and not (dialect == "alto" and reader is alto.read)
    if may_be_textbook and reader is not fta.read and textbook.resembles(text):
        yield textbook.read if reader is alto.read or b"," in text or b"|" in text else reader
    yield reader
    if may_be_textbook:
        yield textbook.read
    if (is_typed or reader is timbuk.read) and _FINAL_STATES(text):
        yield timbuk.read_rules_first
    if dialect in att.DIALECTS:
        yield att.read


def _reader(text: bytes) -> Reader:
    for dialect in berkeley, dfta, tiburon, ba, att:
        if dialect.recognizes(text):
            return cast(Reader, dialect.read)
    tokens = Tokens(text, _ANY)
    skip_line_ends(tokens)
    first, start = tokens.keyword, tokens.start
    if first in timbuk.FIRST_WORDS and not _AS_A_STATE(text, tokens.end):
        return timbuk.read
    has_hash_comment = text[:start].lstrip().startswith(b"#")
    if _QUOTED_RULE.match(text, start):
        return fta.read if has_hash_comment else alto.read
    second = tokens.peek()[0]
    if first == "@nta":
        return vtf.read
    if first.startswith("@") and second in (Kind.LINE_END, Kind.END):
        return mata.read
    if first in ("interpretation", "feature") and tokens.peek(2)[0] == Kind.COLON:
        return alto.read
    is_alone = second == Kind.LINE_END and first[-1:] != "°"
    is_rule = second in (Kind.ARROW, Kind.MARK) or first[-1:] == "°"
    if is_rule:
        return fta.read if has_hash_comment else alto.read
    if is_alone or first.startswith('"'):
        return _after_a_lone_name(tokens, has_hash_comment)
    return timbuk.read


def _after_a_lone_name(tokens: Tokens, has_hash_comment: bool) -> Reader:
    """The format of a text that opens with one name: a start or final state, or a stray word."""
    left_side = tokens.text
    while tokens.kind not in (Kind.END, Kind.ARROW, Kind.OPEN):
        if tokens.keyword == "final" and tokens.peek()[1] == "states":
            return timbuk.read
        if tokens.kind == Kind.NAME:
            left_side = tokens.text
        tokens.next()
    if tokens.kind == Kind.END:
        return timbuk.read
    is_bottom_up = tokens.kind == Kind.OPEN or re.fullmatch("'.+'", left_side)
    return fta.read if has_hash_comment or is_bottom_up else tiburon.read
