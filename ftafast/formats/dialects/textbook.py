"""Tree grammars as textbooks print them: `S -> pair(L,S) | end`, perhaps after the start."""

import re

from .._scanning import Feature, Kind, Role, ScanError, Syntax, Tokens, read_textbook_rules
from ..bare_names import settle_grammar
from ..reading import Reading, Wishes

_SYNTAX = Syntax("(),|!#", '"', "%", Feature.ARROWS | Feature.C_COMMENTS | Feature.KEPT_QUOTES)
# Before a number, # is Tiburon's weight.
_COMMENT = re.compile(rb"(?:(?<![^\r\n])[ \t]*#|(?<=[ \t])#(?![ \t]*[-+.\d]))[^\r\n]*")
_MARKS_OF_OTHERS = re.compile(r"""[!"\[@]|°|(?<![^\s(,])'|\d,\d{3}\b""".encode()).search
_HEAD = 1 << 12  # bytes; a later mark still makes `read` fail


def resembles(text: bytes) -> bool:
    """Whether it has no final mark, quote, weight or number of Alto's or Tiburon's."""
    head = re.sub(rb"(?:%|//)[^\r\n]*", b"", _without_comments(text[:_HEAD]))
    return not _MARKS_OF_OTHERS(head) and text.find(b"!", _HEAD) < 0


def read(text: bytes, _: Wishes) -> list[Reading]:
    tokens = Tokens(_without_comments(text), _SYNTAX)
    reading = Reading(tokens)
    if tokens.kind != Kind.NAME:
        tokens.refuse("a rule")
    start = reading.collected.declare(tokens.text, True)
    if tokens.peek()[0] == Kind.NAME:
        tokens.next()
    read_textbook_rules(reading.collected)
    if not reading.collected.role_of(start) & Role.TARGET:
        raise ScanError("the start of this grammar has no rule", reading.start)
    settle_grammar(reading)
    return [reading]


def _without_comments(text: bytes) -> bytes:
    """Offsets stay as they are."""
    return _COMMENT.sub(lambda comment: b" " * len(comment[0]), text) if b"#" in text else text
