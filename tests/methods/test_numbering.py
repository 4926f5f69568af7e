"""Up to 64 states, `determinize` numbers its states as the releases did."""

import hashlib
import json

import pytest

import ftafast

from ..support import ROOT, B, kth_from_end, padded, permutations

PINS = ROOT / "tests" / "data" / "numbering.json"
MANY = {"a": 0} | {f"f{number}": 2 for number in range(260)}


def sparse_pairs():
    rules = [("nil", (), 16)]
    for letter, below, target in permutations(16, range(3), []).transitions():
        children = {"e": (), "r": (*below, 16), "s": (16, *below)}[letter]
        rules.append(("f" if below else "e", children, target))
    return ftafast.FTA(rules, [0])


def drawn(n, alphabet, n_states):
    return padded(ftafast.random_fta(n, alphabet=alphabet, seed=3), n_states)


CASES = {
    "sparse pairs": sparse_pairs,
    "many symbols": lambda: drawn(4, MANY, 4),
    "dense strings": lambda: kth_from_end(12, 4),
    **{
        f"{name} in {n_states}": lambda n=n, alphabet=alphabet, n_states=n_states: drawn(
            n, alphabet, n_states
        )
        for name, n, alphabet in (
            ("binary", 8, B),
            ("mixed", 7, "a:0,b:0,u:1,f:2"),
            ("ternary", 6, "a:0,u:1,f:2,g:3"),
            ("strings", 10, "e:0,a:1,b:1"),
        )
        for n_states in (10, 19, 24, 25, 33, 64)
    },
}


def digest(m):
    d = ftafast.determinize(m)
    subsets = [sorted(map(str, d.subset(state))) for state in d.states]
    return f"{d.n_states} {hashlib.sha256(repr(subsets).encode()).hexdigest()[:16]}"


@pytest.mark.parametrize("name", CASES)
def test_the_numbering_is_that_of_the_third_release(name):
    assert digest(CASES[name]()) == json.loads(PINS.read_text())[name]
