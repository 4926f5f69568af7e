"""AT&T text, as OpenFst and foma print acceptors: `source target label`, and final states alone."""

import re
from array import array
from collections.abc import Iterator

from ..._kernels.base import require_memory
from ...core.alphabets.lookup import twin_of
from ...core.alphabets.symbols import START
from ...core.automaton import FTA
from ...errors import InputError
from ...runtime.checks import shown
from .._scanning import ScanError
from ..reading import Reading, without_tokens
from ..writing import string_form, transition_lines

_WEIGHT = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?)"
_IS_WEIGHT = re.compile(_WEIGHT, re.I).fullmatch
_FIRST_LINE = rf"\d+(?:[ \t]+\d+[ \t]+[^\r\n]+|[ \t]+{_WEIGHT})?[ \t]*"
_STARTS_SO = re.compile(
    rf"\s*{_FIRST_LINE}(?:[\r\n]\s*(?:{_FIRST_LINE})?)?(?![^\r\n])".encode(), re.I
)
_EPSILONS = {"<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"}
_SPELLED = {"@_SPACE_@": " ", "@_TAB_@": "\t"}
_IS_SPECIAL = re.compile(r"@_(?:IDENTITY|UNKNOWN)_SYMBOL_@|@[PNRDCU]\..*@").fullmatch
_BYTES_PER_LINE = 400

Line = tuple[int, list[str]]  # its place and its fields


def recognizes(text: bytes) -> bool:
    start = _STARTS_SO.match(text)
    return bool(start and (len(start[0].split()) > 1 or not text[start.end() :].strip()))


def read(text: bytes) -> list[Reading]:
    reading = without_tokens(text)
    collected = reading.collected
    require_memory(_BYTES_PER_LINE * max(text.count(b"\n"), text.count(b"\r")))
    lines = list(_lines(text))
    arcs = [(at, fields) for at, fields in lines if len(fields) > 2]
    width = 4 if _has_two_labels(arcs) else 3
    labels = {fields[2] for _, fields in arcs}
    are_numbers = all(isinstance(twin_of(label), int) for label in labels)
    zeros = [at for at, fields in arcs if fields[2] == "0"]
    if are_numbers and zeros:
        at = zeros[0]
        reading.doubts.append(("the label 0 is read as the empty word, as OpenFst has it", at))
    pairs: dict[str | None, array[int]] = {}
    weights = []
    for at, fields in lines:
        is_arc = len(fields) > 2
        weight = fields[width if is_arc else 1 :]
        if len(weight) > 1 or not all(map(_IS_WEIGHT, weight)):
            raise ScanError(f"expected a weight, found {' '.join(weight)[:60]!r}", at)
        is_there = not weight or float(weight[0]) != float("inf")
        weights += [at] if weight and is_there and float(weight[0]) else []
        source = collected.declare(fields[0], is_there and not is_arc)
        if is_arc and is_there:
            label = _letter_of(fields[2], are_numbers, at)
            pairs.setdefault(label, array("i")).extend(
                [source, collected.declare(fields[1], False)]
            )
    for label, own in pairs.items():
        collected.add_moves(label, own)
        if label and isinstance(number := twin_of(label), int) and are_numbers:
            reading.symbol_names[label] = number
    collected.add_leaf(START, 0)
    reading.doubts += [("weights are dropped, and every rule is kept", at) for at in weights[:1]]
    return [reading]


def _lines(text: bytes) -> Iterator[Line]:
    """Split the text into lines of fields. Where tabs part those, a space may be a label."""
    for found in re.finditer(rb"[^\r\n]+", text):
        line = found[0].decode()
        if not line.strip():
            continue
        fields = line.split("\t") if "\t" in line.strip() else line.split()
        fields = [
            each.strip() or each
            for at, each in enumerate(fields)
            if each.strip() or (each and at in (2, 3))
        ]
        if not all(each.isascii() and each.isdecimal() for each in fields[: 1 + (len(fields) > 2)]):
            raise ScanError(
                "expected the number of a state; ftafast reads one AT&T automaton", found.start()
            )
        if re.search("[\0-\x08\x0b-\x1f]", line):
            raise ScanError("a control character", found.start())
        fields[: 1 + (len(fields) > 2)] = [
            each.lstrip("0") or "0" for each in fields[: 1 + (len(fields) > 2)]
        ]
        yield found.start(), fields


def _has_two_labels(arcs: list[Line]) -> bool:
    """Or else a fourth field is a weight. Whole numbers there could be either, and are refused."""
    sizes = {len(fields) for _, fields in arcs}
    differing = [
        (at, fields)
        for at, fields in arcs
        if len(fields) > 3 and fields[2] != fields[3] and not _EPSILONS.issuperset(fields[2:4])
    ]
    are_weights = all(_IS_WEIGHT(fields[3]) for _, fields in arcs if len(fields) > 3)
    are_plainly_so = 3 in sizes or any(
        not (fields[2].isdecimal() and fields[3].isdecimal()) for _, fields in differing
    )
    if 5 not in sizes and are_weights and are_plainly_so:
        return False
    for at, fields in differing[:1]:
        raise ScanError(
            f"the labels {fields[2][:60]!r} and {fields[3][:60]!r} differ, so this is a "
            "transducer, which is not supported",
            at,
        )
    return True


def _letter_of(label: str, are_numbers: bool, at: int) -> str | None:
    if _IS_SPECIAL(label):
        raise ScanError(f"foma's special symbol {label[:60]} is not supported", at)
    return (
        None if label in _EPSILONS or (are_numbers and label == "0") else _SPELLED.get(label, label)
    )


def write(automaton: FTA) -> Iterator[bytes]:
    """With each label twice, as both tools read it. State 0 is the start, and comes first."""
    form = string_form(automaton, "an AT&T file", _label, lambda _: False)
    order = [*map(int, form.initial), *range(automaton.n_states)]
    if len(form.initial) != 1:
        order.insert(0, -1)
    numbers = {state: str(number) for number, state in enumerate(dict.fromkeys(order))}
    states = [numbers[state] for state in range(automaton.n_states)]
    spelling = form.spelling._replace(states=states)
    start = [numbers[int(state)] for state in form.initial if len(form.initial) > 1]
    # A loop on the empty word does no harm, and shows that a label 0 is a letter.
    are_labels = all(re.fullmatch("[1-9][0-9]*|", each) for each in spelling.symbols)
    epsilon = "0" if are_labels else "@0@"
    lines = transition_lines(
        automaton,
        spelling,
        lambda letter, _: ["", "\t", f"\t{letter}\t{letter}\n"],
        symbols=form.letters,
    )
    first = next(lines, b"")
    if start or not first.startswith(b"0\t") or "0" in spelling.symbols:
        yield "".join(f"0\t{state}\t{epsilon}\t{epsilon}\n" for state in start or ["0"]).encode()
    yield first
    yield from lines
    yield "".join(
        f"{len(numbers)}\t{len(numbers)}\t{each}\t{each}\n" for each in form.unused_letters
    ).encode()
    yield "".join(f"{states[state]}\n" for state in automaton._diagram.final_states()).encode()


def _label(name: str) -> str:
    text = {letter: text for text, letter in _SPELLED.items()}.get(name, name)
    if (
        not re.fullmatch(r"\S+", text)
        or not text.isprintable()
        or _IS_SPECIAL(name)
        or name in {*_EPSILONS, *_SPELLED}
    ):
        raise InputError(f"an AT&T file cannot hold the letter {shown(name)}")
    return text
