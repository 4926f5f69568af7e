"""Races of methods, for work where any one of them can be exponentially slower than another.

A *route* is a generator that does a slice of work at a time. It yields the least work that it knows
to lie ahead, and returns its result. A race always goes on with the route whose total, spent and
ahead, is the lowest so far. So no loser spends more than the winner does, apart from handicaps.
Work is counted and not timed, which makes the winner the same in every run.
"""

from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from .._kernels.base import work_so_far
from .._kernels.choices import SLICE
from ..errors import LimitError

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


def race(*entrants: Entrant[T], fatal: tuple[type[Exception], ...] = ()) -> Route[T]:
    """The first result. A route that reaches a limit drops out, unless its error is `fatal`.

    If it ran out of memory beside a rival, it gets a second try alone, should all others fail.
    Otherwise a tighter limit, which stops that rival early, could make a call succeed.
    """
    running, crowded_out = list(entrants), []
    try:
        while True:
            entrant = min(running, key=lambda each: each.total)
            try:
                entrant.take_turn()
            except StopIteration as finished:
                result: T = finished.value
                return result
            except fatal:
                raise
            except (LimitError, MemoryError) as error:
                running.remove(entrant)
                if running and isinstance(error, MemoryError):
                    crowded_out.append(entrant)
                failure = type(error)(*error.args)  # the traceback would keep its memory alive
            except Withdrawn:
                running.remove(entrant)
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
    while not advance(SLICE):
        yield ahead()


def finish(route: Route[T]) -> T:
    try:
        while True:
            next(route)
    except StopIteration as finished:
        result: T = finished.value
        return result
