"""The programs that ftafast is compared with: where they are, and how to call and time them."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import ftafast
from benchmarks.inputs import Missing, located

PATIENCE = 40  # seconds, after which libvata is stopped
DFTA_PATIENCE = 10


class Run(NamedTuple):
    seconds: float
    output: str | None  # None if it ran out of time
    errors: str = ""


def run(*command: object, patience: float | None = None) -> Run:
    start = time.perf_counter()
    try:
        done = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, check=True, timeout=patience
        )
    except subprocess.TimeoutExpired:
        return Run(time.perf_counter() - start, None)
    return Run(time.perf_counter() - start, done.stdout, done.stderr)


@cache
def baseline() -> Path:
    """The program of benchmarks/baseline/allpairs.cpp, built for this machine."""
    root = Path(__file__).parents[2]
    program = root / "build" / "allpairs"
    program.parent.mkdir(exist_ok=True)
    source = root / "benchmarks" / "baseline" / "allpairs.cpp"
    run(os.environ.get("CXX", "c++"), "-O3", "-march=native", "-std=c++17", source, "-o", program)
    return program


def allpairs_sizes(setting: str, n: int, seed: int, file: Path) -> tuple[float, tuple[int, int]]:
    """Draws an automaton at the peak into `file`. Gives the seconds it reports, and both sizes."""
    output = run(baseline(), "emit", setting, n, 20, seed, file).output
    determinized, canonical, seconds = str(output).split()
    return float(seconds), (int(determinized), int(canonical))


def dfta_sizes(file: Path) -> tuple[float, tuple[int, int]] | None:
    """The seconds that it reports for determinizing, and the result's states and transitions."""
    jar = located("FTAFAST_DFTA")
    if not shutil.which("java"):
        raise Missing("DFTA needs java on the PATH")
    output = run("java", "-cp", jar, "dfta.Determinise", file, patience=DFTA_PATIENCE).output
    if output is None:
        return None
    seconds, _, _, states, transitions, _ = output.strip().rstrip(",").split(",")[-6:]
    return float(seconds), (int(states), round(float(transitions)))


def vata(*arguments: object) -> Run:
    return run(located("FTAFAST_VATA"), *arguments, patience=PATIENCE)


def vata_timed(*arguments: object) -> Run:
    """With the seconds that it reports for the operation, which leave reading out."""
    done = vata("-t", *arguments)
    return done if done.output is None else done._replace(seconds=float(done.errors))


def openfst_minimizer(automaton: ftafast.FTA) -> Callable[[], int]:
    """A call that determinizes and minimizes a string automaton, and gives its canonical size.

    The leaf symbol becomes a letter that leaves a new start state, which is not counted.
    """
    try:
        import pynini
    except ImportError:
        raise Missing("OpenFst comes with `pip install pynini`") from None
    transitions, final, start = automaton.trim().to_arrays()
    acceptor: Any = pynini.Fst()
    acceptor.add_states(start + 1)
    acceptor.set_start(start)
    for state in final.tolist():
        acceptor.set_final(state)
    for letter, rows in enumerate(transitions.values(), 1):
        for *children, target in rows.tolist():
            acceptor.add_arc([*children, start][0], pynini.Arc(letter, letter, 0, target))
    return lambda: max(0, int(pynini.determinize(acceptor).minimize().num_states()) - 1)
