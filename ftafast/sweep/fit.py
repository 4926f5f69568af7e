"""Where the sizes peak: the paper's log-normal fit, and a bootstrap interval for it."""

import math
from array import array
from collections.abc import Iterable
from typing import NamedTuple

from .._kernels.sampling import resample_sums
from ..runtime.limits import budget
from ..sampling.model import PEAK_X, grid_density
from .grid import POINTS, Series
from .work import LIMITED, MISSING

MEASURES = ("determinized", "canonical")
REPLICATES = 500


class Point(NamedTuple):
    """The means are NaN if a sample is missing or reached a limit: it may be the largest."""

    setting: str
    n: int
    x: int
    density: float
    determinized: float
    canonical: float
    limited: int
    missing: int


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


def fit(series: Series, sizes: Iterable["array[int]"]) -> tuple[list[Point], list[Peak]]:
    """Fit a series. `sizes` has those of each grid point in turn, as the store gives them."""
    import numpy as np

    points = []
    resampled = np.zeros((len(POINTS), REPLICATES, 2))
    for x, numbers in zip(POINTS, sizes, strict=True):
        limited, missing = numbers.count(LIMITED) // 2, numbers.count(MISSING) // 2
        means = [
            math.nan if limited or missing else sum(numbers[i::2]) / series.samples for i in (0, 1)
        ]
        density = grid_density(series.n, series.top_rank, x)
        points.append(
            Point(series.setting, series.n, x, density, means[0], means[1], limited, missing)
        )
        budget().run(
            resample_sums, numbers, series.seed_for(f"bootstrap {x}"), resampled[x].reshape(-1)
        )

    logs = np.log([point.density for point in points])
    peaks = []
    for column, measure in enumerate(MEASURES):
        weights = np.array([getattr(point, measure) for point in points])
        mean = (weights * logs).sum() / weights.sum()
        deviation = math.sqrt((weights * (logs - mean) ** 2).sum() / weights.sum())
        margin = 1.96 * deviation / math.sqrt(len(POINTS))
        bootstrap = [math.nan, math.nan]
        if not math.isnan(mean) and series.samples > 1:
            sums = resampled[:, :, column]
            ordered = np.sort((sums * logs[:, None]).sum(axis=0) / sums.sum(axis=0))
            bootstrap = [ordered[REPLICATES // 40], ordered[-1 - REPLICATES // 40]]
        observed, low, high, least, most = map(
            math.exp, (mean, mean - margin, mean + margin, *bootstrap)
        )
        limited = sum(point.limited for point in points)
        peaks.append(
            Peak(
                series.setting,
                series.n,
                measure,
                points[PEAK_X].density,
                observed,
                low,
                high,
                least,
                most,
                limited,
            )
        )
    return points, peaks
