"""The vector paths and the rows of tables, against the general kernel."""

import numpy as np
import pytest

import ftafast
from ftafast._kernels.determinize import AllPairs
from ftafast._kernels.images import MaskAutomaton, supported_levels

from ..checks import by_subsets
from ..support import BINARY, EXAMPLE, B, command, kth_from_end, padded
from .test_search import saturated


@pytest.mark.parametrize("n", [9, 10, 11, 12])
def test_tables_written_in_blocks(n):
    m = ftafast.random_fta(n, alphabet=B, seed=2)
    d = ftafast.determinize(m)
    assert d.n_states > 255
    masks = np.array([sum(1 << state for state in d.subset(i)) for i in d.states])
    wanted = np.zeros((d.n_states,) * 2, np.int16)
    for left, right, target in m.to_arrays().transitions["sigma", 2].tolist():
        wanted[np.ix_(masks >> left & 1 == 1, masks >> right & 1 == 1)] |= 1 << target
    assert np.array_equal(np.append(masks, 0)[d.table("sigma")], wanted)


@pytest.mark.parametrize("n", range(1, 33))
def test_every_width_agrees_with_the_other_kernels(n):
    checked = 0
    for seed in range(300):
        density = {1: 0.5 / n, 2: 0.9 / n**2}
        m = ftafast.random_fta(n, density, BINARY, 0.3, trim=False, seed=seed)
        found = AllPairs(MaskAutomaton(m._diagram), None)
        if found.advance(200_000) and min(20, n) <= found.n_states < 200:
            assert n > 26 or saturated(m, "pairs").n_states == found.n_states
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
