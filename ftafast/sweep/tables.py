"""The tables of a sweep. Each is a CSV file, and a structured array with the same columns."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..sampling.model import grid_densities
from ..system.files import replacing
from .columns import BOUNDS, LIMITED, MISSING, SIZES
from .fit import Peak, Point
from .plan import Plan
from .storage import Store

if TYPE_CHECKING:
    from numpy.typing import NDArray

_TYPES = {str: "U12", int: "i8", float: "f8"}


class TrimRatio(NamedTuple):
    setting: str
    n: int
    density: float
    trials: int
    trim_ratio: float


class Table(NamedTuple):
    types: dict[str, str]  # NumPy's, by column
    rows: Sequence[Sequence[object]]

    def array(self) -> "NDArray[Any]":
        import numpy as np

        return np.array(list(map(tuple, self.rows)), list(self.types.items()))

    def write(self, path: Path) -> None:
        write_lines(path, map(_line, [list(self.types), *self.rows]))


def peak_table(plan: Plan, peaks: list[Peak]) -> Table:
    types = {name: _TYPES[kind] for name, kind in Peak.__annotations__.items()}
    if plan.design.trials is None:
        del types["observed_low"], types["observed_high"]
    return Table(types, [peak[: len(types)] for peak in peaks])


def trim_table(ratios: list[TrimRatio]) -> Table:
    return Table({name: _TYPES[kind] for name, kind in TrimRatio.__annotations__.items()}, ratios)


def mean_table(plan: Plan, points: list[Point]) -> Table:
    others = list(points[0].other_means)
    types = {"setting": "U12", "n": "i8", "x": "i8" if _has_whole_points(plan) else "f8"}
    types |= dict.fromkeys(["density", *SIZES], "f8") | {"limited": "i8", "missing": "i8"}
    rows = [[*point[: len(types)], *point.other_means.values()] for point in points]
    return Table(types | dict.fromkeys(others, "f8"), rows)


def _has_whole_points(plan: Plan) -> bool:
    return all(isinstance(x, int) for series in plan.series() for x in plan.points(series))


def _mixed_ranks(plan: Plan) -> list[int]:
    """The ranks that need a column each, since `density` has only the highest one's."""
    each = [{rank for _, rank in alphabet} - {0} for alphabet in plan.alphabets.values()]
    return sorted(set().union(*each)) if any(len(ranks) > 1 for ranks in each) else []


def _sample_types(store: Store) -> dict[str, str]:
    plan = store.plan
    types = {"setting": f"U{max(7, *map(len, plan.alphabets))}", "n": "i2"}
    types |= {"x": "i2" if _has_whole_points(plan) else "f8", "density": "f8"}
    types |= {"sample": "i4", "seed": "i8"}
    types |= dict.fromkeys(store.size_names, "i8" if plan.design.trials is None else "f8")
    densities = [f"density_{rank}" for rank in _mixed_ranks(plan)]
    return types | dict.fromkeys(store.measured + densities, "f8")


def sample_lines(store: Store) -> Iterator[str]:
    """samples.csv, without holding more than a point's samples."""
    ranks = _mixed_ranks(store.plan)
    yield _line(_sample_types(store))
    for series in store.plan.series():
        for x in store.plan.points(series):
            densities = grid_densities(series.n, series.alphabet, x)
            start = f"{series.setting},{series.n},{x},{densities[series.top_rank]!r}"
            end = "".join(f",{densities.get(rank, '')}" for rank in ranks) + "\n"
            seed, columns = series.seed_for(x), store.columns(series, x)
            cells = zip(*(_cells(*column) for column in columns.items()), strict=True)
            sizes = columns["determinized"]
            yield "".join(
                f"{start},{sample},{seed + sample},{row}{end}"
                for sample, row in enumerate(map(",".join, cells))
                if sizes[sample] != MISSING
            )


def _cells(name: str, numbers: Sequence[float]) -> Iterable[str]:
    if name not in SIZES + BOUNDS:
        return ("" if math.isnan(number) else repr(number) for number in numbers)
    if LIMITED in numbers:
        return ("limit" if size == LIMITED else str(size) for size in numbers)
    return map(str, numbers)


def sample_array(store: Store) -> "NDArray[Any]":
    import numpy as np

    ranks, dtype = _mixed_ranks(store.plan), np.dtype(list(_sample_types(store).items()))
    parts = []
    for series in store.plan.series():
        for x in store.plan.points(series):
            densities = grid_densities(series.n, series.alphabet, x)
            rows = np.empty(store.plan.n_samples(series, x), dtype)
            rows["setting"], rows["n"], rows["x"] = series.setting, series.n, x
            rows["density"] = densities[series.top_rank]
            rows["sample"] = np.arange(len(rows))
            rows["seed"] = series.seed_for(x) + np.arange(len(rows))
            for name, numbers in store.columns(series, x).items():
                rows[name] = numbers
            for rank in ranks:
                rows[f"density_{rank}"] = densities.get(rank, math.nan)
            parts.append(rows[rows["determinized"] != MISSING])
    return np.concatenate(parts)


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with replacing(path) as file:
        file.writelines(line.encode() for line in lines)


def _line(row: Iterable[object]) -> str:
    return ",".join(map(_cell, row)) + "\n"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.8g}"
    text = str(value)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
