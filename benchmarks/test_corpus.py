"""Real automata, from the places that inputs.py names."""

import copy

import pytest

import ftafast

from .inputs import Missing, libvata_folder, word_files


def path_of(name):
    folder, file = name.split("/")
    try:
        if folder in ("artmc", "strings"):
            return libvata_folder(folder) / file
        return next(path for path in word_files()[folder] if file in path.name)
    except Missing as missing:
        pytest.skip(str(missing))


def corpus(name):
    return ftafast.read(path_of(name))


each_file = pytest.mark.parametrize(
    "name",
    [
        pytest.param("artmc/A0053", marks=pytest.mark.small),
        "artmc/A0126",
        "artmc/A320",
        "artmc/A1306",
        "artmc/A2003",
        "strings/armcNFA_inclTest_1072",
        pytest.param("snort/shellcode", marks=pytest.mark.small),
        "snort/sql",
    ],
)


def on_copies(benchmark, function, *automata):
    """An automaton remembers that it is trim, which would spare later rounds some work."""
    return benchmark.pedantic(function, setup=lambda: (copy.deepcopy(automata), {}), rounds=5)


@each_file
def test_read(name, benchmark, throughput):
    automaton = benchmark(corpus, name)
    size = path_of(name).stat().st_size
    throughput(transitions=automaton.n_transitions, bytes=size)


@each_file
def test_determinize(name, benchmark, throughput):
    result = on_copies(benchmark, ftafast.determinize, corpus(name))
    throughput(subsets=result.n_states, transitions=result.n_transitions)


@each_file
@pytest.mark.parametrize(
    "function", [ftafast.minimize, ftafast.complement, ftafast.reduce, ftafast.simulation]
)
def test_whole_automata(function, name, benchmark, throughput):
    automaton = corpus(name)
    on_copies(benchmark, function, automaton)
    throughput(transitions=automaton.n_transitions)


@pytest.mark.parametrize(
    "pair",
    [
        pytest.param("A0053 A0055", marks=pytest.mark.small),
        "A2003 A1404",
        "A670 A679",
        "A980 A1003",
    ],
)
@pytest.mark.parametrize("function", [ftafast.is_included, ftafast.union])
def test_pairs(function, pair, benchmark, throughput):
    a, b = (corpus(f"artmc/{name}") for name in pair.split())
    on_copies(benchmark, function, a, b)
    throughput(transitions=a.n_transitions + b.n_transitions)
