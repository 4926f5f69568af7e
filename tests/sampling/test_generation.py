import hashlib
import math
from collections import Counter
from itertools import compress, islice, product

import pytest

import ftafast
from ftafast import FTAError, LimitError, hard_instances, peak_density, random_fta
from ftafast._kernels.sampling import TrimTrials
from ftafast.runtime.limits import budget
from ftafast.sampling.generation import draw
from ftafast.sampling.model import checked_model, point_rate

from .. import reference
from ..support import B, expected, needs_shared


def exact_distribution(n, alphabet, densities, final_density, trim):
    """Every automaton of n states, with its probability."""
    slots = [
        (name, children, target)
        for name, rank in alphabet.items()
        for children in product(range(n), repeat=rank)
        for target in range(n)
    ]
    chances = [densities[len(children)] for _, children, _ in slots] + [final_density] * n
    weights = {}
    for present in product([False, True], repeat=len(chances)):
        rules = frozenset(compress(slots, present))
        final = frozenset(compress(range(n), present[len(slots) :]))
        weight = math.prod(p if yes else 1 - p for p, yes in zip(chances, present, strict=True))
        if weight and (
            not trim or len(reference.trim(reference.Plain(0, 0, rules, final)).states) == n
        ):
            weights[rules, final] = weight
    return weights


A = {"alpha": 0, "sigma": 2}


@pytest.mark.parametrize(
    ("n", "alphabet", "densities", "final_density", "trim"),
    [
        (2, A, {0: 0.5, 2: peak_density(2)}, 0.5, True),
        (2, A, {0: 0.5, 2: 0.02}, 0.5, True),
        (2, A, {0: 0.2, 2: 1e-5}, 0.01, True),
        (2, A, {0: 0.3, 2: 0.2}, 0.8, False),
        (2, A, {0: 1.0, 2: 0.05}, 0.2, True),
        (2, A, {0: 0.5, 2: 1.0}, 0.5, True),
        (3, {"e": 0, "a": 1}, {0: 0.5, 1: 0.05}, 0.3, True),
        (1, {"e": 0, "d": 0, "a": 1, "f": 3}, {0: 0.1, 1: 0.3, 3: 0.6}, 0.5, True),
        (2, {"e": 0, "a": 1, "f": 2}, {0: 0.5, 1: 0.01, 2: 0.02}, 0.1, True),
    ],
)
def test_the_distribution_against_exact_enumeration(n, alphabet, densities, final_density, trim):
    weights = exact_distribution(n, alphabet, densities, final_density, trim)
    model = checked_model(n, densities, alphabet, densities[0], final_density, trim)
    sampler = budget().run(model.sampler)
    draws = 20_000
    seen = Counter()
    for seed in range(draws):
        m = draw(model, sampler, seed)
        seen[frozenset(m.transitions()), m.final] += 1
    assert set(seen) <= set(weights)
    # Pearson's test, with neighbours in the order of probability pooled until 20 are expected.
    scale = draws / sum(weights.values())
    cells = [[0, 0]]
    for key in sorted(weights, key=weights.get):
        if cells[-1][0] >= 20:
            cells.append([0, 0])
        cells[-1][0] += scale * weights[key]
        cells[-1][1] += seen[key]
    statistic = sum((got - wanted) ** 2 / wanted for wanted, got in cells)
    assert statistic < len(cells) + 4 * math.sqrt(2 * len(cells))


@pytest.mark.parametrize(("n", "density"), [(6, 0.02), (70, 0.0005)])
def test_conditioning_agrees_with_plain_rejection(n, density):
    def features(m):
        return m.n_transitions, len(m.final), sum(name == "alpha" for name, _, _ in m.transitions())

    unconditioned = (random_fta(n, density, B, trim=False, seed=seed) for seed in range(10**6))
    rejected = [features(m) for m in islice(filter(ftafast.FTA.is_trim, unconditioned), 1000)]
    direct = [features(random_fta(n, density, B, seed=seed)) for seed in range(1000)]
    for ours, theirs in zip(zip(*direct, strict=True), zip(*rejected, strict=True), strict=True):
        variance = sum(value**2 for value in theirs) / 1000 - (sum(theirs) / 1000) ** 2
        assert abs(sum(ours) - sum(theirs)) / 1000 < 4 * math.sqrt(2 * variance / 1000)


@pytest.mark.parametrize("density", [0.05, 0.5])
def test_trim_ratios_against_exact_enumeration(density):
    wanted = sum(exact_distribution(2, A, {0: 0.5, 2: density}, 0.5, True).values())
    trials = TrimTrials(2, [0, 2], [0.0, point_rate(density, 2, 2)], 0.5, 0.5)
    assert trials.count(1, 400_000) / 400_000 == pytest.approx(wanted, abs=0.003)


def test_a_pinned_seed():
    m = random_fta(3, seed=1)
    assert (sorted(m.final), list(m.transitions())) == (
        [2],
        [
            ("alpha", (), 0),
            ("sigma", (0, 0), 2),
            ("sigma", (0, 2), 1),
            ("sigma", (0, 2), 2),
            ("sigma", (1, 0), 0),
            ("sigma", (1, 0), 2),
            ("sigma", (1, 1), 2),
            ("sigma", (2, 1), 0),
            ("sigma", (2, 2), 0),
        ],
    )


@pytest.mark.parametrize(
    ("arguments", "digest"),
    [
        ({"n": 13, "seed": 1}, "a4aa10962fe19d82"),
        ({"n": 13, "density": 0.00027, "alphabet": B, "seed": 2**63}, "fa264d129c809c20"),
        ({"n": 8, "density": 0.9, "trim": False, "seed": 0}, "e53d6afbda6ede18"),
        (
            {"n": 6, "alphabet": "a:0,b:0,u:1,f:2,g:3", "leaf_density": 0.2, "seed": 10**30},
            "6ed424651d6ec202",
        ),
        ({"n": 2000, "final_density": 0.4, "seed": 7}, "a8556c65e80f0a3a"),
    ],
)
def test_seeds_give_the_same_automata_for_good(arguments, digest):
    m = random_fta(**arguments)
    content = repr((sorted(m.final), list(m.transitions())))
    assert hashlib.sha256(content.encode()).hexdigest()[:16] == digest


def test_the_order_of_the_alphabet_does_not_matter():
    m, other = (random_fta(5, alphabet=a, seed=3) for a in (B, dict(reversed(B.items()))))
    assert list(m.transitions()) == list(other.transitions())
    assert list(random_fta(20).transitions()) != list(random_fta(20).transitions())


@pytest.mark.parametrize("alphabet", [A, "e:0,a:1,b:1", "a:0,b:0,u:1,f:2,g:3", "a:0,f:19"])
def test_large_automata_cost_their_transitions(alphabet):
    n = 10_000 if alphabet != "a:0,f:19" else 20
    m = random_fta(n, {19: 1e-25} if n == 20 else None, alphabet, seed=1)
    assert m.n_states == n
    assert ftafast.FTA.from_arrays(*m.to_arrays()).is_trim()


def test_peak_density():
    assert peak_density(13) == pytest.approx(4 * (1 - 0.5 ** (1 / 169)), rel=1e-13)
    assert peak_density(5, rank=3) == pytest.approx(8 * (1 - 0.5 ** (1 / 125)), rel=1e-13)
    assert peak_density(10**6, 5) == pytest.approx(32 * math.log(2) / 1e30, rel=1e-13)


@needs_shared
def test_peak_density_gives_the_papers_column():
    for row in expected("paper_table1.tsv"):
        assert f"{peak_density(int(row['n'])):.4f}" == row["predicted"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 0}, "at least 1"),
        ({"n": 2.5}, "whole number"),
        ({"n": 1}, "give a density"),
        ({"density": 1.1}, "from 0 to 1"),
        ({"density": -0.1}, "from 0 to 1"),
        ({"density": math.nan}, "from 0 to 1"),
        ({"density": "0.1"}, "from 0 to 1"),
        ({"density": {3: 0.1}}, "no such symbol"),
        ({"density": 0}, "density 0"),
        ({"leaf_density": 0}, "leaf density 0"),
        ({"final_density": 0}, "final density 0"),
        ({"alphabet": {"f": 2}}, "no leaf symbol"),
        ({"alphabet": {"a": -1}}, "rank of 'a'"),
        ({"alphabet": "a"}, "name:rank"),
        ({"seed": -1}, "seed"),
        ({"n": 10_000, "density": 0.5}, "lower the density"),
        ({"density": 1, "leaf_density": 1e-300}, "too rare"),
    ],
)
def test_bad_requests(arguments, cause):
    with pytest.raises(FTAError, match=cause):
        random_fta(**{"n": 5, **arguments})


def test_extreme_requests_that_can_be_met():
    with pytest.raises(ValueError, match="at least 2"):
        peak_density(1)
    assert random_fta(3, 1, leaf_density=1, final_density=1).n_transitions == 30
    assert random_fta(3, 0, leaf_density=0, trim=False).n_transitions == 0
    assert random_fta(30, 1e-200, seed=1).n_transitions == 30
    assert random_fta(30, alphabet={"a": 0}, seed=1).final == set(range(30))
    assert len(random_fta(30, final_density=1e-200, seed=1).final) == 1


def test_hard_instances():
    found = list(hard_instances(7, min_canonical=80, count=5, seed=1))
    assert len(found) == 5 < found[-1].draws
    for automaton, seed, sizes, _ in found:
        assert sizes == ftafast.sizes(random_fta(7, seed=seed)) == ftafast.sizes(automaton)
        assert sizes.canonical >= 80


def test_bands():
    counts = [
        next(hard_instances(12, band=b, seed=1)).automaton.n_transitions
        for b in ("sparse", "peak", "dense")
    ]
    assert counts[0] < counts[1] < counts[2]


def test_demands_that_cannot_be_met():
    with pytest.raises(FTAError, match="above 15"):
        hard_instances(4, min_canonical=16)
    with pytest.raises(LimitError, match="max_draws"):
        next(hard_instances(8, 1.0, min_canonical=100, max_draws=50))
