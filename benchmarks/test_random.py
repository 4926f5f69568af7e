"""Drawing, higher ranks and small calls. A round handles the same eight draws."""

from itertools import product

import pytest

import ftafast
from ftafast.sampling.model import BANDS, grid_density
from ftafast.sweep.plan import SETTINGS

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


@on_the_grid(6, 13, 100, 1000)
def test_draw(setting, n, band, benchmark, throughput):
    automata = benchmark(draws, setting, n, band)
    throughput(automata=DRAWS, transitions=sum(m.n_transitions for m in automata))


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


@pytest.mark.parametrize("n", [pytest.param(40, marks=pytest.mark.small), 64, 100])
def test_estimate_sizes(n, benchmark, throughput):
    automaton = ftafast.random_fta(n, 1.1 * ftafast.peak_density(n), SETTINGS["B"], seed=1)
    benchmark.pedantic(ftafast.estimate_sizes, [automaton], {"seed": 1}, rounds=3)
    throughput(sets=1000)


@pytest.mark.parametrize(
    ("n", "classes"),
    [pytest.param(40, 10**6, marks=pytest.mark.small), (100, 10**6), (1000, 10**4)],
)
def test_a_proved_hard_instance(n, classes, benchmark, throughput):
    def first():
        return next(ftafast.hard_instances(n, min_canonical=classes, seed=1, max_memory="1G"))

    throughput(draws=benchmark.pedantic(first, rounds=3).draws)
