"""JFLAP's .jff finite automata. No XML entity but the five standard ones is ever expanded."""

import re
from array import array
from typing import NoReturn
from xml.parsers import expat

from ..._kernels.base import require_memory
from ...core.alphabets.symbols import START
from .._scanning import ScanError
from ..reading import NAMELESS, Reading, without_tokens

_BYTES_PER_ELEMENT = 300


def recognizes(text: bytes) -> bool:
    return bool(re.match(rb"\s*<[?!s]", text) and re.search(rb"<structure[\s>]", text))


class _Element:
    def __init__(self, tag: str, attributes: dict[str, str], at: int) -> None:
        self.tag, self.attributes, self.at = tag, attributes, at
        self.children: list[_Element] = []
        self.pieces: list[str] = []

    def all(self, tag: str) -> "list[_Element]":
        return [child for child in self.children if child.tag == tag]

    def text_of(self, tag: str) -> str:
        if len(found := self.all(tag)) != 1:
            raise ScanError(f"a <{self.tag}> needs one <{tag}>", self.at)
        return "".join(found[0].pieces)


def _parsed(text: bytes) -> _Element:
    def start(tag: str, attributes: dict[str, str]) -> None:
        path[-1].children.append(element := _Element(tag, attributes, place()))
        path.append(element)

    def place() -> int:
        return blanks + parser.CurrentByteIndex

    def refuse_declarations(*_: object) -> NoReturn:
        raise ScanError("a DOCTYPE, which could declare entities, is not supported", place())

    require_memory(_BYTES_PER_ELEMENT * text.count(b"<"))
    path, blanks = [_Element("", {}, 0)], len(text) - len(text.lstrip())
    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = lambda piece: path[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = refuse_declarations
    try:
        parser.Parse(text[blanks:], True)
    except expat.ExpatError as error:
        at = blanks + max(0, parser.ErrorByteIndex)
        raise ScanError(f"this is no XML: {expat.ErrorString(error.code)}", at) from None
    return path[0].children[0]


def read(text: bytes) -> list[Reading]:
    root, reading = _parsed(text), without_tokens(text)
    if (kind := root.text_of("type").strip()) != "fa":
        raise ScanError(f"JFLAP's type {kind[:60]!r} is not supported, only 'fa'", root.at)
    (body, *_) = *root.all("automaton"), root
    collected, elements = reading.collected, body.all("state")
    ids = [each.attributes.get("id", "").strip() for each in elements]
    names = [each.attributes.get("name", "") for each in elements]
    if "" in ids or len(set(ids)) < len(ids):
        raise ScanError("each <state> needs an id of its own", body.at)
    states = {}
    for each, own, name in zip(
        elements, ids, names if len({*names} - {""}) == len(ids) else ids, strict=True
    ):
        states[own] = collected.declare(name, bool(each.all("final")))
        if each.all("initial"):
            collected.add_leaf(START, states[own])
    if collected.n_rules == 0:
        reading.declared_symbols.add((START, 0))
        reading.doubts.append(("no state is initial, so the language is empty", body.at))
    for each in body.all("transition"):
        try:
            source, target = (states[each.text_of(end).strip()] for end in ("from", "to"))
        except KeyError as error:
            raise ScanError(f"there is no state with the id {error}"[:100], each.at) from None
        _add_label(
            reading, source, each.text_of("read") if each.all("read") else "", target, each.at
        )
    reading.doubts = reading.doubts[:1]
    return [reading]


def _add_label(reading: Reading, source: int, label: str, target: int, at: int) -> None:
    """A label is a word, or a range such as [0-9]."""
    collected = reading.collected
    if re.fullmatch(r"\[.-.\]", label) and label[1] <= label[3]:
        for code in range(ord(label[1]), ord(label[3]) + 1):
            if not 0xD800 <= code < 0xE000:
                collected.add_moves(chr(code), array("i", [source, target]))
        return
    if "," in label[1:-1]:
        reading.doubts.append((f"{label[:60]!r} is read as one word, as JFLAP reads it", at))
    names = [f"{NAMELESS}{at} {place}" for place in range(len(label) - 1)]
    inner = [collected.declare(name, False) for name in names]
    path = [source, *inner, target]
    letters: list[str | None] = [*label] or [None]
    for place, letter in enumerate(letters):
        collected.add_moves(letter, array("i", path[place : place + 2]))
