"""Dense layers and the search for any rank, against the general kernel and the reference."""

from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given

import ftafast
from ftafast import FTA, LimitError, determinize, minimize, sizes
from ftafast._kernels.determinize import Layered
from ftafast._kernels.images import Steps
from ftafast._kernels.minimize import ContextSets
from ftafast._kernels.search import SearchedSubsets, is_searchable
from ftafast.algorithms.counting import canonical_size
from ftafast.runtime.races import finish, until_done
from ftafast.sampling.model import grid_densities

from .. import reference
from ..reference import plain
from ..support import BINARY, MIXED, automata, padded
from ..test_determinization import by_subsets, check_against_reference, text

TERNARY = (("a", 0), ("g", 3))
QUATERNARY = (("a", 0), ("h", 4))
UP_TO_THREE = (("a", 0), ("b", 0), ("u", 1), ("f", 2), ("g", 3))


def searched(m):
    search = SearchedSubsets(m._diagram)
    finish(until_done(search.advance, 1000))
    return search.n_subsets


def by_all_tuples(m, work):
    """None if that takes more than `work`."""
    subsets = Layered(Steps(m._diagram), None, keeps_entries=False)
    return subsets if subsets.advance(work) else None


def on_the_grid(n, alphabet, x, seed):
    return ftafast.random_fta(n, grid_densities(n, alphabet, x), alphabet, seed=41 * seed + x)


def with_states(m, n):
    """The states of `m` spread over n, with the last one among them."""
    places = dict(zip(m.states, np.linspace(n - 1, 0, m.n_states, dtype=int).tolist(), strict=True))
    rules = [(f, tuple(map(places.get, below)), places[t]) for f, below, t in m.transitions()]
    return FTA(rules, map(places.get, m.final), states=range(n), alphabet=m.alphabet)


def dense_cases(n, alphabet, count, subsets):
    cases = []
    for seed in range(400):
        m = on_the_grid(n, alphabet, 20 + seed % 8, seed)
        found = by_all_tuples(m, 10**7)
        if found and found.n_states in subsets and found.n_dense_layers:
            cases.append(m)
        if len(cases) == count:
            return cases
    pytest.fail("too few cases")


@pytest.mark.parametrize("n", [4, 16, 17, 24, 25, 32, 33, 63, 64, 65])
def test_dense_layers_agree_with_the_reference(n):
    for core in (
        *dense_cases(4, UP_TO_THREE, 2, range(12)),
        *dense_cases(4, QUATERNARY, 1, range(7)),
    ):
        m = with_states(core, n)
        assert bool(by_all_tuples(m, 10**9).n_dense_layers) == (n <= 64)
        check_against_reference(m, reference.determinize(plain(m)))


@pytest.mark.parametrize("n", [7, 24, 25, 64])
def test_dense_layers_agree_with_the_general_kernel(n):
    for m in dense_cases(7, TERNARY, 2, range(25, 40)):
        assert by_subsets(determinize(with_states(m, n))) == by_subsets(
            determinize(padded(with_states(m, n)))
        )


def test_dense_layers_under_context_sets():
    """Copies make subsets that are equivalent, and 70 states keep the general kernel."""
    for m in dense_cases(7, UP_TO_THREE, 3, range(20, 40)):
        copies = [m]
        while len(copies) < 10:
            copies.append(ftafast.union(copies[-1], m))
        assert text(minimize(m)) == text(minimize(copies[4])) == text(minimize(copies[9]))


def test_dense_layers_take_tables_as_input():
    for m in dense_cases(5, TERNARY, 2, range(10, 20)):
        both = ftafast.union(determinize(m), m)
        assert by_all_tuples(both, 10**9).n_dense_layers
        assert by_subsets(determinize(both)) == by_subsets(determinize(padded(both)))


def test_threads_share_a_dense_table():
    m = on_the_grid(8, TERNARY, 20, 3)
    alone, together = determinize(m), determinize(m, threads=2)
    assert alone.n_states == 255
    assert np.array_equal(alone.table("g"), together.table("g"))


@given(automata(MIXED, 3))
def test_the_search_agrees_with_the_reference(m):
    assume(is_searchable(m._diagram))
    assert searched(m) == len(reference.determinize(plain(m)).states)


def compare_with_all_tuples(alphabet, states, seeds, work):
    """Returns how many automata had many subsets, and many sets that are none."""
    telling = 0
    for n in states:
        for x in range(12, 33):
            for seed in seeds:
                m = on_the_grid(n, alphabet, x, seed)
                if is_searchable(m._diagram) and (found := by_all_tuples(m, work)):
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
        search = SearchedSubsets(twins._diagram)
        finish(until_done(contexts.advance))
        finish(until_done(search.advance))
        wanted = determinize(twins).n_states, minimize(twins).n_states
        assert (search.n_subsets, search.count_classes(contexts.of_states)) == wanted
        assert sizes(twins) == wanted
        assert wanted[0] > wanted[1]


def test_sizes_need_no_memory_for_tuples():
    m = on_the_grid(14, TERNARY, 23, 3)
    found = sizes(m, max_memory="20M")
    assert found.determinized == searched(m) > 1000
    assert canonical_size(m, max_memory="20M") == found.canonical
    with pytest.raises(LimitError, match="max_states"):
        sizes(m, max_states=found.determinized - 1)
    assert sizes(m, max_states=found.determinized) == found
