"""Assertions in patterns, against `re.fullmatch` on all short words."""

import random
import re
from itertools import product

import pytest

import ftafast
from ftafast import FTAError, strings
from ftafast.strings.expressions import Translator

WORDS = ["".join(word) for length in range(5) for word in product("ab \n", repeat=length)]


def check(pattern, flags=0, words=WORDS):
    matches = re.compile(pattern, flags).fullmatch
    found = strings.accepts_many(strings.regex(pattern, flags), words).tolist()
    assert [w for w, hit in zip(words, found, strict=True) if hit != bool(matches(w))] == [], (
        pattern
    )


def drawn(generator, depth):
    kind = generator.randrange(9 if depth else 3)
    if kind < 2:
        return generator.choice(["a", "b", ".", r"\s", r"\n", "[^a]", "(?s:.*)"])
    if kind == 2:
        return generator.choice([r"\b", r"\B", "^", "$", r"\A", r"\Z", "(?m:^)", "(?m:$)"])
    one, other = drawn(generator, depth - 1), drawn(generator, depth - 1)
    if kind == 3:
        return f"(?:{one}|{other})"
    if kind == 4:
        return f"(?:{one}{other}){generator.choice(['*', '+', '?', '{2}', '*?'])}"
    if kind == 5:
        return f"(?{generator.choice('=!')}{one}){other}"
    if kind == 6:  # Python looks behind by a fixed number of letters only
        fixed = generator.choice(["a", "[ab].", rf"(?={other})\s", r"\b."])
        return f"{one}(?<{generator.choice('=!')}{fixed})"
    return one + other


@pytest.mark.parametrize("seed", range(20))
def test_random_patterns(seed):
    generator = random.Random(seed)
    for _ in range(12):
        check(drawn(generator, 3) + generator.choice(["", ".*", "(?s:.*)"]))


@pytest.mark.parametrize(
    "pattern",
    [
        *(r"\B", r"\b", r"a$\n", r"a$\n\n", r"a\Z\n", r"(?:^a)+", r"(?!)", r"(?=)a", r"(?=a){0}b"),
        *(r"(?:(?!ab).)*", r"(?=(?!a)(?<!b)).+", r"a(?<=(?=ab)a)b", r"(?:\b\w+\b\s*)*", r"$^"),
        r"(?=.*a)(?=.*b)(?!.*\s).{2,}",
    ],
)
@pytest.mark.parametrize("flags", [0, re.M | re.S])
def test_patterns(pattern, flags):
    check(pattern, flags)


def test_a_boundary_follows_the_kind_of_pattern():
    words = ["".join(word) for word in product("aé-_É", repeat=2)]
    for pattern in r".\b.", r"(?a).\b.", r".(?a:\B).", r"(?i)(?=é).(?<=É).":
        check(pattern, words=words)
    check(rb".\b.", words=[word.encode("latin-1") for word in words])


def test_a_long_look_ahead_from_one_place_stays_small():
    m = strings.regex(r"(?=.{40}a)(?!.{30}b)\w*", max_states=10**4)
    assert strings.accepts(m, "a" * 41) and not strings.accepts(m, "a" * 30 + "b" + "a" * 10)


def test_a_loop_over_many_words():
    m = strings.regex("(?:" + "|".join(f"{i}w" for i in range(4500)) + ")+")
    assert m.n_transitions < 50_000
    assert strings.accepts(m, "12w4499w0w") and not strings.accepts(m, "12w4500w")
    assert ftafast.minimize(m).n_states < 12


def test_a_node_of_a_later_python_is_refused_by_name():
    class Node:
        name = "AT_THE_MOON"

    from ftafast.strings.characters import parser

    for item in (Node, None), (parser.AT, Node):
        with pytest.raises(FTAError, match="AT_THE_MOON"):
            Translator(True).row([item], 0, False, False, 0)
