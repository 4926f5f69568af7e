"""Shares one call's work among threads."""

import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from .._kernels.base import current_budget

T = TypeVar("T")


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
