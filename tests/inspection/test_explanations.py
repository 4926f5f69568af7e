"""Runs, witnesses for states, contexts and completeness, and their commands."""

import random
import shutil
from itertools import product

import pytest
from hypothesis import given

import ftafast
from ftafast import (
    FTA,
    FTAError,
    LimitError,
    Tree,
    distinguishing_context,
    is_complete,
    run,
    witness,
)

from .. import reference
from ..reference import plain
from ..support import BINARY, EXAMPLE, MIXED, automata, command, random_tree

SMALL = (("a", 0), ("u", 1), ("f", 2), ("h", 3))


def preorder(tree):
    return [tree, *(node for child in tree[1:] for node in preorder(child))]


@given(automata(BINARY) | automata(MIXED, 2, 30))
def test_runs(m):
    generator = random.Random(1)
    for each in m, ftafast.complement(m):
        for tree in (
            random_tree(generator, (*each.alphabet, ("unknown", 1)), 2) for _ in range(12)
        ):
            result = run(each, tree)
            assert list(result.reachable) == [reference.run(plain(each), t) for t in preorder(tree)]
            assert result.accepted == each.accepts(tree)
            if result.accepted:
                assert state_of(tree, iter(result.states), set(each.transitions())) in each.final


def state_of(tree, states, transitions):
    own = next(states)
    below = tuple(state_of(child, states, transitions) for child in tree[1:])
    assert (tree[0], below, own) in transitions
    return own


def test_deep_and_huge_runs():
    even = FTA([("e", (), 0), ("s", (0,), 1), ("s", (1,), 0)], [0])
    deep = run(even, "s(" * 20_000 + "e" + ")" * 20_000)
    assert (deep.states[:3], str(deep)[-12:]) == ((0, 1, 0), "[20000] e: 0")
    doubling = FTA([("a", (), 0), *(("f", (i, i), i + 1) for i in range(60))], [60])
    with pytest.raises(LimitError, match="max_memory"):
        run(doubling, witness(doubling))


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_a_picture_marks_where_a_run_fails():
    svg = run(EXAMPLE, "sigma(alpha,sigma(alpha,sigma(alpha,alpha)))")._repr_svg_()
    assert (svg.count('class="node"'), svg.count('stroke="red"')) == (7, 1)


@given(automata(MIXED))
def test_witnesses_for_states(m):
    for state in m.states:
        only = FTA(m.transitions(), [state])
        tree = witness(m, state=state)
        assert (tree and tree.size) == reference.smallest_size(plain(only))
        assert tree is None or only.accepts(tree)


@given(automata(SMALL, 3, 9))
def test_contexts_are_smallest(m):
    d = ftafast.determinize(m)
    contexts = [
        tree
        for size in range(1, 6)
        for tree in reference.all_trees((*d.alphabet, ("hole", 0)), size)
        if preorder(tree).count(("hole",)) == 1
    ]
    accepting = {}
    for state in d.states:
        with_hole = FTA([*d.transitions(), ("hole", (), state)], d.final)
        accepting[state] = with_hole, set(filter(with_hole.accepts, contexts))
    canonical = ftafast.minimize(m)
    class_of = {state: run(canonical, witness(d, state=state)).reachable[0] for state in d.states}
    for p, q in product(d.states, repeat=2):
        context = distinguishing_context(d, p, q)
        assert (context is None) == (class_of[p] == class_of[q])
        if context is not None:
            tree = context.fill("hole")
            assert accepting[p][0].accepts(tree) != accepting[q][0].accepts(tree)
            sizes = [Tree(each).size for each in accepting[p][1] ^ accepting[q][1]]
            assert min(context.size, 6) == min(sizes, default=6)


def test_a_context_with_a_huge_sibling():
    rules = [("a", (), 0), *(("f", (i, i), i + 1) for i in range(80)), ("g", (80, "p"), "end")]
    context = distinguishing_context(FTA(rules, ["end"], states=["q"]), "p", "q")
    assert context.size == 2**81 + 1


@given(automata(SMALL, 2, 30))
def test_completeness(m):
    for each in (
        m,
        ftafast.determinize(m),
        ftafast.complete(m),
        ftafast.union(m, ftafast.complete(m)),
    ):
        sides = {(f, below) for f, below, _ in each.transitions()}
        assert is_complete(each) == (len(sides) == sum(each.n_states**k for _, k in each.alphabet))
    assert is_complete(ftafast.complete(m))


def test_bad_arguments():
    with pytest.raises(FTAError, match="deterministic"):
        distinguishing_context(EXAMPLE, 0, 1)
    with pytest.raises(FTAError, match="None is not one of the 4 states"):
        witness(EXAMPLE, state=None)


def test_commands(tmp_path):
    ftafast.write(FTA([("a", (), 0), ("f", (0, 0), 1), ("f", (1, 0), 1)], [1]), tmp_path / "m")
    ftafast.write(FTA([("a", (), 0), ("u", (0,), 0), ("v", (0,), 0)], [0]), tmp_path / "all")
    for line, wanted in {
        "count-trees m 5": (0, "1\n"),
        "trees m --count 2": (0, "f(a,a)\nf(f(a,a),a)\n"),
        "random-tree m 3 --count 2 --seed 1": (0, "f(a,a)\n" * 2),
        "random-tree m 4": (1, ""),
        "run m f(a,a)": (0, "f: 1\n  a: 0\n  a: 0\n"),
        "run m a": (1, "a: {0}\n"),
        "witness m --state q0": (0, "a\n"),
        "witness m --state q9": (2, ""),
        "distinguishing-context m q0 1": (0, "□\n"),
        "distinguishing-context m q0 q0": (1, ""),
        "is-finite m": (1, "no\n"),
        "is-complete all": (0, "yes\n"),
    }.items():
        assert command(*line.split(), cwd=tmp_path)[:2] == wanted, line
    assert len(command("count-trees", "all", 20_001, cwd=tmp_path)[1]) == 6021 + 1
