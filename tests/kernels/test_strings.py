"""The kernels on moves, against the reference and against the kernels for trees."""

import random

import pytest

import ftafast
from ftafast import FTA, determinize, minimize
from ftafast._kernels import tuning
from ftafast._kernels.strings import SparseSubsets, moves_of

from .. import reference
from ..checks import check_against_reference, text
from ..reference import plain
from ..support import events, kth_from_end, padded


def drawn(seed, n_letters, n=6):
    """Some transitions have one letter, some half of them and some nearly all."""
    generator = random.Random(seed)
    rules = [(leaf, (), generator.randrange(n)) for leaf in "eeg"]
    for _ in range(2 * n):
        source, target = generator.randrange(n), generator.randrange(n)
        share = generator.choice([1, 1, *[n_letters // 2] * 3, n_letters - 1, n_letters])
        rules += [(f"x{at}", (source,), target) for at in generator.sample(range(n_letters), share)]
    return padded(FTA(rules, generator.sample(range(n), 2)))


@pytest.mark.parametrize("n_letters", [2, 7, 64, 65, 200])
@pytest.mark.parametrize("seed", range(6))
def test_against_the_reference(seed, n_letters, hashes):
    m = drawn(seed, n_letters)
    check_against_reference(m, reference.determinize(plain(m)))


@pytest.mark.parametrize("n_letters", [2, 9, 150])
@pytest.mark.parametrize("seed", range(12))
def test_the_kernels_for_trees_give_the_same(seed, n_letters, hashes, monkeypatch):
    def results():
        both = ftafast.intersection(a, b)
        assert both.is_trim() and FTA._of(both._diagram, both.alphabet).is_trim()
        assert both.is_deterministic() == FTA(both.transitions(), []).is_deterministic()
        answers = []
        for x, y in (a, b), (b, a), (both, a), (a, minimize(a)), (minimize(b), b):
            tree = ftafast.counterexample(x, y)
            assert tree is None or (x.accepts(tree) and not y.accepts(tree))
            answers.append(tree is None)
        return [*map(text, (determinize(a), minimize(a), both)), *answers]

    a, b = drawn(seed, n_letters, 9), drawn(seed + 100, n_letters + 1, 9)
    with events() as with_moves:
        on_moves = results()
    monkeypatch.setattr(tuning, "MOST_CLASSES_FOR_MOVES", -1)
    monkeypatch.setattr(tuning, "MOST_CELLS_PER_PART", -1)
    with events() as without_moves:
        assert on_moves == results()
    for job, for_strings, for_trees in (
        ("determinizing", "subsets of strings", "layers"),
        ("inclusion", "antichains on moves", "antichains"),
    ):
        assert (job, for_strings, "starts") in with_moves
        assert (job, for_strings, "starts") not in without_moves
        assert (job, for_trees, "starts") in without_moves


def test_masks_reach_a_second_limb():
    assert drawn(0, 200, 9)._diagram.n_layers > 64


def test_dense_subsets_go_over_to_bit_sets():
    n = 14
    counter = list(kth_from_end(n).transitions())
    crowd = [(c, (p,), q) for c in "ab" for p in range(20, 90) for q in range(20, 90)]
    m = FTA([*counter, *crowd, ("e", (), 20), ("c", (20,), n)], [n])
    found = SparseSubsets(moves_of(m._diagram))
    found.advance(10**6), found.advance(10**6)
    assert found.is_dense
    with events() as seen:
        assert ftafast.sizes(m) == (determinize(m).n_states, minimize(m).n_states)
    assert ("subsets of strings", "lists of states", "withdrew") in seen
    assert ("subsets of strings", "bit sets (Four Russians)", "won") in seen
    assert minimize(m).n_states == 2**n + 1
