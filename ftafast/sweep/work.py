"""The work that goes to a worker: parameters and seeds in, numbers out."""

import math
from array import array
from contextlib import suppress
from typing import NamedTuple

from .._kernels import tuning
from .._kernels.sampling import Measurer, TrimTrials
from ..algorithms.counting import sizes
from ..errors import FTAError, LimitError
from ..runtime.limits import budget
from ..sampling.generation import draw
from ..sampling.model import PEAK_X, checked_model, point_rate
from ..version import __version__
from .grid import TRIM_DENSITIES, TRIM_TRIALS, Series

# In place of a size.
LIMITED = -1
MISSING = -2


class Limits(NamedTuple):
    max_states: int | None
    max_memory: int | None


class Samples(NamedTuple):
    """Consecutive samples at one grid point."""

    series: Series
    x: int
    first: int
    size: int

    def run(self, limits: Limits) -> "array[int]":
        """The determinized and canonical size of each sample."""
        model = checked_model(self.series.n, None, self.series.alphabet, x=self.x)
        sampler = budget().run(model.sampler)
        seed = self.series.seed_for(self.x) + self.first
        results = array("q", [MISSING]) * (2 * self.size)
        # Memory that samples share would make a limit on it depend on how they are grouped.
        if limits.max_memory is None:
            with suppress(LimitError):
                budget(*limits).run(lambda: Measurer().measure(sampler, seed, results))
        for sample in range(self.size) if MISSING in results else ():
            if results[2 * sample] == MISSING:
                try:
                    automaton = budget().run(draw, model, sampler, seed + sample)
                    found = tuple(sizes(automaton, **limits._asdict()))
                except LimitError:
                    found = LIMITED, LIMITED
                results[2 * sample : 2 * sample + 2] = array("q", found)
        return results


class TrimRatios(NamedTuple):
    series: Series

    def run(self, _: Limits) -> "array[int]":
        """The number of trim automata among the trials at each density."""
        n, ranks = self.series.n, [rank for _, rank in self.series.alphabet]

        def count(density: float) -> int:
            trials = TrimTrials(n, ranks, [point_rate(density, n, rank) for rank in ranks])
            return trials.count(self.series.seed_for(f"trim {density}"), TRIM_TRIALS)

        return array("q", [budget().run(count, density) for density in TRIM_DENSITIES])


Task = Samples | TrimRatios


def run_piece(tasks: list[Task], limits: Limits, version: str) -> list["array[int]"]:
    if version != __version__:
        raise FTAError(f"a worker has ftafast {__version__}, and this sweep needs {version}")
    return [task.run(limits) for task in tasks]


def seconds_per_sample(series: Series, x: int, limits: Limits) -> float:
    """A rough guess, to cut work into pieces of about equal cost."""
    bits = float(series.n)
    if series.top_rank == 1:  # string automata reach few of their subsets
        bits = min(bits, 3 + series.n * sum(rank for _, rank in series.alphabet) / 8)
    subsets = min(2**bits * math.exp(-(((x - PEAK_X) / 4.5) ** 2)), limits.max_states or math.inf)
    transitions = sum(series.n ** ((rank + 1) - rank * x / PEAK_X) for _, rank in series.alphabet)
    steps = sum(subsets ** min(4, max(1, rank - 1)) for _, rank in series.alphabet if rank)
    if series.n <= tuning.MOST_STATES_SATURATED:
        steps = min(steps, 2**series.n * series.top_rank**4)
    return float(1e-5 + 3e-8 * transitions + 8e-8 * steps)


def bytes_per_sample(series: Series, limits: Limits) -> int:
    """What counting the subsets takes at most, where that can be told: three bits for each set."""
    bound = (3 << series.n) // 8 if series.n <= tuning.MOST_STATES_SATURATED else 0
    return min(bound, limits.max_memory or bound)
