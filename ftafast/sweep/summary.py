"""From a store to a Result, and to the folder's CSV files and figures."""

import warnings
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .fit import Peak, Point, fit
from .plan import TRIM_DENSITIES, TRIM_TRIALS, Plan
from .result import Result
from .storage import Store
from .tables import (
    TrimRatio,
    mean_table,
    peak_table,
    sample_array,
    sample_lines,
    trim_table,
    write_lines,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray


def summarize(store: Store, *, write: bool, plot: bool) -> Result:
    plan, folder = store.plan, store.folder
    points: list[Point] = []
    peaks: list[Peak] = []
    ratios: list[TrimRatio] = []
    for series in plan.series():
        more_points, more_peaks = fit(series, plan.points(series), partial(store.columns, series))
        points += more_points
        peaks += more_peaks
        for density, count in zip(TRIM_DENSITIES, store.trim_counts(series) or (), strict=False):
            ratios.append(
                TrimRatio(series.setting, series.n, density, TRIM_TRIALS, count / TRIM_TRIALS)
            )
    if folder is None:
        in_memory = sample_array(store)
        return Result(plan, points, peaks, ratios, lambda: in_memory)
    result = Result(plan, points, peaks, ratios, partial(_load_samples, folder.absolute(), plan))
    if write:
        write_lines(folder / "samples.csv", sample_lines(store))
        mean_table(plan, points).write(folder / "means.csv")
        peak_table(plan, peaks).write(folder / "peaks.csv")
        trim_table(ratios).write(folder / "trim.csv")
        if plot:
            draw_figures(folder, result)
    return result


def _load_samples(folder: Path, plan: Plan) -> "NDArray[Any]":
    with Store.existing(folder, lock=False) as store:
        store.plan = plan  # the folder may have grown since
        return sample_array(store)


def draw_figures(folder: Path, result: Result, *, may_fork: bool = False) -> None:
    try:
        from .plot import write_figures
    except ImportError:
        warnings.warn(
            "no figures were drawn, since matplotlib is missing; install it with `pip install "
            f"matplotlib` (the extra 'plot'), then run `ftafast sweep --report --out {folder}`",
            stacklevel=1,
        )
    else:
        write_figures(folder, result._plan, result._points, result._peaks, may_fork)
