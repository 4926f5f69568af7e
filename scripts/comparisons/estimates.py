"""`estimate_sizes` against the prototype of its method, on draws of setting B."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import ftafast
from benchmarks.inputs import located
from ftafast.bounds import deciding, estimation

from . import peers
from .measuring import Row, agree, mean_row, once, timed

TRIALS = 1000
PATIENCE = 30  # seconds for the prototype; a draw that it does not finish counts as undecided


class Outcome(NamedTuple):
    seconds: float
    reached: int
    undecided: int


def _drawn(n: int, factor: float, seed: int) -> ftafast.FTA:
    return ftafast.random_fta(n, factor * ftafast.peak_density(n), "a:0,f:2,g:2", seed=seed)


def _ours(automaton: ftafast.FTA, trials: int) -> Outcome:
    found: list[deciding.Verdict] = []

    def noting(*arguments: object) -> list[deciding.Verdict]:
        found.extend(verdicts := deciding.verdicts(*arguments))  # type: ignore[arg-type]
        return verdicts

    with patch.object(estimation, "verdicts", noting):
        seconds, _ = once(partial(ftafast.estimate_sizes, trials=trials, seed=1), automaton)
    return Outcome(seconds, found.count(True), found.count(None))


def _theirs(automaton: ftafast.FTA, trials: int, folder: Path) -> Outcome:
    ftafast.write(automaton, folder / "drawn.tmb")
    run = peers.run(located("FTAFAST_ESTIMATE"), trials, folder / "drawn.tmb", patience=PATIENCE)
    if run.output is None:
        return Outcome(run.seconds, 0, trials)
    _, _, _, reached, _, undecided, seconds = run.output.split()
    return Outcome(float(seconds), int(reached), int(undecided))


def estimates(folder: Path) -> Iterator[Row]:
    for n in 48, 64, 100:
        automata = [_drawn(n, 1.1, seed) for seed in range(4)]
        pairs = [(_ours(m, TRIALS), _theirs(m, TRIALS, folder)) for m in automata]
        for ours, theirs in pairs:  # they draw different sets
            spread = 5 * (1 + ours.reached + theirs.reached) ** 0.5 + theirs.undecided
            agree(abs(ours.reached - theirs.reached) <= spread, True, f"the shares at n = {n}")
        undecided = [sum(side.undecided for side in sides) for sides in zip(*pairs, strict=True)]
        times = [(ours.seconds, theirs.seconds) for ours, theirs in pairs]
        remark = "sets undecided: {} against {}".format(*undecided)
        yield mean_row(f"`estimate_sizes`, n = {n}", "the prototype", times, remark)


def estimates_in_threads(_: Path) -> Iterator[Row]:
    for n in 48, 64, 100:
        times = []
        for automaton in (_drawn(n, 1.1, seed) for seed in range(4)):
            (two, bounds), (one, same) = (
                timed(partial(ftafast.estimate_sizes, seed=1, threads=k), automaton) for k in (2, 1)
            )
            agree(bounds, same, automaton)
            times.append((two, one))
        yield mean_row(f"`estimate_sizes`, n = {n}, `threads=2`", "one thread", times)


def dense_edge(folder: Path) -> Iterator[Row]:
    automata = [_drawn(64, factor, seed) for factor in (1.45, 1.6, 1.8) for seed in range(8)]
    sides = [_ours(m, TRIALS) for m in automata], [_theirs(m, 100, folder) for m in automata]
    ours, theirs = (sum(each.seconds for each in side) for side in sides)
    failed = [sum(each.undecided > 0 for each in side) for side in sides]
    yield Row(
        "`estimate_sizes`, n = 64, 1.45 to 1.8 times the peak density",
        "the prototype, with a tenth of the trials",
        *(ours, theirs),
        "of {} draws, {} against {} have undecided sets".format(len(automata), *failed),
    )
