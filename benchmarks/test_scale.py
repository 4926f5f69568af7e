"""Inputs of growing size, on which the throughput should stay level."""

import numpy as np
import pytest

import ftafast

from .inputs import in_ten_classes


def sized(*sizes):
    return pytest.mark.parametrize("size", [pytest.param(1000, marks=pytest.mark.small), *sizes])


@sized(10**6, 10**7)
def test_read(size, benchmark, throughput, tmp_path):
    rows = np.random.default_rng(1).integers(size // 10, size=(size, 3))
    ftafast.write(ftafast.FTA.from_arrays({"a": [[0]], "f": rows}, [0]), tmp_path / "m")
    automaton = benchmark.pedantic(ftafast.read, [tmp_path / "m"], rounds=3)
    throughput(transitions=automaton.n_transitions)


@sized(10**5, 10**6)
def test_minimize_a_cycle(size, benchmark, throughput):
    states = np.arange(size)
    rows = np.stack([states, np.roll(states, -1)], 1)
    cycle = ftafast.FTA.from_arrays({"e": [[0]], "a": rows}, [0])
    throughput(states=benchmark.pedantic(ftafast.minimize, [cycle], rounds=3).n_states)


@sized(10**5, 10**6)
def test_run_a_deep_tree(size, benchmark, throughput):
    even = ftafast.FTA([("e", (), 0), ("s", (0,), 1), ("s", (1,), 0)], [0])
    assert benchmark.pedantic(even.accepts, ["s(" * size + "e" + ")" * size], rounds=3)
    throughput(nodes=size)


@pytest.mark.parametrize("n_symbols", [pytest.param(10, marks=pytest.mark.small), 100, 10**4])
@pytest.mark.parametrize("function", [ftafast.determinize, ftafast.minimize, ftafast.complement])
def test_symbols_in_ten_classes(function, n_symbols, benchmark, throughput):
    automaton = in_ten_classes(n_symbols)
    throughput(transitions=benchmark(function, automaton).n_transitions)


@sized(2000)
def test_count_trees(size, benchmark, throughput):
    automaton = ftafast.random_fta(3, alphabet="a:0,b:0,u:1,f:2", seed=1)
    throughput(bits=benchmark.pedantic(ftafast.count_trees, [automaton, size]).bit_length())
