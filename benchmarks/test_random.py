"""The paper's random automata, in each band. A round handles the same eight draws."""

from itertools import product

import pytest

import ftafast
from ftafast.sampling.model import BANDS, grid_density
from ftafast.sweep.grid import SETTINGS

DRAWS = 8


def on_the_grid(*sizes):
    return pytest.mark.parametrize(
        ("setting", "n", "band"),
        [
            pytest.param(setting, n, band, marks=[pytest.mark.small] * (n == sizes[0]))
            for setting, n, band in product("AB", sizes, BANDS)
        ],
    )


def draws(setting, n, band):
    density = grid_density(n, 2, BANDS[band])
    return [ftafast.random_fta(n, density, SETTINGS[setting], seed=seed) for seed in range(DRAWS)]


def counts(construction, automata):
    """Only the counts stay, since each table can fill much of the memory."""
    results = map(construction, automata)
    states, transitions = zip(*((r.n_states, r.n_transitions) for r in results), strict=True)
    return {"subsets": sum(states), "transitions": sum(transitions)}


@on_the_grid(6, 13, 100, 1000)
def test_draw(setting, n, band, benchmark, throughput):
    automata = benchmark(draws, setting, n, band)
    throughput(automata=DRAWS, transitions=sum(m.n_transitions for m in automata))


@on_the_grid(6, 10, 13)
@pytest.mark.parametrize("construction", [ftafast.determinize, ftafast.minimize])
def test_table(construction, setting, n, band, benchmark, throughput):
    automata = draws(setting, n, band)
    benchmark(lambda: [construction(m).n_states for m in automata])
    throughput(**counts(construction, automata))


@on_the_grid(6, 13, 16, 18)
def test_sizes(setting, n, band, benchmark, throughput):
    automata = draws(setting, n, band)
    found = benchmark(lambda: [ftafast.sizes(m) for m in automata])
    throughput(automata=DRAWS, subsets=sum(sizes.determinized for sizes in found))


@pytest.mark.parametrize(
    ("function", "rank", "n"),
    [
        pytest.param(ftafast.determinize, 3, 6, marks=pytest.mark.small),
        pytest.param(ftafast.sizes, 3, 9, marks=pytest.mark.small),
        (ftafast.determinize, 3, 9),
        (ftafast.determinize, 4, 6),
        (ftafast.sizes, 3, 16),
        (ftafast.sizes, 4, 12),
    ],
)
def test_higher_ranks_at_the_peak(function, rank, n, benchmark, throughput):
    alphabet = {"a": 0, "b": 0, "g": rank}
    automata = [ftafast.random_fta(n, alphabet=alphabet, seed=seed) for seed in range(DRAWS)]
    benchmark(lambda: [repr(function(m)) for m in automata])
    throughput(automata=DRAWS)


@pytest.mark.small
@pytest.mark.parametrize("function", [ftafast.determinize, ftafast.minimize, ftafast.sizes])
def test_a_small_call(function, benchmark, throughput):
    benchmark(function, ftafast.random_fta(4, seed=1))
    throughput(calls=1)
