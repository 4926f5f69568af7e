"""The directed search against all pairs, and the vector paths against the general kernel."""

import pytest

import ftafast
from ftafast._kernels.determinize import AllPairs
from ftafast._kernels.images import MaskAutomaton, supported_levels
from ftafast._kernels.search import NarrowSubsets
from ftafast.sampling.model import grid_densities
from ftafast.sweep.grid import SETTINGS

from ..support import BINARY, EXAMPLE, command, kth_from_end, padded
from ..test_determinization import by_subsets


def count(m, may_search):
    subsets = NarrowSubsets(MaskAutomaton(m._diagram))
    subsets.run(may_search)
    return subsets.n_subsets, subsets.n_searches


def compare_with_all_pairs(sizes, seeds, alphabets):
    """Either way only real images are added, so equal counts mean equal sets."""
    searched = 0
    for alphabet in alphabets:
        for n in sizes:
            for x in range(41):
                for seed in seeds:
                    density = grid_densities(n, alphabet, x)
                    m = ftafast.random_fta(n, density, alphabet, seed=41 * seed + x)
                    found, searches = count(m, True)
                    assert (found, 0) == count(m, False), (alphabet, n, x, seed)
                    searched += searches > 0
    return searched


def test_the_search_agrees_with_all_pairs():
    assert (
        compare_with_all_pairs([9, 10, 11, 12], range(3), [SETTINGS["A"], SETTINGS["B"], BINARY])
        > 150
    )


@pytest.mark.slow
def test_the_search_agrees_with_all_pairs_on_100_000_automata():
    paper = [SETTINGS["A"], SETTINGS["B"]]
    assert compare_with_all_pairs([9, 10, 11, 12, 13], range(250), paper) > 10_000
    assert compare_with_all_pairs([14, 15], range(4), paper) > 50


@pytest.mark.parametrize("n", range(1, 25))
def test_every_width_agrees_with_the_other_kernels(n):
    checked = 0
    for seed in range(300):
        density = {1: 0.5 / n, 2: 0.9 / n**2}
        m = ftafast.random_fta(n, density, BINARY, 0.3, trim=False, seed=seed)
        hashed = AllPairs(MaskAutomaton(m._diagram), None)
        if hashed.advance(200_000) and hashed.n_states >= min(20, n):
            assert count(m, False)[0] == hashed.n_states
            assert by_subsets(ftafast.determinize(m)) == by_subsets(ftafast.determinize(padded(m)))
            checked += 1
        if checked == 2:
            return
    pytest.fail("too few cases")


@pytest.mark.parametrize("k", [8, 12, 15, 16])
def test_table_cells_of_every_width(k):
    """`join` gives its second argument if that is final, so its table is known."""
    strings = kth_from_end(k)
    m = ftafast.FTA([*strings.transitions(), *(("join", (0, q), q) for q in (0, 1, k))], [k])
    d = ftafast.determinize(m)
    assert (d.n_states, d.n_transitions) == (2**k, 1 + 2 * 2**k + 4**k)
    for limb in "a" + "b" * (k - 1), "b" * k:
        term = "".join(f"{letter}(" for letter in reversed(limb)) + "e" + ")" * k
        assert d.accepts(f"join(e,{term})") == (limb[0] == "a")


@pytest.mark.parametrize("level", supported_levels())
def test_the_level_can_be_capped(level):
    assert f"SIMD: {level}" in command("--version", env={"FTAFAST_SIMD": level})[1]


def test_an_unknown_level_is_refused(tmp_path):
    ftafast.write(EXAMPLE, tmp_path / "m")
    status, _, err = command("size", tmp_path / "m", env={"FTAFAST_SIMD": "sse9"})
    assert status == 2
    assert "FTAFAST_SIMD" in err
