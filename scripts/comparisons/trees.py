"""On libvata's tree automata from model checking: against libvata and the DFTA tool."""

import re
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import ftafast
from benchmarks.inputs import libvata_folder

from . import peers
from .measuring import Row, agree, duration, mean_row, timed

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


def _artmc() -> list[Path]:
    return sorted(libvata_folder("artmc").iterdir())


def minimize(_: Path) -> Iterator[Row]:
    """No peer minimizes these, so it prints its own times."""
    times = [timed(ftafast.minimize, ftafast.read(file))[0] for file in _artmc()]
    shown = map(duration, (statistics.median(times), max(times), sum(times)))
    print("`minimize` on `artmc`: median {}, slowest {}, all {}".format(*shown), file=sys.stderr)
    yield from ()


def determinize(_: Path) -> Iterator[Row]:
    times = []
    for file in _artmc():
        if finished := peers.dfta_sizes(file):
            seconds, result = timed(ftafast.determinize, ftafast.read(file))
            agree((result.n_states, result.n_transitions), finished[1], file)
            times.append((seconds, finished[0]))
    yield mean_row("`determinize`, the `artmc` files that it finishes", "the DFTA tool", times)


def read(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    for file in _artmc():
        theirs += timed(peers.vata, "-n", "load", file)[0]
        seconds, automaton = timed(ftafast.read, file)
        echoed = ftafast.parse(str(peers.vata("load", file).output))
        agree(set(automaton.transitions()) == set(echoed.transitions()), True, file)
        ours += seconds
    yield Row("`read`, all of `artmc`", "libvata", ours, theirs)


def inclusion(_: Path) -> Iterator[Row]:
    ours, runs = [], []
    for pair in INCLUSION_PAIRS:
        files = [libvata_folder("artmc") / name for name in pair]
        runs.append(peers.vata("incl", *files))
        seconds, answer = timed(lambda *both: ftafast.is_included(*map(ftafast.read, both)), *files)
        ours.append(seconds)
        if runs[-1].output is not None:
            agree(answer, runs[-1].output.strip() == "1", pair)
    work = f"`is_included` with reading, {len(ours)} `artmc` pairs"
    remark = f"our slowest {max(ours):.2g} s; {_stopped(runs)}"
    yield Row(work, "libvata", sum(ours), sum(run.seconds for run in runs), remark)


def complement(_: Path) -> Iterator[Row]:
    ours, runs = {}, {}
    for file in _artmc():
        if file.name in ("A0053", "A0062", "A0126"):
            runs[file.name] = peers.vata("cmpl", file)
        ours[file.name], result = timed(lambda path: ftafast.complement(ftafast.read(path)), file)
        if file.name in runs and (output := runs[file.name].output):
            agree(ftafast.is_equivalent(result, ftafast.parse(output)), True, file)
    times = sum(ours[name] for name in runs), sum(run.seconds for run in runs.values())
    remark = f"{_stopped([*runs.values()])}; all {len(ours)} take us {sum(ours.values()):.3g} s"
    yield Row(f"`complement` with reading, {', '.join(runs)}", "libvata", *times, remark)


def _stopped(runs: list[peers.Run]) -> str:
    count = sum(run.output is None for run in runs)
    return f"it was stopped on {count}" if count else ""


def simulation(_: Path) -> Iterator[Row]:
    directions: list[Literal["down", "up"]] = ["down", "up"]
    for direction in directions:
        times, runs, n_different = [], [], 0
        for file in _artmc():
            automaton = ftafast.read(file)
            runs.append(peers.vata_timed("-o", f"dir={direction}", "sim", file))
            seconds, matrix = timed(ftafast.simulation, automaton, direction)
            times.append((seconds, runs[-1].seconds))
            if output := runs[-1].output:
                names = dict(re.findall(r"(\d+): (\w+),", output))
                theirs = {(names[p], names[q]) for p, q in re.findall(r"\((\d+), (\d+)\)", output)}
                pairs = zip(*matrix.nonzero(), strict=True)
                ours = {(automaton.states[p], automaton.states[q]) for p, q in pairs}
                # Upward, libvata translates a state's number twice, unless that was corrected.
                agree(ours == theirs or direction == "up", True, file)
                n_different += ours != theirs
        remark = f"its relation differs on {n_different}" if n_different else _stopped(runs)
        yield mean_row(f"`simulation`, {direction}, `artmc`", "libvata", times, remark)


def reduce(_: Path) -> Iterator[Row]:
    ours = theirs = 0.0
    shares = []
    for file in _artmc():
        automaton, run = ftafast.read(file), peers.vata_timed("red", file)
        seconds, small = timed(ftafast.reduce, automaton)
        agree(ftafast.is_equivalent(small, automaton), True, file)
        ours, theirs = ours + seconds, theirs + run.seconds
        both = small, ftafast.parse(str(run.output))
        shares.append([each.n_transitions / automaton.n_transitions for each in both])
    left = (100 * statistics.geometric_mean(side) for side in zip(*shares, strict=True))
    remark = "leaves {:.3g} % of the transitions, against {:.3g} %".format(*left)
    yield Row("`reduce`, all of `artmc`", "libvata", ours, theirs, remark)
