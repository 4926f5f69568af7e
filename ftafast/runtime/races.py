"""Races of methods, for work where any one of them can be exponentially slower than another."""

from collections.abc import Callable, Generator
from typing import TypeVar

from ..errors import LimitError

T = TypeVar("T")
Route = Generator[None, None, T]

SLICE = 1 << 18  # units of work in a route's turn


def until_done(advance: Callable[[int], bool], work: int = SLICE) -> Route[None]:
    """A resumable kernel as part of a route."""
    while not advance(work):
        yield


def waiting(work: int) -> Route[None]:
    """Give the other routes, in advance, the turns that a step which cannot pause will take."""
    for _ in range(work // SLICE):
        yield


def race(*routes: Route[T]) -> Route[T]:
    """Give the routes turns, and return the first result. One that reaches a limit drops out.

    Turns are measured in work, not time, so the same route wins in every run.
    """
    running = list(routes)
    try:
        while True:
            for route in tuple(running):
                try:
                    next(route)
                except StopIteration as finished:
                    result: T = finished.value
                    return result
                except (LimitError, MemoryError):
                    running.remove(route)
                    if not running:
                        raise
            yield
    finally:
        for route in routes:
            route.close()


def finish(route: Route[T]) -> T:
    try:
        while True:
            next(route)
    except StopIteration as finished:
        result: T = finished.value
        return result
