"""Races of methods, for work where any one of them can be exponentially slower than another.

A *route* is a generator that does a slice of work at a time. It yields the least work that it knows
to lie ahead, and returns its result. A race goes on with the route whose total, spent and ahead,
is the lowest so far. So no loser spends much more than the winner does, apart from handicaps.
Work is counted and not timed, which makes the winner the same in every run.
"""

from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from .._kernels import tuning
from .._kernels.base import work_so_far
from ..errors import LimitError
from .threads import in_parallel

T = TypeVar("T")
Route = Generator[int, None, T]


class Withdrawn(Exception):
    """Raised by a route that does not suit its input. A race needs one that never withdraws."""


class Entrant(Generic[T]):
    """A route whose work counts `handicap` times, and which starts as if it had spent `delay`."""

    def __init__(self, start: Callable[[], Route[T]], handicap: int = 1, delay: int = 0) -> None:
        self.start = start
        self.route = start()
        self.handicap = handicap
        self.spent = self.total = delay

    def take_turn(self) -> None:
        before = work_so_far()
        ahead = next(self.route)
        self.spent += self.handicap * max(1, work_so_far() - before)
        self.total = self.spent + self.handicap * ahead


def _take_turns(entrants: list[Entrant[T]]) -> list[tuple[Entrant[T], BaseException | None]]:
    """Each in a thread of its own, until one ends. Gives what each has raised."""
    if len(entrants) == 1:
        return [(entrants[0], _outcome(entrants[0]))]
    outcomes: list[BaseException | None] = [None] * len(entrants)

    def run(part: int, n_parts: int) -> None:
        deadline = work_so_far() + tuning.WORK_SIDE_BY_SIDE
        while work_so_far() < deadline and not any(outcomes):
            outcomes[part] = _outcome(entrants[part])

    in_parallel(len(entrants), run)
    return list(zip(entrants, outcomes, strict=True))


def _outcome(entrant: Entrant[T]) -> BaseException | None:
    try:
        entrant.take_turn()
    except (StopIteration, LimitError, MemoryError, Withdrawn) as error:
        return type(error)(*error.args)  # the traceback would keep the route's memory alive
    return None


def race(
    *entrants: Entrant[T], fatal: tuple[type[Exception], ...] = (), threads: int = 1
) -> Route[T]:
    """The first result. A route that reaches a limit drops out, unless its error is `fatal`.

    If it ran out of memory beside a rival, it gets a second try alone, should all others fail.
    Otherwise a tighter limit, which stops that rival early, could make a call succeed. With
    `threads`, the two foremost go side by side once the race has got long.
    """
    running, crowded_out = list(entrants), []
    latest = entrants[0]
    try:
        while True:
            foremost = sorted(running, key=lambda each: each.total)
            if latest in running and latest.total < (1 + tuning.LEAD) * foremost[0].total:
                foremost.sort(key=lambda each: each is not latest)
            latest = foremost[0]
            is_long = threads > 1 and foremost[0].spent > tuning.WORK_SIDE_BY_SIDE
            for entrant, outcome in _take_turns(foremost[: 1 + is_long]):
                if isinstance(outcome, StopIteration):
                    result: T = outcome.value
                    return result
                if isinstance(outcome, fatal):
                    raise outcome
                if outcome:
                    running.remove(entrant)
                    if running and isinstance(outcome, MemoryError):
                        crowded_out.append(entrant)
                    if not isinstance(outcome, Withdrawn):
                        failure = outcome
            if not running and not crowded_out:
                raise failure
            if not running:
                running.append(Entrant(crowded_out.pop().start))
            yield min((each.total - each.spent) // each.handicap for each in running)
    finally:
        for entrant in running:
            entrant.route.close()


def until_done(advance: Callable[[int], bool], ahead: Callable[[], int] = int) -> Route[None]:
    """A resumable kernel as part of a route."""
    while not advance(tuning.SLICE):
        yield ahead()


def finish(route: Route[T]) -> T:
    try:
        while True:
            next(route)
    except StopIteration as finished:
        result: T = finished.value
        return result
