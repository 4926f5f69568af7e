"""Measures ftafast beside its peers, checks that their answers agree, and prints the ratios.

All rows take about an hour. docs/performance.md says where the peers come from.
"""

import argparse
import copy
import csv
import io
import math
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import peers
from peers import Missing, located

import ftafast
import ftafast.sweep
from ftafast import FTA
from ftafast.sweep.grid import SETTINGS

T = TypeVar("T")

REPEATS = 3
CORPUS_SEED = 3  # with which the yardstick drew corpus/random/
INCLUSION_PAIRS = [
    ("A0053", "A0055"),
    ("A0126", "A0246"),
    ("A0483", "A0369"),
    ("A334", "A390"),
    ("A488", "A489"),
    ("A670", "A679"),
    ("A701", "A703"),
    ("A980", "A1003"),
    ("A1003", "A980"),
    ("A1306", "A2003"),
    ("A1404", "A2003"),
    ("A2003", "A1404"),
]


class Row(NamedTuple):
    work: str
    against: str
    ours: float
    theirs: float
    target: float | None  # for their time over ours
    remark: str = ""

    def line(self) -> str:
        ratio = self.theirs / self.ours
        target = f"{self.target:.3g}×" if self.target else "none"
        missed = " (missed)" * (ratio < (self.target or 0))
        cells = self.work, self.against, f"{self.ours:.3g} s", f"{self.theirs:.3g} s"
        shown = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"
        return f"| {' | '.join([*cells, shown, target + missed, self.remark])} |"


def agree(ours: object, theirs: object, what: object) -> None:
    if ours != theirs:
        sys.exit(f"the answers differ for {what}: ours is {ours}, and theirs {theirs}")


def timed(function: Callable[..., T], *arguments: object) -> tuple[float, T]:
    """The median time. Each call gets copies, since an automaton remembers that it is trim."""
    seconds = []
    for _ in range(REPEATS):
        result = None  # so that two large results are never alive at once
        copies = copy.deepcopy(arguments)
        start = time.perf_counter()
        result = (function(*copies),)
        seconds.append(time.perf_counter() - start)
    assert result is not None
    return statistics.median(seconds), result[0]


def corpus(pattern: str) -> list[Path]:
    return sorted((located("FTAFAST_SHARED") / "corpus").glob(pattern))


def our_sweep(folder: Path, *options: object) -> tuple[float, Path]:
    out = Path(tempfile.mkdtemp(dir=folder))
    command = sys.executable, "-m", "ftafast.sweep", "--no-plot", "--out", out
    return peers.run(*command, *options).seconds, out


@cache
def yardstick_sweep() -> tuple[float, list[dict[str, str]]]:
    runs = [peers.run(located("FTAFAST_ALLPAIRS"), "sweep", s, 2, 13, 40, 1) for s in "AB"]
    rows = [row for run in runs for row in csv.DictReader(io.StringIO(run.output), delimiter="\t")]
    return sum(run.seconds for run in runs), rows


def sweep(folder: Path) -> Iterator[Row]:
    theirs, rows = yardstick_sweep()
    ours, out = sorted(our_sweep(folder, "--jobs", 2) for _ in range(REPEATS))[REPEATS // 2]
    # The two draw different automata, so their means can agree only within sampling error.
    scores = []
    for point, row in zip(ftafast.sweep.load(out).samples.reshape(-1, 40), rows, strict=True):
        for name in "determinized", "canonical":
            error = math.sqrt((point[name].var(ddof=1) + float(row[f"{name}_sd"]) ** 2) / 40)
            scores.append((point[name].mean() - float(row[f"{name}_mean"])) / (error + 1e-3))
    agree(max(map(abs, scores)) < 6 and statistics.pstdev(scores) < 1.15, True, "the sweep's means")
    yield Row("Default sweep, whole process, 2 cores", "the yardstick's sweep", ours, theirs, 15)


def minimize(_: Path) -> Iterator[Row]:
    with open(located("FTAFAST_SHARED") / "expected" / "sizes.tsv") as table:
        known = {row["file"]: row["canonical"] for row in csv.DictReader(table, delimiter="\t")}
    theirs, ours = yardstick_sweep()[0], []
    for file in corpus("artmc/*"):
        seconds, canonical = timed(ftafast.minimize, ftafast.read(file))
        agree(canonical.n_states, int(known[f"artmc/{file.name}"]), file)
        ours.append(seconds)
    work, remark = f"`minimize`, {len(ours)} `artmc` files", f"slowest {max(ours):.2g} s"
    yield Row(work, "the yardstick's sweep", sum(ours), theirs, 3, remark)


def _sizes(n: int, draws: Sequence[tuple[str, int]], folder: Path) -> tuple[float, float]:
    ours = theirs = 0.0
    for setting, seed in draws:
        their_seconds, their_sizes = peers.allpairs_sizes(setting, n, seed, folder / "drawn")
        seconds, sizes = timed(ftafast.sizes, ftafast.read(folder / "drawn"))
        agree(sizes, their_sizes, (setting, n, seed))
        ours, theirs = ours + seconds, theirs + their_seconds
    return ours, theirs


def sizes16(folder: Path) -> Iterator[Row]:
    times = _sizes(16, [("B", seed) for seed in range(1, 11)], folder)
    yield Row("`sizes`, B, n = 16, ten draws", "the yardstick", *times, 100)


def sizes20(folder: Path) -> Iterator[Row]:
    for setting in "AB":
        (file,) = corpus(f"random/{setting}-n20-x20.tmb")
        times = _sizes(20, [(setting, CORPUS_SEED)], folder)
        agree(file.read_bytes() == (folder / "drawn").read_bytes(), True, file)
        yield Row(f"`sizes`, {setting}, n = 20", "the yardstick", *times, 300)


def table(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    for seed in range(1, 6):
        automaton = ftafast.random_fta(13, alphabet=SETTINGS["B"], seed=seed)
        seconds, result = timed(ftafast.determinize, automaton)
        agree(result.n_states, ftafast.sizes(automaton).determinized, seed)
        shape = 2, result.n_states, result.n_states
        del result
        ours, theirs = ours + seconds, theirs + timed(np.full, shape, 7, np.uint16)[0]
    yield Row("`determinize`, B, n = 13, five draws", "`np.full` of the table", ours, theirs, 1 / 3)


def determinize(_: Path) -> Iterator[Row]:
    ours, theirs = [], []
    for file in corpus("artmc/*"):
        if finished := peers.dfta_sizes(file):
            seconds, result = timed(ftafast.determinize, ftafast.read(file))
            agree((result.n_states, result.n_transitions), finished[1], file)
            ours.append(seconds)
            theirs.append(finished[0])
    least = min(their / our for their, our in zip(theirs, ours, strict=True))
    work = f"`determinize`, {len(ours)} `artmc` files, geometric mean"
    means = statistics.geometric_mean(ours), statistics.geometric_mean(theirs)
    yield Row(work, "DFTA", *means, 30, f"least {least:.3g}×")


def strings(_: Path) -> Iterator[Row]:
    rules = [("e", [], 0), ("a", [0], 0), ("b", [0], 0), ("a", [0], 1)]
    rules += [(letter, [state], state + 1) for state in range(1, 18) for letter in "ab"]
    drawn = partial(ftafast.random_fta, alphabet=SETTINGS["strings"])
    groups: dict[str, Callable[[], list[FTA]]] = {
        "`corpus/strings`": lambda: list(map(ftafast.read, corpus("strings/*"))),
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
        yield Row(f"`minimize`, {name}", "OpenFst", ours, theirs, 3)


def read(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    for file in corpus("artmc/*"):
        theirs += timed(peers.vata, "-n", "load", file)[0]
        seconds, automaton = timed(ftafast.read, file)
        echoed = ftafast.parse(str(peers.vata("load", file).output))
        agree(set(automaton.transitions()) == set(echoed.transitions()), True, file)
        ours += seconds
    yield Row("`read`, all of `artmc`", "libvata", ours, theirs, 3)


def inclusion(_: Path) -> Iterator[Row]:
    ours, runs = [], []
    for pair in INCLUSION_PAIRS:
        files = [corpus(f"artmc/{name}")[0] for name in pair]
        runs.append(peers.vata("incl", *files))
        seconds, answer = timed(lambda *both: ftafast.is_included(*map(ftafast.read, both)), *files)
        ours.append(seconds)
        if runs[-1].output is not None:
            agree(answer, runs[-1].output.strip() == "1", pair)
    work = f"`is_included` with reading, {len(ours)} `artmc` pairs"
    remark = f"our slowest {max(ours):.2g} s; {_stopped(runs)}"
    yield Row(work, "libvata", sum(ours), sum(run.seconds for run in runs), 10, remark)


def complement(_: Path) -> Iterator[Row]:
    ours, runs = {}, {}
    for file in corpus("artmc/*"):
        if file.name in ("A0053", "A0062", "A0126"):
            runs[file.name] = peers.vata("cmpl", file)
        ours[file.name], result = timed(lambda path: ftafast.complement(ftafast.read(path)), file)
        if file.name in runs and (output := runs[file.name].output):
            agree(ftafast.is_equivalent(result, ftafast.parse(output)), True, file)
    times = sum(ours[name] for name in runs), sum(run.seconds for run in runs.values())
    remark = f"{_stopped([*runs.values()])}; all {len(ours)} take us {sum(ours.values()):.3g} s"
    yield Row(f"`complement` with reading, {', '.join(runs)}", "libvata", *times, None, remark)


def _stopped(runs: list[peers.Run]) -> str:
    return f"libvata stopped on {sum(run.output is None for run in runs)}"


def jobs(folder: Path) -> Iterator[Row]:
    pairs = []
    for _ in range(REPEATS):
        (two, ours), (one, theirs) = (
            our_sweep(folder, "--states", "14-16", "--jobs", count) for count in (2, 1)
        )
        same = (ours / "samples.csv").read_bytes() == (theirs / "samples.csv").read_bytes()
        agree(same, True, "--jobs")
        pairs.append((two, one))
    two, one = (statistics.median(times) for times in zip(*pairs, strict=True))
    yield Row("Sweep, n = 14…16, `--jobs 2`", "`--jobs 1`", two, one, 1.8)


COMPARISONS = {
    comparison.__name__: comparison
    for comparison in (
        *(sweep, sizes16, sizes20, table, determinize, minimize),
        *(strings, read, inclusion, complement, jobs),
    )
}


def main() -> None:
    variables = "; ".join(f"{name}: {what}" for name, what in peers.VARIABLES.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=variables)
    parser.add_argument("--only", nargs="+", choices=COMPARISONS, default=list(COMPARISONS))
    names = parser.parse_args().only
    print("| Work | Against | Ours | Theirs | Ratio | Target | Remark |")
    print("| --- | --- | --: | --: | --: | --: | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            try:
                for row in COMPARISONS[name](Path(folder)):
                    print(row.line(), flush=True)
            except Missing as missing:
                print(f"| {name} | | | | | | not measured: {missing} |", flush=True)


if __name__ == "__main__":
    main()
