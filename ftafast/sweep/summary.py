"""From a store to a Result, and to the folder's CSV files and figures."""

import math
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..sampling.model import grid_densities
from ..system.files import replacing
from .fit import Peak, Point, fit
from .grid import POINTS, TRIM_DENSITIES, TRIM_TRIALS, Plan
from .result import Result, TrimRatio
from .storage import Store
from .work import LIMITED, MISSING

if TYPE_CHECKING:
    from numpy.typing import NDArray

SAMPLE_TYPES = {
    "setting": "U7",
    "n": "i2",
    "x": "i2",
    "density": "f8",
    "sample": "i4",
    "seed": "i8",
    "determinized": "i8",
    "canonical": "i8",
}


def summarize(store: Store, *, write: bool, plot: bool) -> Result:
    points: list[Point] = []
    peaks: list[Peak] = []
    ratios: list[TrimRatio] = []
    for series in store.plan.series():
        more_points, more_peaks = fit(series, (store.sizes(series, x) for x in POINTS))
        points += more_points
        peaks += more_peaks
        for density, count in zip(TRIM_DENSITIES, store.trim_counts(series) or (), strict=False):
            ratios.append(
                TrimRatio(series.setting, series.n, density, TRIM_TRIALS, count / TRIM_TRIALS)
            )
    if store.folder is None:
        samples = _sample_array(store)
        return Result(points, peaks, ratios, lambda: samples)
    if write:
        _write_lines(store.folder / "samples.csv", _sample_lines(store))
        _write_lines(store.folder / "peaks.csv", map(_line, [Peak._fields, *peaks]))
        _write_lines(store.folder / "trim.csv", map(_line, [TrimRatio._fields, *ratios]))
        if plot:
            draw_figures(store.folder, points, peaks)
    return Result(
        points, peaks, ratios, partial(_load_samples, store.folder.absolute(), store.plan)
    )


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    with replacing(path) as file:
        file.writelines(line.encode() for line in lines)


def _line(row: Iterable[object]) -> str:
    return ",".join(_cell(value) for value in row) + "\n"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.8g}"
    return str(value)


def _mixed_ranks(plan: Plan) -> list[int]:
    """The ranks that need a column each, since `density` has only the highest one's."""
    for alphabet in plan.alphabets.values():
        ranks = sorted({rank for _, rank in alphabet} - {0})
        if len(ranks) > 1:
            return ranks
    return []


def _sample_lines(store: Store) -> Iterator[str]:
    ranks = _mixed_ranks(store.plan)
    yield _line([*SAMPLE_TYPES, *(f"density_{rank}" for rank in ranks)])
    for series in store.plan.series():
        for x in POINTS:
            densities = grid_densities(series.n, series.alphabet, x)
            start = f"{series.setting},{series.n},{x},{densities[series.top_rank]!r}"
            end = "".join(f",{densities[rank]!r}" for rank in ranks) + "\n"
            seed = series.seed_for(x)
            sizes = iter(store.sizes(series, x))
            for sample, (determinized, canonical) in enumerate(zip(sizes, sizes, strict=True)):
                if determinized == LIMITED:
                    yield f"{start},{sample},{seed + sample},limit,limit{end}"
                elif determinized != MISSING:
                    yield f"{start},{sample},{seed + sample},{determinized},{canonical}{end}"


def _load_samples(folder: Path, plan: Plan) -> "NDArray[Any]":
    with Store.existing(folder, lock=False) as store:
        store.plan = plan  # the folder may have grown since
        return _sample_array(store)


def _sample_array(store: Store) -> "NDArray[Any]":
    import numpy as np

    ranks = _mixed_ranks(store.plan)
    dtype = np.dtype([*SAMPLE_TYPES.items(), *((f"density_{rank}", "f8") for rank in ranks)])
    parts = []
    for series in store.plan.series():
        for x in POINTS:
            densities = grid_densities(series.n, series.alphabet, x)
            rows = np.empty(series.samples, dtype)
            rows["setting"], rows["n"], rows["x"] = series.setting, series.n, x
            rows["density"] = densities[series.top_rank]
            rows["sample"] = np.arange(series.samples)
            rows["seed"] = series.seed_for(x) + np.arange(series.samples)
            rows["determinized"], rows["canonical"] = np.reshape(store.sizes(series, x), (-1, 2)).T
            for rank in ranks:
                rows[f"density_{rank}"] = densities[rank]
            parts.append(rows[rows["determinized"] != MISSING])
    return np.concatenate(parts)


def draw_figures(
    folder: Path, points: list[Point], peaks: list[Peak], *, may_fork: bool = False
) -> None:
    try:
        from .plot import write_figures
    except ImportError:
        warnings.warn(
            "no figures were drawn, since matplotlib is missing; install it with `pip install "
            f"matplotlib` (the extra 'plot'), then run `ftafast sweep --report --out {folder}`",
            stacklevel=1,
        )
    else:
        write_figures(folder, points, peaks, may_fork)
