"""Measures and draws growth over the states and throughput over the density, with their numbers.

It reads peak memory from /proc, so it needs Linux.
"""

import argparse
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import ftafast
from ftafast.sampling.model import BANDS, grid_density
from ftafast.sweep.grid import POINTS
from ftafast.sweep.plan import SETTINGS
from ftafast.sweep.plot import BLUE, GREEN, GREY, ORANGE, STYLE

COLORS = {"sizes": BLUE, "determinize": ORANGE, "minimize": GREEN}
GROWTH = {"sizes": range(10, 26), "determinize": range(10, 16), "minimize": range(10, 16)}
THROUGHPUT_STATES = 13
DRAWS = 5


def drawn(n: int, x: int, seed: int) -> ftafast.FTA:
    return ftafast.random_fta(n, grid_density(n, 2, x), SETTINGS["B"], seed=seed)


def seconds_for(name: str, automaton: ftafast.FTA) -> float:
    function = getattr(ftafast, name)
    start = time.process_time()
    function(automaton)
    return time.process_time() - start


def peak_bytes() -> int:
    words = Path("/proc/self/status").read_text().split()
    return 1024 * int(words[words.index("VmHWM:") + 1])


def cost(name: str, n: int, seed: int) -> tuple[float, int]:
    """Seconds and added memory. It needs a process of its own."""
    automaton, before = drawn(n, BANDS["peak"], seed), peak_bytes()
    return seconds_for(name, automaton), peak_bytes() - before


def rates_at(x: int) -> dict[str, list[float]]:
    """For each function, the determinized subsets and transitions a second."""
    automata = [drawn(THROUGHPUT_STATES, x, seed) for seed in range(2 * DRAWS)]
    results = map(ftafast.determinize, automata)
    counts = list(zip(*((d.n_states, d.n_transitions) for d in results), strict=True))
    seconds = {name: sum(seconds_for(name, each) for each in automata) for name in COLORS}
    return {name: [sum(count) / seconds[name] for count in counts] for name in COLORS}


def throughput_figure() -> Figure:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    subsets, transitions = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    densities = [grid_density(THROUGHPUT_STATES, 2, x) for x in POINTS]
    rates = [rates_at(x) for x in POINTS]
    for name, color in COLORS.items():
        for column, axes in enumerate([subsets, transitions]):
            axes.loglog(densities, [at[name][column] for at in rates], color=color, label=name)
    for axes, unit in (subsets, "subsets"), (transitions, "determinized transitions"):
        axes.set(xlabel="transition density", ylabel=f"{unit} a second")
        for band, x in BANDS.items():
            axes.axvline(densities[x], color=GREY, ls=":", lw=1)
            axes.text(densities[x], 1.01, band, ha="center", transform=axes.get_xaxis_transform())
    transitions.legend(frameon=False)
    return figure


def median_cost(name: str, n: int, draws: int) -> tuple[float, float]:
    """Seconds and MiB."""
    costs = []
    for seed in range(draws):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            costs.append(process.submit(cost, name, n, seed).result())
    seconds, added = map(statistics.median, zip(*costs, strict=True))
    print(f"{name}, n = {n}: {seconds:.3g} s, {added / 2**20:.3g} MiB", flush=True)
    return seconds, added / 2**20


def growth_figure() -> Figure:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    times, memory = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    for name, sizes in GROWTH.items():
        medians = [median_cost(name, n, DRAWS) for n in sizes]
        for column, axes in enumerate([times, memory]):
            values = [median[column] for median in medians]
            axes.semilogy(sizes, values, "o-", ms=3, color=COLORS[name], label=name)
    for axes, unit in (times, "seconds"), (memory, "added memory (MiB)"):
        axes.set(xlabel="states n", ylabel=unit)
        axes.locator_params(axis="x", integer=True)
    memory.set_ylim(bottom=0.05)  # less than that is within what the process holds already
    times.legend(frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, nargs="?", default="build/figures")
    parser.add_argument("--beyond", type=int, nargs="+", metavar="N", help="only `sizes` of a draw")
    options = parser.parse_args()
    out = options.out
    out.mkdir(parents=True, exist_ok=True)
    if options.beyond:
        for n in options.beyond:
            median_cost("sizes", n, 1)
        return
    with matplotlib.rc_context(STYLE | {"text.parse_math": True}):  # for powers of ten
        throughput_figure().savefig(out / "throughput.png", dpi=130)
        growth_figure().savefig(out / "growth.png", dpi=130)


if __name__ == "__main__":
    main()
