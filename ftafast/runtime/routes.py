"""Routes: work that can pause.

A *route* is a generator that does a slice of work at a time. After each it yields the least work
that it knows to lie ahead, and in the end it returns its result.
"""

from collections.abc import Callable, Generator
from typing import TypeVar

from .._kernels import tuning
from .._kernels.base import work_so_far

P = TypeVar("P")  # the problem: what a method is given
T = TypeVar("T")  # its result
Route = Generator[int, None, T]


class Withdrawn(Exception):
    """Raised by a route that finds that it does not suit its input, so that others take over."""


def until_done(advance: Callable[[int], bool]) -> Route[None]:
    """Run a resumable kernel to its end, as part of a route."""
    while not advance(tuning.SLICE):
        yield 0


def unless(is_needless: Callable[[], bool], route: Route[T]) -> Route[T]:
    """The same route, but withdrawn as soon as a rival has made it needless."""
    try:
        while not is_needless():
            yield next(route)
    except StopIteration as finished:
        result: T = finished.value
        return result
    raise Withdrawn


def in_one_turn(function: Callable[[P], T]) -> Callable[[P], Route[T]]:
    """Make a route of a function that never pauses."""

    def route(problem: P) -> Route[T]:
        yield from ()
        return function(problem)

    return route


def finish(route: Route[T]) -> T:
    """Run a route to its end, and give its result."""
    try:
        while True:
            next(route)
    except StopIteration as finished:
        result: T = finished.value
        return result


def within(work: int, route: Route[T]) -> T | None:
    """A route's result; or None, as soon as it is plain that it takes more than this work."""
    deadline = work_so_far() + work
    try:
        while next(route) + work_so_far() <= deadline:
            pass
    except StopIteration as finished:
        result: T = finished.value
        return result
    route.close()
    return None
