"""Patterns against `re.fullmatch`."""

import json
import random
import re
from itertools import islice, product

import pytest

import ftafast
from ftafast import FTAError, LimitError, ParseError, strings

from ..support import SHARED, needs_shared

ATOMS = [
    "a",
    "b",
    "K",
    "ß",
    ".",
    r"\w",
    r"\W",
    r"\d",
    r"\s",
    "[ab]",
    "[^a]",
    r"[^\W\d]",
    "\n",
    "()",
]
REPEATS = ["*", "+", "?", "*?", "{2}", "{0,2}", "{2,3}?", "{2,}", "{0}"]
LETTERS = "abk\u212aẞ5\n٣"


def generated(generator, depth):
    kind = generator.randrange(6) if depth else 0
    parts = [generated(generator, depth - 1) for _ in range(2 if kind else 0)]
    if kind == 0:
        return generator.choice(ATOMS)
    if kind <= 2:
        return f"(?:{parts[0]}){generator.choice(REPEATS)}"
    if kind == 3:
        return f"(?{generator.choice(['', 'i', 's', 'a', '-i'])}:{'|'.join(parts)})"
    return "".join(parts)


def probes(m, generator):
    """Words from the automaton, from its complement, and their near misses."""
    for source in m, ftafast.complement(m):
        for length in (*range(5), 9):
            if strings.count_words(source, length):
                word = list(strings.random_word(source, length, generator.randrange(10**9)))
                yield "".join(word)
                at = generator.randrange(length + 1)
                word[at : at + generator.randrange(2)] = generator.choice(["", *LETTERS])
                yield "".join(word)


def test_generated_patterns():
    generator = random.Random(1)
    short = ["".join(word) for n in range(4) for word in product(LETTERS, repeat=n)]
    for _ in range(150):
        body = generated(generator, 3)
        pattern = generator.choice(["", "^", r"\A"]) + body + generator.choice(["", "$", r"\Z"])
        compiled = re.compile(pattern, generator.choice([0, re.I, re.S, re.A, re.I | re.A, re.M]))
        m = strings.regex(compiled)
        words = [*short, *probes(m, generator)]
        wanted = [bool(compiled.fullmatch(word)) for word in words]
        assert strings.accepts_many(m, words).tolist() == wanted, compiled
        assert [strings.accepts(m, word) for word in words[-30:]] == wanted[-30:]


@pytest.mark.parametrize(
    "item", [r"\w", r"[^\s\d]", "[a-zß]", "[^k]", "\u017f", "[İ-ǅ]", r"[\W𐐀]", "."]
)
@pytest.mark.parametrize("flags", [0, re.I, re.I | re.A])
def test_one_item_on_all_of_unicode(item, flags):
    everything = "".join(map(chr, range(0x110000)))
    wanted = [found.span() for found in re.finditer(f"(?:{item})+", everything, flags)]
    targets, start, _, ranges = strings.table(
        ftafast.minimize(strings.regex(item, flags)), classes=True
    )
    assert [(ord(a), ord(b) + 1) for a, b, at in ranges if targets[start, at] >= 0] == wanted


def test_bytes_and_verbose():
    m = strings.regex(rb"(?ix) [a-c\xe9] \w  # two bytes")
    pairs = [bytes(pair) for pair in product(range(256), repeat=2)]
    wanted = [bool(re.fullmatch(rb"(?i)[a-c\xe9]\w", pair)) for pair in pairs]
    assert strings.accepts_many(m, pairs).tolist() == wanted
    assert strings.count_words(ftafast.complement(m), 2) == 256**2 - sum(wanted)


def test_the_lexers_of_pygments():
    from pygments import lexers

    generator, taken = random.Random(2), 0
    for name in "json5", "c", "lua", "ini":
        lexer = lexers.get_lexer_by_name(name)
        patterns = {rule[0].__self__ for rules in lexer._tokens.values() for rule in rules}
        for compiled in islice(sorted(patterns, key=lambda each: each.pattern), 40):
            try:
                m = ftafast.minimize(strings.regex(compiled), max_states=3000)
            except FTAError:
                continue
            taken += 1
            for word in probes(m, generator):
                assert strings.accepts(m, word) == bool(compiled.fullmatch(word)), (compiled, word)
    assert taken >= 50


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        (r"(a)\1", "back-reference"),
        ("(a)?(?(1)b|c)", "conditional"),
        ("a*+", "possessive|multiple repeat"),
        ("(?>a)", "atomic|unknown extension"),
        (b"(?L)a", "LOCALE"),
    ],
)
def test_what_is_not_supported_is_named(pattern, name):
    with pytest.raises(FTAError, match=name):
        strings.regex(pattern)


def test_limits_and_errors():
    for pattern in "((a{1000}){1000}){1000}", "(" * 101 + ")" * 101, "(" * 9000 + ")" * 9000:
        with pytest.raises(LimitError, match="limit"):
            strings.regex(pattern)
    with pytest.raises(ParseError, match="1:2: unterminated"):
        strings.regex("a[b")
    assert strings.regex("(x?){8000}").n_transitions == 8001
    assert strings.regex("(){4000000000}").n_states == 1


@needs_shared
def test_the_patterns_of_the_field():
    for row in json.loads((SHARED / "field" / "patterns.json").read_text()):
        assert ftafast.minimize(strings.regex(row["pattern"])).n_states == row["canonical"]
