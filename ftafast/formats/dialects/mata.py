"""Mata's string automata: `@NFA-explicit` or `@NFA-bits`, keys such as `%Initial`, and moves.

Mata passes over keys that it does not know. So %Leaf, %Numbers, %Escaped, %Letters, %Variables and
%Unused can keep what its format has no place for.
"""

import re
from collections.abc import Iterator
from itertools import accumulate, product

from ...core.alphabets.alignment import spelled_out
from ...core.alphabets.letter_sets import name_of
from ...core.alphabets.lookup import index_of, twin_of
from ...core.alphabets.symbols import START, Name, leaf_of_strings
from ...core.automaton import FTA
from ...core.listing import initial_states
from ...core.names import UNWRITABLE, backslash_quoted, distinct_texts
from ...runtime.limits import budget
from .._scanning import (
    Feature,
    FormulaLines,
    Kind,
    ScanError,
    Source,
    Syntax,
    Tokens,
    read_mata_rules,
)
from ..reading import Reading, Wishes, skip_line_ends
from ..writing import Spelling, line, spelled, transition_lines
from . import mata_bits

_SYNTAX = Syntax(
    "()!&|", '"', "#", Feature.LINES | Feature.JOINED_LINES | Feature.BACKSLASH_ESCAPES
)
_BARE = r'(?!true$|false$|<eps>$)[^\s()!&|#\\"%@]+'
_IS_READ = re.compile("@[nd]fa(?:-explicit|-bits|-bdd)?").fullmatch
_HAS_FORMULAS = re.compile("@afa.*|.*-(?:bits|intervals|bdd)").fullmatch
_KEY = re.compile(
    r"%(?:(alphabet|states|nodes)(?:-(?:auto|enum|marked|numbers|utf|utf-?8|chars))?"
    r"|(initial|final|epsilon|name|attribute|leaf|numbers|escaped|spelled|letters|variables|unused"
    r"|symbol-vars))"
).fullmatch
_IS_FORMULA = re.compile(rb"[^\r\n]*[!&|(]").match
_CONSTANTS = {"\\true": "true", "\\false": "false"}
_MOST_SPREAD_LETTERS = 1 << 16
_USUAL_EPSILONS = {"<eps>", "4294967295"}  # as Mata itself prints the empty word

Values = list[tuple[Kind, str, int]]  # each with its place
Keys = dict[str, list[Values]]


def read(text: bytes, _: Wishes) -> list[Reading]:
    tokens, readings = Tokens(text, _SYNTAX), []
    while skip_line_ends(tokens) != Kind.END:
        if _IS_READ(tokens.keyword):
            readings.append(_read_section(tokens))
        elif _HAS_FORMULAS(tokens.keyword):
            raise ScanError(
                f"the transitions of {tokens.text[:60]} are formulas that are not supported; "
                "ftafast reads @NFA-explicit and @NFA-bits",
                tokens.start,
            )
        else:
            tokens.refuse("'@NFA', '@NFA-explicit', '@NFA-bits' or '@NTA'")
    return readings


def _read_section(tokens: Tokens) -> Reading:
    reading, has_bits = Reading(tokens), tokens.keyword.endswith("-bits")
    collected, reading.on_strings = reading.collected, True
    keys: Keys = {}
    formulas = FormulaLines(collected)
    tokens.next()
    while skip_line_ends(tokens) != Kind.END and not tokens.keyword.startswith("@"):
        if not tokens.keyword.startswith("%"):
            formulas.read() if has_bits else _read_rules(reading)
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
            cause = f"there is no %{key_name.title()}; if no state is {key_name}, give it empty"
            raise ScanError(cause, reading.start)

    reading.name = " ".join(_names(keys.get("name", [])))
    leaves = _names(keys["leaf"]) if "leaf" in keys else [START]
    reading.declared_symbols = {(name, 0) for name in leaves}
    reading.declares_ranks = False
    _settle_formulas(reading, keys, formulas) if has_bits else _settle_letters(reading, keys)
    _restore_names(reading, keys)
    _settle_constants(reading, keys)
    for values in (*keys.get("initial", []), *keys.get("final", [])):
        for kind, name, _ in values:  # before a negation asks for all states
            if kind == Kind.NAME:
                collected.declare(name, False)
    for values in keys.get("initial", []):
        if any(kind == Kind.MARK and text == "!" for kind, text, _ in values):
            cause = "Mata's format negates an initial state with !, and its library ignores the !"
            raise ScanError(f"{cause}; list the initial states", values[0][2])
    initial, final = (_chosen(reading, keys.get(name, [])) for name in ("initial", "final"))
    for name in initial:
        for leaf in leaves:
            collected.add_leaf(leaf, collected.declare(name, False))
    for name in final:
        collected.declare(name, True)
    return reading


def _settle_letters(reading: Reading, keys: Keys) -> None:
    either = [
        [each for each in values if each[:2] != (Kind.MARK, "|")]
        for values in keys.get("epsilon", [])
    ]
    empty_word, letters = set(_names(either)), set(_names(keys.get("alphabet", [])))
    uses = reading.collected.symbols()
    if "epsilon" not in keys:
        empty_word = _USUAL_EPSILONS - letters
    reading.declared_symbols |= {(name, 1) for name in letters - empty_word}
    if "symbol-vars" in keys:
        _spread_bit_strings(reading, keys)
    reading.make_epsilon(
        {at: Source.ITS_CHILD for at, use in enumerate(uses) if use[0] in empty_word}
    )


def _spread_bit_strings(reading: Reading, keys: Keys) -> None:
    """Under VATA's %Symbol-Vars a letter is so many bits, and x stands for either."""
    width = " ".join(_names(keys["symbol-vars"]))
    if not re.fullmatch("[0-9]{1,4}", width):
        raise ScanError("%Symbol-Vars is followed by the number of bits", reading.start)
    n_letters = 0
    for name, _, at, _ in reading.collected.symbols():
        if len(name) == int(width) and re.fullmatch("[01x]*x[01x]*", name):
            n_letters += 2 ** name.count("x")
            if n_letters > _MOST_SPREAD_LETTERS:
                raise ScanError(
                    f"the x's stand for over {_MOST_SPREAD_LETTERS:,} letters, the limit", at
                )
            reading.spread[name] = list(
                map("".join, product(*(bit.replace("x", "01") for bit in name)))
            )


def _settle_constants(reading: Reading, keys: Keys) -> None:
    """A lone `true` or `false` is that constant, unless a state has the name."""
    for values in (*keys.get("initial", []), *keys.get("final", [])):
        names = [at for at, (kind, _, _) in enumerate(values) if kind == Kind.NAME]
        for at in names if len(names) == 1 else ():
            _, name, place = values[at]
            is_bare = reading.tokens.data[place : place + 1] != b'"'
            if is_bare and name in ("true", "false") and reading.collected.states.find(name) < 0:
                values[at] = Kind.MARK, name, place


def _restore_names(reading: Reading, keys: Keys) -> None:
    for name in _names(keys.get("escaped", [])):
        reading.symbol_names[name] = _decoded(re.sub(r"~\d+$", "", name))
    for name in _names(keys.get("spelled", [])):
        reading.state_names[name] = _decoded(name.removeprefix("_"))
    for values in keys.get("numbers", []):
        for name, (_, _, at) in zip(_names([values]), values, strict=True):
            if (number := twin_of(name.partition("~")[0])) is None:
                raise ScanError(f"{name[:60]!r} is no number", at)
            reading.symbol_names[name] = number


def _decoded(name: str) -> str:
    return re.sub(r"<U\+([0-9A-F]{4})>", lambda code: chr(int(code[1], 16)), name)


def _coded(characters: str, name: str) -> str:
    return re.sub(characters, lambda each: f"<U+{ord(each[0]):04X}>", name)


def _settle_formulas(reading: Reading, keys: Keys, lines: FormulaLines) -> None:
    if "epsilon" in keys:
        raise ScanError("%Epsilon is not supported beside formulas", reading.start)
    declared = keys.get("variables", []) + keys.get("alphabet", [])
    variables = dict.fromkeys(_names(declared), reading.start)
    formulas = lines.formulas() | dict.fromkeys(_names(keys.get("unused", [])), reading.start)
    kind = " ".join(_names(keys.get("letters", []))) or None
    if kind not in (None, "characters", "numbers"):
        raise ScanError("%Letters is followed by characters or numbers", reading.start)
    classes, parts = mata_bits.classes_of(formulas, variables, kind)
    for state in mata_bits.like_variables(reading.collected.states.to_list(), classes):
        if (number := reading.collected.states.find(state)) >= reading.collected.n_declared:
            raise ScanError(
                f"{state[:60]!r} is named as a variable, so does its formula lack a target? If it "
                "is a state, declare it under %States-enum",
                reading.collected.place_of(number),
            )
    names = [f"\n{number}" for number in range(len(classes))]  # which no line can hold
    reading.symbol_names.update(zip(names, classes, strict=True))
    reading.declared_symbols |= {(name, 1) for name in names}
    lines.add_moves([[names[number] for number in own] for own in parts])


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
        depths = list(accumulate((mark == "(") - (mark == ")") for mark in shape))
        if depths and (depths[-1] or min(depths) < 0):
            raise ScanError("the brackets of this formula do not match", values[0][2])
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
    leaf = leaf_of_strings(automaton.alphabet, "a .mata file")
    letters = [at for at in range(len(automaton.alphabet)) if at != leaf]
    bits = None
    if index_of(automaton.alphabet).has_sets:
        bits = mata_bits.as_formulas(automaton.alphabet[at][0] for at in letters)
        if bits is None:
            what = "with letters of several kinds, or of over 24 bits, a .mata file"
            yield from write(budget().run(spelled_out, automaton, what))
            return
    own = [name for at, (name, _) in enumerate(automaton.alphabet) if not bits or at == leaf]
    texts = _texts(own)
    spelling = spelled(automaton, _BARE, backslash_quoted, texts=texts)
    names = [
        (name, text)
        for (name, _), text in zip(automaton.alphabet, spelling.symbols, strict=True)
        if name in texts
    ]
    keys = {
        "%Spelled": _unquote(spelling),
        "%Numbers": [text for name, text in names if isinstance(name, int)],
        "%Escaped": [text for name, text in names if isinstance(name, str) and texts[name] != name],
    }
    leaves = [] if leaf is None else [leaf]
    header = f"@NFA-{'bits' if bits else 'explicit'}\n%Name {spelling.name}\n"
    if bits:
        formulas, kind = bits
        for at, formula in zip(letters, formulas, strict=True):
            spelling.symbols[at] = str(formula)
        unused = [at for at in letters if kind and not automaton._transition_counts()[at]]
        keys["%Unused"] = [backslash_quoted(spelling.symbols[at]) for at in unused]
        keys["%Letters"] = [kind] if kind else []
        keys["%Variables"] = list(map(name_of, formulas[0].variables))
        header += "%Alphabet-auto\n"
    else:
        header += line("%Alphabet-enum", [spelling.symbols[at] for at in letters])
    leaf_names = [spelling.symbols[at] for at in leaves]
    yield (
        header
        + line("%States-enum", spelling.states)
        + ("" if leaf_names == [START] else line("%Leaf", leaf_names))
        + "".join(line(key, values) for key, values in keys.items() if values)
        + line("%Initial", [spelling.states[at] for at in initial_states(automaton._diagram, leaf)])
        + line("%Final", spelling.final)
    ).encode()
    yield from transition_lines(
        automaton, spelling, lambda letter, _: ["", f" {letter} ", "\n"], symbols=letters
    )


def _texts(names: list[Name]) -> dict[Name, str]:
    """A character that no line can hold is spelled as <U+000A>."""
    odd = {name for name in names if isinstance(name, str) and UNWRITABLE.search(name)}
    plain = distinct_texts(name for name in names if name not in odd)
    texts = {name: plain.get(name, "") for name in names}
    for name in odd:
        text = _coded(f"{UNWRITABLE.pattern}|[<~]", name)
        texts[name] = text + "~1" * (text in plain)
    return texts


def _unquote(spelling: Spelling) -> list[str]:
    """Respell the states in quotes, which Mata's library does not match with their declaration."""
    taken, new = set(spelling.states), {}
    for text in spelling.states:
        if text.startswith('"'):
            name = Tokens(text.encode(), _SYNTAX).text
            bare = "_" + _coded(r'[\s()!&|#\\"%@<\ufeff\u200b]', name)
            if bare in taken:
                bare = "_" + _coded("[\0-\uffff]", name)
            if bare not in taken:
                new[text] = bare
    for texts in spelling.states, spelling.final:
        texts[:] = [new.get(text, text) for text in texts]
    return list(new.values())
