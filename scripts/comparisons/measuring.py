"""Timing, checking and printing."""

import copy
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
Times = tuple[float, float]  # ours and theirs

REPEATS = 3
LONG_ROUND = 5  # seconds


class Row(NamedTuple):
    work: str
    against: str
    ours: float
    theirs: float
    remark: str = ""

    def line(self) -> str:
        cells = self.work, self.against, duration(self.ours), duration(self.theirs)
        return f"| {' | '.join([*cells, ratio(self.theirs / self.ours), self.remark])} |"


def duration(seconds: float) -> str:
    if seconds < 1e-4:
        return f"{1e6 * seconds:.3g} µs"
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def ratio(number: float) -> str:
    return f"{number:,.0f}×" if number >= 100 else f"{number:.3g}×"


def mean_row(work: str, against: str, times: Sequence[Times], remark: str = "") -> Row:
    ours, theirs = (statistics.geometric_mean(side) for side in zip(*times, strict=True))
    least = min(their / our for our, their in times)
    remarks = filter(None, [f"mean of {len(times)}; least {ratio(least)}", remark])
    return Row(work, against, ours, theirs, "; ".join(remarks))


def agree(ours: object, theirs: object, what: object) -> None:
    if ours != theirs:
        sys.exit(f"the answers differ for {what}: ours is {ours}, and theirs {theirs}")


def once(function: Callable[..., T], *arguments: object) -> tuple[float, T]:
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def timed(function: Callable[..., T], *arguments: object) -> tuple[float, T]:
    """The median time. Each call gets copies, since an automaton remembers that it is trim."""
    seconds = []
    for _ in range(REPEATS):
        result = None  # so that two large results are never alive at once
        copies = copy.deepcopy(arguments)
        start = time.perf_counter()
        result = (function(*copies),)
        seconds.append(time.perf_counter() - start)
    assert result is not None
    return statistics.median(seconds), result[0]


def in_turns(*calls: Callable[[], tuple[float, Any]]) -> list[tuple[float, Any]]:
    """The least time of each, with its answer. A round that takes long is not repeated."""
    rounds = [[call() for call in calls]]
    while len(rounds) < REPEATS and sum(seconds for seconds, _ in rounds[0]) < LONG_ROUND:
        rounds.append([call() for call in calls])
    return [min(own, key=lambda each: each[0]) for own in zip(*rounds, strict=True)]
