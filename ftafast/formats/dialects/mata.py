"""Mata's explicit string automata: `@NFA-explicit`, keys such as `%Initial`, and `p letter q`."""

import re
from collections.abc import Iterator

from ...core.alphabet import START, leaf_of_strings
from ...core.automaton import FTA
from ...core.listing import blocks
from ...core.names import backslash_quoted
from .._scanning import Feature, Kind, ScanError, Source, Syntax, Tokens, read_mata_rules
from ..reading import Reading, skip_line_ends
from ..writing import line, spelled, transition_lines

_SYNTAX = Syntax(
    "()!&|", '"', "#", Feature.LINES | Feature.JOINED_LINES | Feature.BACKSLASH_ESCAPES
)
_BARE = r'(?!["%@]|true$|false$)[^\s()!&|#\\]+'
_IS_EXPLICIT = re.compile("@[nd]fa(?:-explicit)?").fullmatch
_HAS_FORMULAS = re.compile("@afa.*|.*-(?:bits|intervals|bdd)").fullmatch
_KEY = re.compile(
    r"%(?:(alphabet|states)(?:-(?:auto|enum|marked|numbers|utf|chars))?"
    r"|(initial|final|epsilon|name|leaf))"
).fullmatch
_IS_FORMULA = re.compile(rb"[^\r\n]*[!&|(]").match
_CONSTANTS = {"\\true": "true", "\\false": "false"}

Values = list[tuple[Kind, str, int]]  # each with its place


def read(text: bytes) -> list[Reading]:
    tokens, readings = Tokens(text, _SYNTAX), []
    while skip_line_ends(tokens) != Kind.END:
        if _HAS_FORMULAS(tokens.keyword):
            raise ScanError(
                f"the transitions of {tokens.text[:60]} are formulas, which are not supported; "
                "ftafast reads @NFA-explicit",
                tokens.start,
            )
        if not _IS_EXPLICIT(tokens.keyword):
            tokens.refuse("'@NFA', '@NFA-explicit' or '@NTA'")
        readings.append(_read_section(tokens))
    return readings


def _read_section(tokens: Tokens) -> Reading:
    reading = Reading(tokens)
    collected = reading.collected
    keys: dict[str, list[Values]] = {}
    tokens.next()
    while skip_line_ends(tokens) != Kind.END and not tokens.keyword.startswith("@"):
        if not tokens.keyword.startswith("%"):
            _read_rules(reading)
            continue
        key = _KEY(tokens.keyword)
        if not key:
            tokens.refuse("%Alphabet, %States, %Initial, %Final, %Epsilon or %Name")
        keys.setdefault(key[1] or key[2], []).append(values := _read_values(tokens))
        if key[1] == "states":
            for name in _names([values]):
                collected.declare(name, False)
            reading.end_declarations()
    for key_name in "initial", "final":
        if key_name not in keys:
            reading.doubts.append((f"there is no %{key_name.title()}", reading.start))

    reading.name = " ".join(_names(keys.get("name", [])))
    empty_word = set(_names(keys.get("epsilon", [])))
    letters = set(_names(keys.get("alphabet", []))) - empty_word
    leaves = _names(keys["leaf"]) if "leaf" in keys else [START]
    reading.declared_symbols = {(name, 1) for name in letters} | {(name, 0) for name in leaves}
    reading.declares_ranks = False
    uses = enumerate(collected.symbols())
    reading.make_epsilon({at: Source.ITS_CHILD for at, use in uses if use[0] in empty_word})
    for values in (*keys.get("initial", []), *keys.get("final", [])):
        for kind, name, _ in values:  # before a negation asks for all states
            if kind == Kind.NAME:
                collected.declare(name, False)
    initial, final = (_chosen(reading, keys.get(name, [])) for name in ("initial", "final"))
    for name in initial:
        for leaf in leaves:
            collected.add_leaf(leaf, collected.declare(name, False))
    for name in final:
        collected.declare(name, True)
    return reading


def _read_rules(reading: Reading) -> None:
    try:
        read_mata_rules(reading.collected)
    except ScanError as error:
        text, at = reading.tokens.data, error.args[1]
        if _IS_FORMULA(text, max(text.rfind(b"\n", 0, at), text.rfind(b"\r", 0, at)) + 1):
            raise ScanError("this transition is a formula, which is not supported", at) from None
        raise


def _read_values(tokens: Tokens) -> Values:
    values = []
    tokens.next()
    while (kind := tokens.kind) not in (Kind.END, Kind.LINE_END):
        if tokens.keyword in _CONSTANTS:
            values.append((Kind.MARK, _CONSTANTS[tokens.keyword], tokens.start))
        else:
            values.append((kind, tokens.text, tokens.start))
        tokens.next()
    return values


def _names(lines: list[Values]) -> list[str]:
    for values in lines:
        for kind, text, at in values:
            if kind != Kind.NAME:
                raise ScanError(f"expected a name, found {text!r}", at)
    return [text for values in lines for _, text, _ in values]


def _chosen(reading: Reading, lines: list[Values]) -> list[str]:
    """The states of a list, of `p | q`, or, for `!p & !q`, all others."""
    chosen = []
    for values in lines:
        names = [text for kind, text, _ in values if kind == Kind.NAME]
        shape = "".join("q" if kind == Kind.NAME else text for kind, text, _ in values)
        flat = re.sub("[()]", "", shape)
        if re.fullmatch(r"q*|q(?:\|q)*|false", flat):
            chosen += names
        elif re.fullmatch(r"!q(?:&!q)*|true", flat) and "!(" not in shape:
            others = set(names)
            chosen += [name for name in reading.collected.states.to_list() if name not in others]
        else:
            raise ScanError(
                "a formula other than `p | q` or `!p & !q` is not supported", values[0][2]
            )
    return chosen


def write(automaton: FTA) -> Iterator[bytes]:
    """Mata has no leaf symbol. If ours is not `start`, the key %Leaf names it."""
    leaf = leaf_of_strings(automaton.alphabet, "a .mata file")
    spelling = spelled(automaton, _BARE, backslash_quoted)
    leaves = [] if leaf is None else [leaf]
    initial = [
        spelling.states[at] for _, block in blocks(automaton._diagram, leaves) for at in block
    ]
    letters = [at for at in range(len(spelling.symbols)) if at != leaf]
    leaf_names = [spelling.symbols[at] for at in leaves]
    yield (
        f"@NFA-explicit\n%Name {spelling.name}\n"
        + line("%Alphabet-enum", [spelling.symbols[at] for at in letters])
        + line("%States-enum", spelling.states)
        + ("" if leaf_names == [START] else line("%Leaf", leaf_names))
        + line("%Initial", initial)
        + line("%Final", spelling.final)
    ).encode()
    yield from transition_lines(
        automaton, spelling, lambda letter, _: ["", f" {letter} ", "\n"], symbols=letters
    )
