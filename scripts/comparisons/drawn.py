"""On the paper's random automata: against the baseline, and against ftafast's own other calls."""

import csv
import io
import math
import random
import re
import statistics
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

import ftafast
import ftafast.sweep
from benchmarks.inputs import in_ten_classes
from ftafast.sweep.plan import SETTINGS

from . import peers
from .measuring import REPEATS, Row, agree, timed

CORPUS_SEED = 3


def _drawn(n: int, seeds: range) -> list[ftafast.FTA]:
    return [ftafast.random_fta(n, alphabet=SETTINGS["B"], seed=seed) for seed in seeds]


def _our_sweep(folder: Path, *options: object) -> tuple[float, Path]:
    out = Path(tempfile.mkdtemp(dir=folder))
    return peers.run(sys.executable, "-m", "ftafast.sweep", "--out", out, *options).seconds, out


def sweep(folder: Path) -> Iterator[Row]:
    runs = [peers.run(peers.baseline(), "sweep", s, 2, 13, 40, 1) for s in "AB"]
    rows = [row for run in runs for row in csv.DictReader(io.StringIO(run.output), delimiter="\t")]
    for work, options in ("without figures", ["--no-plot"]), ("with figures", []):
        ours, out = sorted(_our_sweep(folder, "--jobs", 2, *options) for _ in range(REPEATS))[1]
        # The two draw different automata, so their means can agree only within sampling error.
        scores = []
        for point, row in zip(ftafast.sweep.load(out).samples.reshape(-1, 40), rows, strict=True):
            for name in "determinized", "canonical":
                error = math.sqrt((point[name].var(ddof=1) + float(row[f"{name}_sd"]) ** 2) / 40)
                scores.append((point[name].mean() - float(row[f"{name}_mean"])) / (error + 1e-3))
        agree(max(map(abs, scores)) < 6 and statistics.pstdev(scores) < 1.15, True, "the means")
        theirs = sum(run.seconds for run in runs)
        yield Row(f"Default sweep {work}, 2 cores", "all pairs", ours, theirs)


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
    yield Row("`sizes`, B, n = 16, ten draws", "all pairs", *times)


def sizes20(folder: Path) -> Iterator[Row]:
    for setting in "AB":
        times = _sizes(20, [(setting, CORPUS_SEED)], folder)
        yield Row(f"`sizes`, {setting}, n = 20", "all pairs", *times)


def table(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    for automaton in _drawn(13, range(1, 6)):
        seconds, result = timed(ftafast.determinize, automaton)
        agree(result.n_states, ftafast.sizes(automaton).determinized, automaton)
        shape = 2, result.n_states, result.n_states
        del result
        ours, theirs = ours + seconds, theirs + timed(np.full, shape, 7, np.uint16)[0]
    yield Row("`determinize`, B, n = 13, five draws", "`np.full` of the table", ours, theirs)
    for n in 13, 15:
        ours, theirs = (
            sum(timed(lambda m: function(m).n_states, each)[0] for each in _drawn(n, range(1, 4)))  # noqa: B023
            for function in (ftafast.minimize, ftafast.determinize)
        )
        yield Row(f"`minimize`, B, n = {n}, three draws", "`determinize`", ours, theirs)


def crowded(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    for seed, automaton in enumerate(_drawn(18, range(1, 6))):
        pairs = random.Random(seed).sample(range(18 * 18), 81)
        more = [("sigma", divmod(pair, 18), 0) for pair in pairs]
        ours += timed(
            ftafast.sizes, ftafast.FTA([*automaton.transitions(), *more], automaton.final)
        )[0]
        theirs += timed(ftafast.sizes, automaton)[0]
    yield Row(
        "`sizes`, B, n = 18, 81 more transitions into one state", "without them", ours, theirs
    )


def threads(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    for automaton in _drawn(24, range(1, 4)):
        (two, sizes), (one, same) = (
            timed(partial(ftafast.sizes, threads=k), automaton) for k in (2, 1)
        )
        agree(sizes, same, automaton)
        ours, theirs = ours + two, theirs + one
    yield Row("`sizes`, B, n = 24, `threads=2`", "one thread", ours, theirs)


def jobs(folder: Path) -> Iterator[Row]:
    pairs = []
    for _ in range(REPEATS):
        (two, ours), (one, theirs) = (
            _our_sweep(folder, "--no-plot", "--states", "14-16", "--jobs", count)
            for count in (2, 1)
        )
        same = (ours / "samples.csv").read_bytes() == (theirs / "samples.csv").read_bytes()
        agree(same, True, "--jobs")
        pairs.append((two, one))
    two, one = (statistics.median(times) for times in zip(*pairs, strict=True))
    yield Row("Sweep, n = 14…16, `--jobs 2`", "`--jobs 1`", two, one)


def classes(_: Path) -> Iterator[Row]:
    many, few = in_ten_classes(10**4), in_ten_classes(10)
    for function in ftafast.determinize, ftafast.minimize, ftafast.complement:
        (ours, result), (theirs, same) = timed(function, many), timed(function, few)
        agree(result.n_states, same.n_states, function)
        yield Row(f"`{function.__name__}`, 10⁴ symbols in 10 classes", "10 symbols", ours, theirs)


def hard_reduction(_: Path) -> Iterator[Row]:
    ours, theirs = (
        statistics.mean(timed(function, each)[0] for each in _drawn(40, range(1, 6)))
        for function in (ftafast.reduce, ftafast.simulation)
    )
    yield Row("`reduce`, B, n = 40", "`simulation`", ours, theirs)


def _random_file(n_transitions: int, path: Path, rank: int = 2) -> Path:
    rows = np.random.default_rng(1).integers(n_transitions // 10, size=(n_transitions, rank + 1))
    parts = {f"s{number}": part for number, part in enumerate(np.array_split(rows, 10))}
    ftafast.write(ftafast.FTA.from_arrays({"start": [[0]], **parts}, [0]), path)
    return path


def reading(folder: Path) -> Iterator[Row]:
    def seconds(path: Path) -> float:
        return timed(lambda: ftafast.read(path).n_states)[0]

    small, middle, large = (_random_file(10**k, folder / f"{k}.tmb") for k in (5, 6, 7))
    times = seconds(small), seconds(middle), seconds(large)
    yield Row("`read`, 10⁶ transitions among 10⁵ states", "a tenth of both", times[1], times[0])
    yield Row("`read`, 10⁷ transitions among 10⁶ states", "a tenth of both", times[2], times[1])
    autoq = folder / "autoq"
    text = middle.read_text().replace("q", "").replace(",", ", ")
    autoq.write_text(re.sub(r"\bs(\d)", r"[\1]", text).replace("numbered_states", "anonymous"))
    for name, path in ("AutoQ's", autoq), ("Mata's", _random_file(10**6, folder / "m.mata", 1)):
        timbuk = times[1] * path.stat().st_size / middle.stat().st_size
        yield Row(f"`read`, {name} format", "as many bytes of Timbuk", seconds(path), timbuk)
