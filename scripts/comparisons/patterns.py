"""Patterns, formulas and word lists: against interegular, greenery, automata-lib and Mata."""

import gzip
import json
import random
import re
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import ftafast
from benchmarks.inputs import Missing, located
from ftafast import strings

from . import mata
from .measuring import Row, Times, agree, duration, mean_row, once, timed

SLOW = 0.05  # seconds


def _peer(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise Missing(f"pip install {name}") from None


def _minimal(pattern: str) -> int:
    return ftafast.minimize(strings.regex(pattern)).n_states


def _greenery_takes(pattern: str) -> bool:
    try:
        _peer("greenery").parse(pattern)
    except _peer("greenery.parse").NoMatch:
        return False
    return True


def patterns(_: Path) -> Iterator[Row]:
    rows = json.loads((located("FTAFAST_SHARED") / "field" / "patterns.json").read_text())
    first_calls = [once(_minimal, row["pattern"])[0] for row in rows]
    converters: dict[str, Callable[[str], Any]] = {
        "interegular": lambda text: _peer("interegular").parse_pattern(text).to_fsm().reduce(),
        "greenery": lambda text: _peer("greenery").parse(text).to_fsm().reduce(),
    }
    for name, convert in converters.items():
        _peer(name)
        times: list[Times] = []
        for row in rows:
            if name == "greenery" and not _greenery_takes(row["pattern"]):
                continue
            ours, count = timed(_minimal, row["pattern"])
            agree(count, row["canonical"], row["name"])
            times.append((ours, mata.timed(partial(convert, row["pattern"]), lambda _: True, 5)[0]))
        slow = [each for each in times if each[1] > SLOW]
        yield mean_row("Pattern to minimal automaton, if it takes 50 ms", name, slow)
        yield mean_row("Pattern to minimal automaton, all", name, times)
    re.purge()
    compiled = [once(re.compile, row["pattern"])[0] for row in rows]
    most = max(ours - theirs for ours, theirs in zip(first_calls, compiled, strict=True))
    remark = f"first calls; at most {duration(most)} more"
    yield Row("The same, all", "`re.compile`", sum(first_calls), sum(compiled), remark)
    large, small = (timed(_minimal, f"(x?){{{count}}}")[0] for count in (8000, 800))
    yield Row("`(x?){8000}`", "`(x?){800}`", large, small)


def _each(call: Callable[[], Any]) -> float:
    return min(timeit.repeat(call, number=200, repeat=7)) / 200


def small_calls(_: Path) -> Iterator[Row]:
    dfas, nfas = _peer("automata.fa.dfa"), _peer("automata.fa.nfa")
    generator = random.Random(1)
    words = {
        "".join(generator.choices("etaoinshrdlu", k=generator.randint(5, 12))) for _ in range(10**5)
    }
    ours, result = timed(strings.from_words, list(words))
    theirs, same = once(dfas.DFA.from_finite_language, set("etaoinshrdlu"), words)
    agree(result.n_states, len(same.states), "from_words")
    yield Row("`from_words`, 10⁵ words", "automata-lib", ours, theirs)
    nfa = nfas.NFA.from_regex("(a|b)*ab")
    dfa = dfas.DFA.from_nfa(nfa)
    m, d = map(strings.from_automata_lib, (nfa, dfa))
    calls: list[tuple[str, Callable[[], Any], Callable[[], Any]]] = [
        ("accepts", lambda: strings.accepts(d, "abaab"), lambda: dfa.accepts_input("abaab")),
        ("random_word", lambda: strings.random_word(d, 10, 1), lambda: dfa.random_word(10, seed=1)),
        ("reverse", lambda: strings.reverse(m), nfa.reverse),
        ("star", lambda: strings.star(m), nfa.kleene_star),
        ("concatenate", lambda: strings.concatenate(m, m), lambda: nfa.concatenate(nfa)),
    ]
    for name, our_call, their_call in calls:
        yield Row(
            f"`{name}`, a small automaton", "automata-lib", _each(our_call), _each(their_call)
        )


def many_letters(_: Path) -> Iterator[Row]:
    labels: dict[str, Callable[[int], Any]] = {
        "in a set": lambda n: [range(n)],
        "one by one": range,
    }
    for kind, of in labels.items():
        many, few = (
            [
                strings.automaton([(0, each, 1) for each in of(n - less)], [0], [1])
                for less in (0, 1)
            ]
            for n in (10**5, 10)
        )
        seconds = (_each(partial(strings.accepts, a, [3])) for a, _ in (many, few))
        yield Row(f"`accepts`, 10⁵ letters {kind}", "10 letters", next(seconds), next(seconds))
        seconds = (
            min(once(ftafast.intersection, *pair)[0] for _ in range(9)) for pair in (many, few)
        )
        yield Row(f"`intersection`, 10⁵ letters {kind}", "10 letters", next(seconds), next(seconds))


def formulas(folder: Path) -> Iterator[Row]:
    library = mata.library()

    def theirs(file: Path, copies: int) -> Any:
        return library.parser.from_mata([str(file)] * copies, library.alphabets.OnTheFlyAlphabet())

    def their_minimal(file: Path) -> Any:
        trim = library.nfa.nfa.determinize(theirs(file, 1)[0])
        trim.trim()
        return library.nfa.nfa.minimize(trim, {"algorithm": "hopcroft"})

    minimizing: list[Times] = []
    including: list[Times] = []
    for packed in sorted((located("FTAFAST_SHARED") / "field" / "bits").glob("*.gz")):
        (file := folder / "bits.mata").write_bytes(gzip.decompress(packed.read_bytes()))
        ours, count = timed(lambda path: ftafast.minimize(ftafast.read(path)).n_states, file)
        seconds, same = mata.timed(partial(their_minimal, file), lambda m: m.num_of_states())
        agree(count, count if same is None else same, packed)
        minimizing.append((ours, seconds))
        ours = timed(
            lambda path: ftafast.is_included(ftafast.read(path), ftafast.read(path)), file
        )[0]
        call = partial(lambda path: library.nfa.nfa.is_included(*theirs(path, 2)), file)
        including.append((ours, mata.timed(call, bool)[0]))
    yield mean_row("`minimize` with reading, files of formulas", "Mata", minimizing)
    yield mean_row("`is_included` in itself with reading, the same", "Mata", including)
