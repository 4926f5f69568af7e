"""Real automata against their known answers."""

from functools import cache

import pytest

import ftafast

from ..support import SHARED, corpus, expected, needs_shared

pytestmark = needs_shared
ROWS = expected("sizes.tsv")


def is_slow(row):
    return row["file"].startswith("artmc") and int(row["determinized"]) > 10_000


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_reading_and_the_canonical_size(row):
    m = corpus(row["file"])
    assert (m.n_states, m.n_transitions) == (int(row["states"]), int(row["transitions"]))
    if row["file"].startswith("random"):
        assert ftafast.sizes(m) == (int(row["determinized"]), int(row["canonical"]))
        return
    c = ftafast.minimize(m, max_memory="200M")
    assert c.n_states == int(row["canonical"])
    assert ftafast.is_equivalent(m, c)
    other = ftafast.complement(c)
    assert ftafast.is_empty(ftafast.intersection(c, other))
    assert ftafast.is_empty(ftafast.complement(ftafast.union(c, other)))


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, marks=[pytest.mark.slow] * is_slow(row), id=row["file"])
        for row in ROWS
        if row["determinized_transitions"]
    ],
)
def test_determinizing(row):
    m = corpus(row["file"])
    d = ftafast.determinize(m, threads=2)
    assert (d.n_states, d.n_transitions) == (
        int(row["determinized"]),
        int(row["determinized_transitions"]),
    )
    if d.n_states < 2000:
        assert ftafast.sizes(m) == (d.n_states, int(row["canonical"]))
        assert ftafast.minimize(ftafast.complete(d)).n_states == int(row["canonical"])


def test_inclusion():
    read, rows = cache(corpus), expected("inclusion.tsv")
    assert len(rows) == 412
    for row in rows:
        a, b = read(row["smaller"]), read(row["bigger"])
        tree = ftafast.counterexample(a, b)
        assert ftafast.is_included(a, b) == (tree is None) == (row["included"] == "1"), row
        assert tree is None or (a.accepts(tree) and not b.accepts(tree))


@pytest.mark.parametrize(
    "path", sorted(SHARED.glob("corpus/small/*_result")) if SHARED else [], ids=lambda p: p.name
)
def test_results_of_operations(path):
    stem = f"small/{path.name.removesuffix('_result')}"
    if "useless" in stem:
        ours = corpus(stem).trim()
        assert set(ours.transitions()) == set(ftafast.read(path).transitions())
    else:
        operation = ftafast.union if "union" in stem else ftafast.intersection
        ours = operation(corpus(f"{stem}_lhs"), corpus(f"{stem}_rhs"))
    assert ftafast.is_equivalent(ours, corpus(path))
