"""Cuts what is missing into pieces, hands them to workers, and stores what comes back."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, ExitStack, suppress
from itertools import islice

from ..errors import FTAError
from ..runtime.limits import Watcher, watching
from ..runtime.progress import Bar, bar, is_shown
from ..system.machine import default_memory, usable_cores
from ..version import __version__
from .cluster import SECONDS_PER_HEADCOUNT, window_of
from .plan import MOST_STATES
from .storage import Store
from .work import (
    Limits,
    Measure,
    Outcome,
    Samples,
    Task,
    TrimRatios,
    bytes_per_sample,
    run_piece,
    seconds_per_sample,
)

SECONDS_PER_LOCAL_PIECE = 0.05
SECONDS_PER_REMOTE_PIECE = 0.25
SECONDS_PER_TRIM_RATIOS = 0.01
PIECES_PER_WORKER = 4

Piece = list[Task]
Worker = Callable[[Piece, Limits, str], list[Outcome]]


def compute(
    store: Store,
    limits: Limits,
    jobs: int | None,
    executor: Executor | None,
    progress: bool,
    measure: Measure | None,
) -> None:
    seconds = SECONDS_PER_LOCAL_PIECE if executor is None else SECONDS_PER_REMOTE_PIECE
    pieces = _pieces(_tasks(store, limits, seconds, measure), seconds)
    in_flight = _window(executor, jobs)
    # A measure is often a clock, which other threads would disturb.
    jobs = _affordable(jobs or (1 if measure else usable_cores()), store, limits)
    with ExitStack() as stack:
        advance, note = stack.enter_context(_progress(store, progress))
        stack.enter_context(watching(note))

        def keep(piece: Piece, results: list[Outcome]) -> None:
            store.add(piece, results)
            advance(sum(task.size for task in piece if isinstance(task, Samples)))

        if executor is None and jobs == 1:
            for piece in pieces:
                keep(piece, run_piece(piece, limits, __version__))
            return
        worker: Worker = run_piece
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(jobs))
            stopped = threading.Event()
            stack.callback(stopped.set)
            worker = _stoppable(stopped, note)
        _drive(executor, worker, pieces, limits, in_flight, keep)


def _affordable(jobs: int, store: Store, limits: Limits) -> int:
    each = max(bytes_per_sample(series, limits) for series in store.plan.series())
    return max(1, min(jobs, default_memory() // max(1, each)))


def _window(executor: Executor | None, jobs: int | None) -> Callable[[], int]:
    """How many pieces to keep in flight."""
    if jobs is None and (growing := window_of(executor)):
        return growing
    fixed = PIECES_PER_WORKER * (jobs or usable_cores())
    return lambda: fixed


def _progress(store: Store, shown: bool) -> AbstractContextManager[Bar]:
    if not (shown and is_shown()):  # counting what is missing takes a while
        return bar(0, 0, "automata", wanted=False)
    points = [(series, x) for series in store.plan.series() for x in store.plan.points(series)]
    total = sum(store.plan.n_samples(*point) for point in points)
    missing = sum(size for point in points for _, size in store.gaps(*point))
    return bar(total, total - missing, "automata")


def _pieces(tasks: Iterator[tuple[Task, float]], seconds: float) -> Iterator[Piece]:
    piece: Piece = []
    cost = 0.0
    for task, task_cost in tasks:
        if piece and cost + task_cost > seconds:
            yield piece
            piece, cost = [], 0.0
        piece.append(task)
        cost += task_cost
    if piece:
        yield piece


def _tasks(
    store: Store, limits: Limits, seconds: float, measure: Measure | None
) -> Iterator[tuple[Task, float]]:
    """Small automata first, so that a sweep that is stopped has whole series."""
    for series in sorted(store.plan.series(), key=lambda series: series.n):
        if series.n <= MOST_STATES and store.trim_counts(series) is None:
            yield TrimRatios(series), SECONDS_PER_TRIM_RATIOS
        for x in store.plan.points(series):
            each = seconds_per_sample(series, x, limits)
            step = max(1, int(seconds / each))
            for start, gap in store.gaps(series, x):
                for first in range(start, start + gap, step):
                    size = min(step, start + gap - first)
                    yield Samples(series, x, first, size, measure), size * each


def _stoppable(stopped: threading.Event, note: Watcher) -> Worker:
    """A watcher that stops a thread's work, since only the main thread sees Ctrl-C."""

    def check(what: str, count: int) -> None:
        if stopped.is_set():
            raise CancelledError
        note(what, count)

    def worker(piece: Piece, limits: Limits, version: str) -> list[Outcome]:
        with watching(check):
            return run_piece(piece, limits, version)

    return worker


def _drive(
    executor: Executor,
    worker: Worker,
    pieces: Iterator[Piece],
    limits: Limits,
    most_in_flight: Callable[[], int],
    keep: Callable[[Piece, list[Outcome]], None],
) -> None:
    in_flight: dict[Future[list[Outcome]], Piece] = {}
    try:
        while True:
            for piece in islice(pieces, max(0, most_in_flight() - len(in_flight))):
                in_flight[executor.submit(worker, piece, limits, __version__)] = piece
            if not in_flight:
                return
            for future in wait(
                in_flight, timeout=SECONDS_PER_HEADCOUNT, return_when=FIRST_COMPLETED
            ).done:
                keep(in_flight.pop(future), _result(future))
    except BaseException:
        for future, piece in in_flight.items():
            if not future.cancel() and future.done() and future.exception() is None:
                with suppress(FTAError):  # the first error is the one to report
                    keep(piece, future.result())
        raise


def _result(future: "Future[list[Outcome]]") -> list[Outcome]:
    try:
        return future.result()
    except FTAError:
        raise
    except Exception as error:
        lost = isinstance(error, CancelledError)
        cause = "the connection to the workers was lost" if lost else f"a worker failed ({error!r})"
        raise FTAError(f"{cause}; the same command resumes the sweep") from error
