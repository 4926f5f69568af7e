"""On string automata: against Mata, OpenFst and automata-lib."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from operator import methodcaller
from pathlib import Path
from typing import Any

import ftafast
from benchmarks.inputs import Missing, libvata_folder, word_files
from ftafast import FTA, strings
from ftafast.sweep.plan import SETTINGS

from . import mata, peers
from .measuring import Row, Times, agree, mean_row, ratio, timed

SLOW = 0.05  # seconds
MOST_STATES_RELATED = 10_000
MOST_STATES_INTERSECTED = 600  # so that Mata finishes each pair
N_STATES = methodcaller("num_of_states")


def _automata() -> Iterator[tuple[str, Path, FTA]]:
    """Without the one file that has no states, where only the cost of a call would be timed."""
    for family, files in word_files().items():
        for file in files:
            if (automaton := ftafast.read(file)).n_states:
                yield family, file, automaton


def _mata_minimal(theirs: Any, is_deterministic: bool) -> Any:
    nfa = mata.library().nfa.nfa
    trim = theirs.deepcopy() if is_deterministic else nfa.determinize(theirs)
    trim.trim()
    return nfa.minimize(trim, {"algorithm": "hopcroft"})


def mata_determinize(_: Path) -> Iterator[Row]:
    times: dict[str, list[Times]] = {}
    for family, file, automaton in _automata():
        (theirs,) = mata.converted(automaton)
        their_seconds, count = mata.timed(
            partial(mata.library().nfa.nfa.determinize, theirs), N_STATES
        )
        seconds, result = timed(ftafast.determinize, automaton)
        agree(result.n_states, count or result.n_states, file)
        times.setdefault(family, []).append((seconds, their_seconds))
    slow = [pair for pair in times["snort"] if pair[1] > SLOW]
    yield mean_row("`determinize`, Snort's rule sets that take it over 50 ms", "Mata", slow)
    means = {
        family: statistics.geometric_mean(their / our for our, their in pairs)
        for family, pairs in times.items()
    }
    remark = ", ".join(f"`{family}` {ratio(mean)}" for family, mean in means.items())
    everything = [pair for pairs in times.values() for pair in pairs]
    yield mean_row("`determinize`, all string files", "Mata", everything, remark)


def mata_minimize(_: Path) -> Iterator[Row]:
    times = []
    for _family, file, automaton in _automata():
        (theirs,) = mata.converted(automaton)
        first = mata.timed(partial(_mata_minimal, theirs, automaton.is_deterministic()), N_STATES)
        reversing = partial(mata.library().nfa.nfa.minimize, theirs, {"algorithm": "brzozowski"})
        second = mata.timed(reversing, N_STATES, first[0])
        seconds, result = timed(ftafast.minimize, automaton)
        agree(result.n_states, first[1] or second[1] or result.n_states, file)
        times.append((seconds, min(first[0], second[0])))
    yield mean_row("`minimize`, all string files", "Mata's faster method", times)


def mata_inclusion(_: Path) -> Iterator[Row]:
    times = []
    for smaller in word_files().get("armc", []):
        if "-lhs" in smaller.name:
            pair = (
                ftafast.read(smaller),
                ftafast.read(smaller.with_name(smaller.name.replace("-lhs", "-rhs"))),
            )
            call = partial(mata.library().nfa.nfa.is_included, *mata.converted(*pair))
            (their_seconds, same), (seconds, answer) = (
                mata.timed(call, bool),
                timed(ftafast.is_included, *pair),
            )
            agree(answer, same, smaller)
            times.append((seconds, their_seconds))
    if not times:
        raise Missing("this needs the family `armc`")
    yield mean_row("`is_included`, the pairs of `armc`", "Mata's antichains", times)


def mata_intersection(_: Path) -> Iterator[Row]:
    def useful_states(product: Any) -> int:
        product.trim()
        return int(product.num_of_states())

    chosen = [
        m
        for family, _file, m in _automata()
        if family == "snort" and m.n_states <= MOST_STATES_INTERSECTED
    ]
    times = []
    both = list(zip(chosen, mata.converted(*chosen), strict=True))
    for (a, their_a), (b, their_b) in combinations(both, 2):
        call = partial(mata.library().nfa.nfa.intersection, their_a, their_b)
        their_seconds, count = mata.timed(call, useful_states)
        seconds, product = timed(ftafast.intersection, a, b)
        agree(product.n_states, product.n_states if count is None else count, (a, b))
        times.append((seconds, their_seconds))
    yield mean_row("`intersection`, pairs of Snort's rule sets", "Mata", times)


def mata_read(folder: Path) -> Iterator[Row]:
    """Both read the same unpacked file, with the only header that Mata's parser takes."""
    times, path = [], folder / "plain.mata"
    for _family, file, automaton in _automata():
        ftafast.write(automaton, path)
        rest = [
            line
            for line in path.read_text().splitlines(True)[1:]
            if line[:3] not in ("%Na", "%Al", "%St")
        ]
        path.write_text("".join(["@NFA-explicit\n%Alphabet-auto\n", *rest]))
        call = partial(
            mata.library().parser.from_mata, str(path), mata.library().alphabets.OnTheFlyAlphabet()
        )
        their_seconds, count = mata.timed(call, methodcaller("get_num_of_transitions"))
        seconds, read = timed(ftafast.read, path)
        agree(sum(1 for _name, children, _target in read.transitions() if children), count, file)
        times.append((seconds, their_seconds))
    yield mean_row("`read`, all string files", "Mata", times)


def _is_same(matrix: Any, relation: Any) -> bool:
    return bool((matrix == relation.to_matrix()).all())


def mata_simulation(_: Path) -> Iterator[Row]:
    times = []
    for _family, file, automaton in _automata():
        if automaton.n_states <= MOST_STATES_RELATED:
            call = partial(mata.library().nfa.nfa.compute_relation, *mata.converted(automaton))
            seconds, matrix = timed(ftafast.simulation, automaton, "up")
            their_seconds, same = mata.timed(call, partial(_is_same, matrix))
            agree(same in (True, None), True, file)
            times.append((seconds, their_seconds))
    yield mean_row("`simulation`, up, string files of up to 10⁴ states", "Mata", times)


def automata_lib(_: Path) -> Iterator[Row]:
    try:
        from automata.fa.dfa import DFA
    except ImportError:
        raise Missing("this needs `pip install automata-lib`") from None

    def through_ours(nfa: Any) -> Any:
        return strings.to_automata_lib(ftafast.minimize(strings.from_automata_lib(nfa)))

    times = []
    for _family, file, automaton in _automata():
        if not automaton.is_deterministic() and ftafast.sizes(automaton).determinized < 7000:
            nfa = strings.to_automata_lib(automaton)
            their_seconds, count = mata.timed(
                partial(DFA.from_nfa, nfa), lambda dfa: len(dfa.states)
            )
            seconds, own = mata.timed(partial(through_ours, nfa), lambda dfa: len(dfa.states))
            agree(
                count is None or count - int(own or 0) in (0, 1), True, file
            )  # it may keep a sink
            times.append((seconds, their_seconds))
    yield mean_row("`minimize` with both conversions, the smaller NFAs", "automata-lib", times)


def openfst(_: Path) -> Iterator[Row]:
    rules = [("e", [], 0), ("a", [0], 0), ("b", [0], 0), ("a", [0], 1)]
    rules += [(letter, [state], state + 1) for state in range(1, 18) for letter in "ab"]
    drawn = partial(ftafast.random_fta, alphabet=SETTINGS["strings"])
    groups: dict[str, Callable[[], list[FTA]]] = {
        "libvata's string automata": lambda: list(
            map(ftafast.read, libvata_folder("strings").iterdir())
        ),
        "ten string automata at the peak, n = 20": lambda: [drawn(20, seed=i) for i in range(10)],
        "ten string automata at the peak, n = 50": lambda: [drawn(50, seed=i) for i in range(10)],
        "the 18th letter from the end is a": lambda: [FTA(rules, [18])],
    }
    for name, automata in groups.items():
        ours = theirs = 0.0
        for automaton in automata():
            their_seconds, size = timed(peers.openfst_minimizer(automaton))
            seconds, canonical = timed(ftafast.minimize, automaton)
            agree(canonical.n_states, size, name)
            ours, theirs = ours + seconds, theirs + their_seconds
        yield Row(f"`minimize`, {name}", "OpenFst", ours, theirs)
