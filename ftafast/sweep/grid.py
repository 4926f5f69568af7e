"""The grid of densities: point x has the peak density to the power of x / 20."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice, pairwise
from numbers import Real

from ..errors import InputError
from ..runtime.checks import shown

X = int | float  # a point; an int wherever it is whole, since seeds are made from its text
POINTS = range(41)  # the paper's
MOST_POINTS = 10_000
DECIMALS = 6

_NUMBER = r"\s*(\d{1,4}(?:\.\d{1,6})?|\.\d{1,6})\s*"


def checked_points(grid: str | float | Iterable[float] | None) -> list[X]:
    """From a text such as "17-22:0.25,30", a number, or numbers. By default the paper's points."""
    if grid is None:
        return list(POINTS)
    points = list(map(as_point, _numbers(grid, _listed)))
    if not 1 <= len(points) <= MOST_POINTS:
        raise InputError(f"a grid needs from 1 to {MOST_POINTS:,} points")
    return sorted(set(points))


def as_point(given: object) -> X:
    is_number = isinstance(given, Real | Decimal) and not isinstance(given, bool)
    x = round(float(given), DECIMALS) if is_number else -1  # type: ignore[arg-type]
    if not POINTS[0] <= x <= POINTS[-1]:
        text = given if isinstance(given, Decimal) else shown(given)
        raise InputError(f"a grid point is a number from 0 to 40, not {text}")
    return int(x) if x == int(x) else x


def checked_densities(given: str | float | Iterable[float], most: float) -> list[X]:
    """From a text such as "0.01,0.02" or "1-3:0.25", a number, or numbers."""
    densities = [as_density(each, most) for each in _numbers(given, _listed_densities)]
    if not 1 <= len(densities) <= MOST_POINTS:
        raise InputError(f"densities must be from 1 to {MOST_POINTS:,} numbers")
    return sorted(set(densities))


def as_density(given: object, most: float = 1e300) -> X:
    is_number = isinstance(given, Real | Decimal) and not isinstance(given, bool)
    density = float(given) if is_number else math.nan  # type: ignore[arg-type]
    if not 1e-300 <= density <= most:
        upper = f" and at most {most}" * (most == 1)
        raise InputError(f"each of densities must be above 0{upper}, not {shown(given)}")
    return int(density) if density.is_integer() and density < 2**53 else density


def _numbers(given: object, listed: Callable[[str], Iterable[object]]) -> Iterable[object]:
    """At most one too many."""
    if isinstance(given, str):
        given = chain.from_iterable(map(listed, given.split(",")))
    return islice(given if isinstance(given, Iterable) else [given], MOST_POINTS + 1)


def _listed_densities(item: str) -> Iterable[object]:
    try:
        return [float(item)]
    except ValueError:
        if ":" not in item:
            raise InputError(f"{item!r} is none of densities such as 0.02 or 1-3:0.25") from None
    return _listed(item)


def _listed(item: str) -> Iterable[Decimal]:
    match = re.fullmatch(f"{_NUMBER}(?:[-–]{_NUMBER}(?::{_NUMBER})?)?", item)
    if match:
        first, last, step = map(Decimal, (match[1], match[2] or match[1], match[3] or 1))
        if step and first <= last:
            return (first + i * step for i in range(int((last - first) / step) + 1))
    raise InputError(f"{item!r} is no part of a grid, such as 20, 17-22 or 17-22:0.25")


def widths(points: Sequence[float]) -> list[float]:
    """How much of the axis each point stands for, so that a finer part does not weigh more."""
    steps = [abs(after - before) for before, after in pairwise(points)] or [1]
    around = [steps[0], *steps, steps[-1]]
    return [(around[at] + around[at + 1]) / 2 for at in range(len(points))]
