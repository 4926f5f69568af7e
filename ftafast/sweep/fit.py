"""Where the sizes peak: the paper's log-normal fit, and a bootstrap interval for it."""

import math
from array import array
from collections.abc import Callable, Mapping, Sequence
from operator import mul
from typing import NamedTuple

from .._kernels.sampling import Bootstrap
from ..runtime.limits import budget
from ..sampling.model import PEAK_X, grid_density
from .columns import BOUNDS, LIMITED, MISSING, SIZES, Columns
from .grid import X, widths
from .plan import Series

REPLICATES = 500


class Point(NamedTuple):
    """The mean sizes are NaN if a sample is missing or reached a limit: it may be the largest."""

    setting: str
    n: int
    x: X
    density: float
    determinized: float
    canonical: float
    limited: int
    missing: int
    other_means: Mapping[str, float] = {}  # of bounds, and of what a caller has measured
    quartiles: Mapping[str, tuple[float, ...]] = {}  # by column

    @property
    def means(self) -> dict[str, float]:
        return {"determinized": self.determinized, "canonical": self.canonical, **self.other_means}


class Peak(NamedTuple):
    setting: str
    n: int
    measure: str
    predicted: float
    observed: float
    low: float
    high: float
    bootstrap_low: float
    bootstrap_high: float
    limited: int
    observed_low: float = math.nan  # the least that the bounds on the sizes allow
    observed_high: float = math.nan


def summarized(series: Series, x: X, columns: Columns) -> Point:
    limited, missing = (columns["determinized"].count(mark) for mark in (LIMITED, MISSING))
    means, quartiles = {}, {}
    for name, numbers in columns.items():
        if name in SIZES + BOUNDS:
            known = [] if limited or missing else sorted(numbers)
        else:
            known = sorted(number for number in numbers if not math.isnan(number))
        means[name] = sum(known) / len(known) if known else math.nan
        quartiles[name] = _quantile(known, 0.25), _quantile(known, 0.5), _quantile(known, 0.75)
    density = grid_density(series.n, series.top_rank, x)
    determinized, canonical = map(means.pop, SIZES)
    return Point(
        series.setting,
        series.n,
        x,
        density,
        determinized,
        canonical,
        limited,
        missing,
        means,
        quartiles,
    )


def _quantile(ordered: Sequence[float], share: float) -> float:
    if not ordered:
        return math.nan
    place = share * (len(ordered) - 1)
    below, above = ordered[math.floor(place)], ordered[math.ceil(place)]
    return below + (above - below) * (place % 1)


def fit(
    series: Series, grid: list[X], columns_at: Callable[[X], Columns]
) -> tuple[list[Point], list[Peak]]:
    """Summarize each point of a series, and find the peak of each size."""
    points, logs, spans = [], [], widths(grid)
    bootstrap, has_spread = Bootstrap(REPLICATES), False
    for x, span in zip(grid, spans, strict=True):
        points.append(summarized(series, x, columns := columns_at(x)))
        logs.append(math.log(points[-1].density))
        first, second = (array("d", columns[name]) for name in SIZES)
        has_spread |= len(first) > 1
        if len(set(first)) == len(set(second)) == 1:  # so every resample is the same
            first, second = first[:1], second[:1]
        budget().run(
            bootstrap.add, first, second, series.seed_for(f"bootstrap {x}"), span, logs[-1]
        )

    def weights(name: str, end: str = "") -> list[float]:
        means = (point.means.get(name + end, point.means[name]) for point in points)
        return list(map(mul, spans, means))

    peaks = []
    for size, name in enumerate(SIZES):
        mean = _mean(logs, weights(name))
        deviation = math.sqrt(_mean([(log - mean) ** 2 for log in logs], weights(name)))
        margin = 1.96 * deviation / math.sqrt(len(points))
        interval = [math.nan, math.nan]
        if not math.isnan(mean) and has_spread:
            ordered = sorted(bootstrap.log_peaks(size))
            interval = [ordered[REPLICATES // 40], ordered[-1 - REPLICATES // 40]]
        allowed = _extreme_means(logs, weights(name, "_low"), weights(name, "_high"))
        predicted = grid_density(series.n, series.top_rank, PEAK_X)
        densities = map(math.exp, (mean, mean - margin, mean + margin, *interval))
        limited = sum(point.limited for point in points)
        row = series.setting, series.n, name, predicted, *densities, limited
        peaks.append(Peak._make((*row, *map(math.exp, allowed))))
    return points, peaks


def _mean(values: list[float], weights: list[float]) -> float:
    return math.fsum(map(mul, values, weights)) / (math.fsum(weights) or math.nan)


def _extreme_means(
    values: list[float], lows: list[float], highs: list[float]
) -> tuple[float, float]:
    """The least and the greatest mean of sorted values, under weights between their bounds.

    An extreme has the high weights on one side of some cut, and the low ones on the other.
    """
    means = [_mean(values, lows)]
    for order in (range(len(values)), reversed(range(len(values)))):
        moment, total = math.fsum(map(mul, values, lows)), math.fsum(lows)
        for at in order:
            moment += (highs[at] - lows[at]) * values[at]
            total += highs[at] - lows[at]
            means.append(moment / (total or math.nan))
    return min(means), max(means)
