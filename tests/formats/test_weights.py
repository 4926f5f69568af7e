"""`min_weight`, and the Berkeley parser's grammars."""

import pytest

import ftafast
from ftafast import FTAError, ParseError, ReadWarning, parse

from ..support import SHARED, command, expected, needs_shared

GRAMMARS = {
    "alto": "q! -> a [0.5]\nq! -> b [1e-3]\nq! -> c\nq! -> f(r) [0.01]\nr -> a [0.001]\n",
    "tiburon": "q\nq -> a # 0.5\nq -> b # 1e-3\nq -> c\nq -> f(r) # 0.01\nr -> a # 0.001\n",
    "fta": "q\n'a' -> q <0.5>\n'b' -> q <1e-3>\n'c' -> q\n'f'(r) -> q <0.01>\n'a' -> r <0.001>\n",
}
BERKELEY = """\
ROOT_0 -> ROOT_0 1.0
ROOT_0 -> @S_1 1.0
@S_1 -> 名_0 ,_0 0.25
@S_1 -> 名_1 -LRB-_0 1.0E-4
@S_1 -> X_Y_0 X_Y_0 0.5
X_Y_0 -> ,_0 1.0E-9
名_0 -> 名_1 0.5
,_0 -> 名_0 名_0 0.0
"""


def language(m):
    return set(map(str, ftafast.trees(m)))


@pytest.mark.parametrize("name", GRAMMARS)
def test_light_rules_are_left_out(name):
    everything = {"a", "b", "c", "f(a)"}
    for least, wanted in (0, everything), (1e-3, everything), (0.002, {"a", "c"}), (1, {"c"}):
        assert language(parse(GRAMMARS[name], min_weight=least)) == wanted
    with pytest.warns(ReadWarning, match="weights are dropped"):
        assert language(parse(GRAMMARS[name])) == everything


def test_a_light_rule_takes_its_nested_terms_along():
    m = parse("q\nq -> f(g(a) b) # 0.1\nq -> a # 0.9\nq -> r # 0.1\nr -> b\n", min_weight=0.5)
    assert language(m) == {"a"}


def test_a_berkeley_grammar():
    m = parse(BERKELEY, min_weight=1e-3)
    assert m.final == {"ROOT_0"}
    assert set(m.transitions()) == {
        ("ROOT", ("@S_1",), "ROOT_0"),
        ("@S", ("名_0", ",_0"), "@S_1"),
        ("@S", ("X_Y_0", "X_Y_0"), "@S_1"),
        ("名", ("名_1",), "名_0"),
        *(("名", (), state) for state in ("名_0", "名_1")),
        (",", (), ",_0"),
        ("-LRB-", (), "-LRB-_0"),
    }
    with pytest.warns(ReadWarning, match="weights are dropped"):
        assert parse(BERKELEY).n_transitions == m.n_transitions + 2


def test_the_flag():
    assert command("size", "-", "--min-weight", "0.002", stdin=GRAMMARS["alto"])[::2] == (0, "")
    assert command("witness", "-", "--min-weight", "1", stdin=GRAMMARS["alto"]) == (0, "c\n", "")


@pytest.mark.parametrize("least", [-1, float("nan"), "0.1", True])
def test_a_bad_least_weight(least):
    with pytest.raises(FTAError, match="min_weight must be"):
        parse(BERKELEY, min_weight=least)


@pytest.mark.parametrize(
    ("text", "cause"),
    [(BERKELEY + "S_0 -> A_0 B_0\n", ":9:1: expected a rule"), ("0 1 a 0.5\n1\n", "has costs")],
)
def test_refusals(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text, min_weight=0.1)


@needs_shared
@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, marks=[pytest.mark.slow] * (int(row["determinized"]) > 10**5))
        for row in expected("berkeley/answers.tsv", "field")
    ],
    ids=lambda row: f"{row['file']}-{row['least weight']}",
)
def test_the_sizes_of_the_english_grammars(row):
    m = ftafast.read(SHARED / "field" / row["file"], min_weight=float(row["least weight"]))
    assert ftafast.sizes(m) == (int(row["determinized"]), int(row["canonical"]))
