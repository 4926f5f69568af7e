"""Maps the time of `sizes` over states, density, ranks and symbols, and flags the cliffs.

A point is flagged if a draw there costs ten times what the slowest draw of each neighbour does, or
if `sizes` or `minimize` costs ten times what `determinize` does on the same automaton. Times under
10 ms are never flagged. It also counts the draws where `sizes` takes over three times as long as
`determinize`, plus 10 ms.
"""

import argparse
import math
import signal
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

import ftafast
from ftafast.core.alphabets.symbols import as_alphabet
from ftafast.sampling.model import grid_densities
from ftafast.sweep.plot import STYLE

FLOOR = 0.01  # seconds
POINTS = range(8, 33, 2)
MANY = ",".join(f"f{i}:2" for i in range(300))
PANELS = {
    "a:0, f:2": ("a:0,f:2", range(6, 33, 2)),
    "a:0, f:2, g:2": ("a:0,f:2,g:2", range(6, 33, 2)),
    "a:0, b:0, g:3": ("a:0,b:0,g:3", range(6, 27, 2)),
    "a:0, b:0, h:4": ("a:0,b:0,h:4", range(4, 21, 2)),
    "a:0, b:0, u:1, f:2, g:3": ("a:0,b:0,u:1,f:2,g:3", range(6, 27, 2)),
    "a:0 and 300 binary symbols": (f"a:0,{MANY}", range(6, 27, 2)),
    "e:0, a:1, b:1": ("e:0,a:1,b:1", range(8, 89, 8)),
    "e:0 and 20 letters": ("e:0," + ",".join(f"c{i}:1" for i in range(20)), range(6, 37, 3)),
}


class Draw(NamedTuple):
    """Seconds; infinite if the call ran out of time or memory."""

    sizes: float
    determinize: float
    minimize: float


class OutOfTime(BaseException):
    pass


def give_up(*_: object) -> None:
    raise OutOfTime


def seconds(function: Callable[..., object], automaton: ftafast.FTA, patience: float) -> float:
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, patience)
        try:
            function(automaton, max_memory="1G")
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except (OutOfTime, ftafast.LimitError):
        return math.inf
    return time.perf_counter() - start


def measure(alphabet: str, n: int, x: int, seed: int, patience: float) -> Draw:
    density = grid_densities(n, as_alphabet(alphabet), x)
    automaton = ftafast.random_fta(n, density, alphabet, seed=41 * seed + x)
    sizes = seconds(ftafast.sizes, automaton, patience)
    # The others matter only where they could be much faster than a call that is not instant.
    determinize = seconds(ftafast.determinize, automaton, max(min(sizes, patience) / 3, FLOOR))
    if determinize == math.inf:
        return Draw(sizes, math.inf, math.inf)
    return Draw(sizes, determinize, seconds(ftafast.minimize, automaton, patience))


Panel = dict[tuple[int, int], list[Draw]]


def mapped(alphabet: str, states: range, draws: int, patience: float) -> Panel:
    """Where two sizes in a row ran out of time at a density, larger ones are left out."""
    panel: Panel = {}
    for x in POINTS:
        failures = 0
        for n in states:
            panel[n, x] = [measure(alphabet, n, x, seed, patience) for seed in range(draws)]
            failures = failures + 1 if slowest(panel, n, x) == math.inf else 0
            if failures == 2:
                break
    return panel


def slowest(panel: Panel, n: int, x: int) -> float:
    return max(draw.sizes for draw in panel[n, x]) if (n, x) in panel else math.nan


def cliffs(panel: Panel, step: int, patience: float) -> Iterator[tuple[int, int, str]]:
    for (n, x), draws in panel.items():
        around = [(n - step, x), (n + step, x), (n, x - POINTS.step), (n, x + POINTS.step)]
        others = max(slowest(panel, *point) for point in around if point in panel)
        if min(slowest(panel, n, x), patience) > max(10 * others, FLOOR):
            yield n, x, f"sizes {slowest(panel, n, x):.3g} s, its neighbours {others:.3g} s"
        for draw in draws:
            for name, time_taken in ("sizes", draw.sizes), ("minimize", draw.minimize):
                if min(time_taken, patience) > 10 * draw.determinize + FLOOR:
                    yield n, x, f"{name} {time_taken:.3g} s, determinize {draw.determinize:.3g} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default="build/figures/cliffs.png")
    parser.add_argument("--draws", type=int, default=2, help="at each point")
    parser.add_argument("--patience", type=float, default=1, help="seconds for one call")
    parser.add_argument("--only", type=int, nargs="+", default=range(len(PANELS)), help="panels")
    options = parser.parse_args()
    signal.signal(signal.SIGALRM, give_up)
    matplotlib.rcParams.update(STYLE)
    figure = Figure(figsize=(11, 6.2), layout="constrained")
    colors = matplotlib.colormaps["viridis"].with_extremes(over="#bbbbbb", bad="#bbbbbb")
    for index in options.only:
        title, (alphabet, states) = list(PANELS.items())[index]
        panel = mapped(alphabet, states, options.draws, options.patience)
        axes = figure.add_subplot(2, 4, index + 1)
        times = [[slowest(panel, n, x) for x in POINTS] for n in states]
        scale = LogNorm(1e-4, options.patience)
        mesh = axes.pcolormesh(POINTS, states, times, norm=scale, cmap=colors)
        for n, x, what in cliffs(panel, states.step, options.patience):
            print(f"{title}, n = {n}, x = {x}: {what}")
            axes.plot(x, n, "x", color="red")
        axes.set(title=title, xlabel="grid point x (dense to sparse)", ylabel="states n")
        axes.set_yticks(states[::2])
        draws = [draw for point in panel.values() for draw in point]
        over = sum(min(d.sizes, options.patience) > 3 * d.determinize + FLOOR for d in draws)
        print(f"{title}: {over} of {len(draws)} draws over 3 × determinize + 10 ms", flush=True)
    figure.colorbar(mesh, ax=figure.axes, label="seconds for sizes", extend="max", shrink=0.7)
    options.out.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(options.out, dpi=120)


if __name__ == "__main__":
    main()
