"""Runs work under its limits: alone, in several threads, or as a race of methods."""

import os
import re
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from ._kernels.budget import Budget, current_budget
from .checks import shown, whole_number
from .errors import InputError, LimitError

T = TypeVar("T")
Memory = int | str | None
Watcher = Callable[[str, int], None]
Route = Generator[None, None, T]

SLICE = 1 << 18  # units of work in a route's turn

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def memory_in_bytes(size: Memory) -> int | None:
    """Read a limit such as 1000, "500M" or "8 GB". Units are powers of 1024."""
    if size is None:
        return None
    if not isinstance(size, str):
        return whole_number(_exact(size), "max_memory", 1)
    match = re.fullmatch(r"\s*(\d{1,20}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?\s*", size.lower())
    if not match:
        raise InputError(f"max_memory must be a size such as 500M or 8G, not {shown(size)}")
    scale = 1024 ** " kmgt".index(match[2] or " ")
    return whole_number(int(float(match[1]) * scale), "max_memory", 1)


def state_limit(count: int | None) -> int | None:
    return None if count is None else whole_number(_exact(count), "max_states", 0)


def _exact(number: object) -> object:
    """People write large limits as 8e9."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def budget(max_states: int | None = None, max_memory: Memory = None) -> Budget:
    return Budget(state_limit(max_states), memory_in_bytes(max_memory), _watcher.get())


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Have kernels that start in this block call `watcher(what, count)`, which may raise."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def in_parallel(threads: int, function: Callable[[int, int], T]) -> list[T]:
    """Call `function(part, n_parts)` for each part under the current budget, part 0 in this thread.

    The threads last for one call, so there is no pool for a fork to break.
    """
    shared = current_budget()
    threads = min(threads, max(2, os.cpu_count() or 1))
    results: list[Any] = [None] * threads
    errors: list[BaseException] = []

    def run(part: int) -> None:
        try:
            results[part] = shared.run(function, part, threads)
        except BaseException as error:
            errors.append(error)
            shared.cancelled = True

    helpers = []
    try:
        for part in range(1, threads):
            helper = threading.Thread(target=run, args=(part,))
            try:
                helper.start()
                helpers.append(helper)
            except RuntimeError:  # the system has no room for another thread
                run(part)
        run(0)
        for helper in helpers:
            helper.join()
    except BaseException:
        shared.cancelled = True
        for helper in helpers:
            helper.join()
        raise
    if errors:
        shared.cancelled = False
        raise next((error for error in errors if isinstance(error, KeyboardInterrupt)), errors[0])
    return results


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
