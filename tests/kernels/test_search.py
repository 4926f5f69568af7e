"""Saturation, against all pairs, all tuples and the reference."""

import random
from itertools import product

import pytest
from hypothesis import given

import ftafast
from ftafast import FTA, LimitError, determinize, minimize, sizes
from ftafast._kernels import tuning
from ftafast._kernels.base import work_so_far
from ftafast._kernels.images import MaskAutomaton, Steps
from ftafast._kernels.minimize import ContextSets
from ftafast._kernels.search import Saturation
from ftafast.algorithms.counting import canonical_size
from ftafast.runtime.routes import finish, until_done
from ftafast.sampling.model import grid_density
from ftafast.sweep.plan import SETTINGS

from .. import reference
from ..reference import plain
from ..support import BINARY, MIXED, automata
from .test_determinize import (
    QUATERNARY,
    TERNARY,
    UP_TO_THREE,
    by_all_tuples,
    dense_cases,
    on_the_grid,
    with_states,
)


def saturated(m, method, top_rank=2):
    found = Saturation(MaskAutomaton(m._diagram, top_rank), m._diagram)
    found.only(method)
    while not found.advance(20_000):
        pass
    return found


def searched(m):
    return saturated(m, "search", 1).n_states


def check_against_all_pairs(m):
    """Either way only real images are added, so equal counts mean equal sets."""
    pairs, search = saturated(m, "pairs"), saturated(m, "search")
    assert (search.n_states, pairs.n_passes) == (pairs.n_states, 0)
    # Only a search can end the work, unless there is nothing to find or nothing left.
    has_pairs = MaskAutomaton(m._diagram).has_pairs
    assert search.n_passes or not has_pairs or search.n_states == 2**m.n_states - 1
    return search


def compare_with_all_pairs(states, seeds, alphabets):
    for alphabet, n, x, seed in product(alphabets, states, range(41), seeds):
        check_against_all_pairs(on_the_grid(n, alphabet, x, seed))


@pytest.mark.parametrize(("x", "seed", "count"), [(18, 1, 481_036), (22, 1, 28_268)])
def test_draws_whose_hulls_have_too_many_generators(x, seed, count):
    """The counts are those of the tables over all sets that the first release used."""
    m = ftafast.random_fta(19, grid_density(19, 2, x), "a:0,f:2,g:2", seed=seed)
    assert ftafast.sizes(m).determinized == count


@pytest.mark.parametrize("alphabet", [SETTINGS["B"], BINARY, TERNARY])
def test_threads_change_nothing(alphabet):
    counts = []
    for x in 18, 20, 22:
        m = on_the_grid(19 if alphabet != TERNARY else 17, alphabet, x, 1)
        counts.append(sizes(m, threads=2))
        assert counts[-1] == sizes(m)
    assert max(counts)[0] > 2**16


@pytest.mark.parametrize("alphabet", [SETTINGS["B"], TERNARY, UP_TO_THREE, QUATERNARY])
def test_all_tuples_alone_agree_with_the_layers(alphabet):
    for x, seed in product(range(14, 30), range(3)):
        m = on_the_grid(6, alphabet, x, seed)
        found = saturated(m, "pairs", 1)
        assert (found.n_states, found.n_passes) == (by_all_tuples(m, 10**10).n_states, 0)


def test_classes_are_counted_in_the_bit_set():
    merged = 0
    for n, seed in product([5, 9, 11], range(25)):
        m = on_the_grid(n, SETTINGS["A"], 20, seed)
        both = sizes(m)
        assert both == (determinize(m).n_states, minimize(determinize(m)).n_states)
        merged += both.determinized > both.canonical > 20
    assert merged >= 5


def test_too_many_states_are_priced_at_once():
    m = ftafast.random_fta(36, alphabet=SETTINGS["B"], seed=1)
    with pytest.warns(UserWarning, match="about .* min.* years"), pytest.raises(LimitError):
        sizes(m, max_states=3_000_000)


def test_the_search_agrees_with_all_pairs():
    compare_with_all_pairs([3, 9, 10, 12], range(3), [SETTINGS["A"], SETTINGS["B"], BINARY])


@pytest.mark.slow
def test_the_search_agrees_with_all_pairs_on_100_000_automata():
    paper = [SETTINGS["A"], SETTINGS["B"]]
    compare_with_all_pairs([9, 10, 11, 12, 13], range(250), paper)
    compare_with_all_pairs([14, 15], range(4), paper)


@pytest.mark.parametrize("n", [17, 25, 28, pytest.param(32, marks=pytest.mark.slow)])
def test_states_anywhere_in_a_lane(n):
    for seed in range(3):
        m = on_the_grid(10, SETTINGS["B"], 21, seed)
        assert saturated(with_states(m, n), "search").n_states == determinize(m).n_states


@pytest.mark.parametrize("extra", [63, 65, 81, 140])
@pytest.mark.parametrize("n_targets", [1, 3])
def test_any_number_of_transitions_into_a_state(extra, n_targets):
    for seed in range(8):
        m, generator = on_the_grid(12, SETTINGS["B"], 20 + seed % 3, seed), random.Random(seed)
        pairs = list(product(range(9 if extra <= 81 else 12), repeat=2))
        more = [
            ("sigma", children, target)
            for target in range(n_targets)
            for children in generator.sample(pairs, extra)
        ]
        check_against_all_pairs(FTA([*m.transitions(), *more], m.final))


def test_a_short_list_coarse_hulls_and_few_hollows_change_nothing(monkeypatch):
    """Only large automata reach these limits, so here they are tiny."""
    alphabets = "a:0,f:2,g:2", "a:0,u:1,f:2"
    drawn = [ftafast.random_fta(11, alphabet=alphabets[seed % 2], seed=seed) for seed in range(12)]
    wanted = [determinize(m).n_states for m in drawn]
    for name, value in ("LONGEST_LIST", 128), ("MOST_GENERATORS", 2), ("MOST_HOLLOWS", 4):
        monkeypatch.setattr(tuning, name, value)
    searches = [Saturation(MaskAutomaton(m._diagram)) for m in drawn]
    for search in searches:
        search.only("search")
        search.advance(2**60)
    assert [search.n_states for search in searches] == wanted
    assert any(search.n_generators == 2 for search in searches)  # a hull was full
    assert max(wanted) > 128


@given(automata(MIXED, 3))
def test_the_search_agrees_with_the_reference(m):
    assert searched(m) == len(reference.determinize(plain(m)).states)


def compare_with_all_tuples(alphabet, states, seeds, work):
    """Returns how many automata had many subsets, and many sets that are none."""
    telling = 0
    for n in states:
        for x in range(12, 33):
            for seed in seeds:
                m = on_the_grid(n, alphabet, x, seed)
                if found := by_all_tuples(m, work):
                    assert searched(m) == found.n_states, (n, x, seed)
                    telling += 20 <= found.n_states <= 2**n - 20
    return telling


@pytest.mark.parametrize("alphabet", [TERNARY, QUATERNARY, UP_TO_THREE, BINARY])
def test_the_search_agrees_with_all_tuples(alphabet):
    assert compare_with_all_tuples(alphabet, [6, 7, 9], range(4), 10**7) >= 10


@pytest.mark.slow
@pytest.mark.parametrize("alphabet", [TERNARY, QUATERNARY, UP_TO_THREE, MIXED])
def test_the_search_agrees_with_all_tuples_on_many_automata(alphabet):
    assert compare_with_all_tuples(alphabet, range(5, 13), range(12), 10**8) >= 50


@pytest.mark.parametrize("n", [10, 13])
def test_the_search_agrees_with_all_pairs_where_tuples_are_too_many(n):
    """A further argument that takes any state changes neither size."""
    for seed in range(12):
        m = on_the_grid(n, (("a", 0), ("f", 2)), 18 + seed % 6, seed)
        rules = [
            (f, (*below[: seed % 3], extra, *below[seed % 3 :]) if below else (), t)
            for f, below, t in m.transitions()
            for extra in m.states
        ]
        wider = FTA(rules, m.final)
        assert searched(wider) == sizes(m).determinized
        assert sizes(wider) == sizes(m)


def test_sizes_by_search_agree_with_the_automata():
    for seed in range(16):
        m = on_the_grid(7, TERNARY, 19 + seed % 8, seed)
        useless = FTA([*m.transitions(), ("g", (0, 1, 2), "end")], m.final)
        wanted = determinize(m).n_states, minimize(m).n_states
        assert sizes(m) == wanted
        assert sizes(useless) == (determinize(useless).n_states, wanted[1])
        assert canonical_size(m) == wanted[1]


def test_the_search_counts_classes():
    """A twin of state 0 that only one leaf tells from it makes subsets that are equivalent."""
    for m in dense_cases(6, TERNARY, 3, range(30, 64)):
        rules = [("b", (), 0), ("c", (), "twin"), *m.transitions()]
        for f, below, t in m.transitions():
            choices = [(0, "twin") if child == 0 else (child,) for child in below]
            rules += [(f, children, t) for children in product(*choices)]
        twins = FTA(rules, [*m.final, *["twin"] * (0 in m.final)])
        contexts = ContextSets(Steps(twins._diagram))
        search = saturated(twins, "search")
        finish(until_done(contexts.advance))
        wanted = determinize(twins).n_states, minimize(twins).n_states
        assert (search.n_states, search.count_classes(contexts)) == wanted
        assert sizes(twins) == wanted
        assert wanted[0] > wanted[1]


def test_few_subsets_are_classified_without_a_pass_over_all_sets(monkeypatch):
    twins = [("a", (), 0), ("b", (), 1), ("f", (0, 0), 2), ("f", (0, 1), 2), ("f", (1, 0), 2)]
    twins += [("f", (1, 1), 2), *(("f", (q, q), q + 1) for q in range(2, 19))]
    m = FTA(twins, [19])
    contexts, works = ContextSets(Steps(m._diagram)), []
    finish(until_done(contexts.advance))
    for longest in tuning.LONGEST_LIST, 16:
        monkeypatch.setattr(tuning, "LONGEST_LIST", longest)
        search, before = saturated(m, "pairs"), work_so_far()
        assert (search.n_states, search.count_classes(contexts)) == (20, 19)
        works.append(work_so_far() - before)
    assert 10 * works[0] < works[1]


def test_sizes_need_no_memory_for_tuples():
    m = on_the_grid(14, TERNARY, 23, 3)
    found = sizes(m, max_memory="20M")
    assert found.determinized == searched(m) > 1000
    assert canonical_size(m, max_memory="20M") == found.canonical
    with pytest.raises(LimitError, match="max_states"):
        sizes(m, max_states=found.determinized - 1)
    assert sizes(m, max_states=found.determinized) == found


@pytest.mark.parametrize(
    ("n", "x", "seed", "count"),
    [(24, 22, 13, 262_582), (24, 21, 11, 785_976), (24, 17, 13, 16_194_080)],
)
def test_draws_at_the_edges_of_the_band(n, x, seed, count):
    """Two whose hulls cache their answers, and one in a trap. The counts are those of 0.5.0."""
    m = ftafast.random_fta(n, grid_density(n, 2, x), "a:0,f:2,g:2", seed=seed)
    assert sizes(m, threads=x % 2 + 1).determinized == count
