"""Races of methods, for work where any one of them can be exponentially slower than another.

The first method has the first turn. From then on, a race goes on with the one that is cheapest:

    its delay + its handicap × (the work that it has done + the work that it knows to lie ahead)

So no loser spends much more than the winner does, apart from handicaps. Work is counted and not
timed, so in one thread the winner is the same in every run. The result is the same in any case.
"""

from __future__ import annotations  # or each call would evaluate those of its inner functions

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, Generic

from .._kernels import tuning
from .._kernels.base import work_so_far
from ..errors import LimitError
from . import trace
from .routes import PAUSE, P, Progress, Route, T, Withdrawn
from .threads import in_parallel

WORK_SIDE_BY_SIDE = 1 << 23  # that two routes of a race do in a thread each, between two choices

_SETBACKS = LimitError, MemoryError, Withdrawn


class Method(Generic[P, T]):
    """One way to do a job.

    `applies` says which problems it is for, and the trace gives that function's name as the reason.
    A handicap that changes is a function of the problem, and of the method's own work and progress
    so far. A delay is a function of the problem.
    """

    def __init__(
        self,
        name: str,
        applies: Callable[[P], object],
        route: Callable[[P], Route[T]],
        handicap: float | Callable[[P, int, Progress], float] = 1,
        delay: Callable[[P], float] | None = None,
    ) -> None:
        self.name, self.applies, self.route = name, applies, route
        self.handicap, self.delay = handicap, delay


def any_input(_: object) -> bool:
    return True


class Race(Generic[P, T]):
    """Methods that take turns until one has the result.

    One that reaches a limit drops out, unless its error is `fatal`. If it ran out of memory beside
    a rival, it gets a second try alone, should all others fail. Otherwise a tighter limit, which
    stops that rival early, could make a call succeed. If the race is `in_threads` and the call has
    two, the two cheapest methods go side by side once the race has got long. `shared` makes what
    its methods have in common before they start, so that none of them is charged for it.
    """

    def __init__(
        self,
        *methods: Method[P, T],
        fatal: tuple[type[Exception], ...] = (),
        in_threads: bool = False,
        shared: Callable[[P], object] | None = None,
    ) -> None:
        self.methods, self.fatal, self.in_threads, self.shared = methods, fatal, in_threads, shared

    def of(self, methods: Sequence[Method[P, T]]) -> Race[P, T]:
        """A race of other methods under the same rules."""
        return Race(*methods, fatal=self.fatal, in_threads=self.in_threads, shared=self.shared)


class Entrant(Generic[P, T]):
    """A method on its way."""

    def __init__(
        self, method: Method[P, T], problem: P, job: str | None, route: Route[T] | None = None
    ) -> None:
        """Enter a method. `job` names its job in the trace, and is None while that is off."""
        self.method, self.problem, self.job = method, problem, job
        self.route = route or method.route(problem)
        self.work, self.progress = 0, PAUSE
        self.delay = method.delay(problem) if method.delay else 0
        self.cost = 0.0
        self.outcome: BaseException | None = None  # what has ended the route

    def take_turn(self) -> None:
        if self.job and not self.work:
            reason = self.method.applies.__name__.strip("_").replace("_", " ")
            trace.record(self.job, self.method.name, "starts", 0, f" on {self.problem} ({reason})")
        before = work_so_far()
        try:
            self.progress = next(self.route)
        except (StopIteration, *_SETBACKS) as error:
            self.end_with(error)
        self.work += max(1, work_so_far() - before)

    def end_with(self, error: BaseException) -> None:
        self.outcome = type(error)(*error.args)  # the traceback would keep the route's memory alive

    def stop(self) -> None:
        self.report("stopped")
        self.route.close()

    def update_cost(self) -> None:
        if callable(handicap := self.method.handicap):
            handicap = handicap(self.problem, self.work, self.progress)
        self.cost = handicap * (self.work + self.progress.ahead) + self.delay

    def report(self, event: str, cause: object = None) -> None:
        if self.job and self.work:
            remark = f" after {self.work:,} units of work" + (f": {cause}" if cause else "")
            trace.record(self.job, self.method.name, event, self.work, remark)


def run_race(race: Race[P, T], entrants: list[Entrant[P, T]], threads: int) -> Route[T]:
    """The first result. The first entrant has had its turn. Withdrawn if all of them withdraw."""
    running, latest = list(entrants), entrants[:1]
    crowded_out: list[Entrant[P, T]] = []
    failure: BaseException = Withdrawn()
    try:
        while True:
            for entrant in latest:
                if (outcome := entrant.outcome) is None:
                    continue
                running.remove(entrant)
                if isinstance(outcome, StopIteration):
                    entrant.report("won")
                    result: T = outcome.value
                    return result
                if isinstance(outcome, Withdrawn):
                    entrant.report("withdrew")
                    continue
                entrant.report("failed", str(outcome) or "out of memory")
                if isinstance(failure := outcome, race.fatal):
                    raise failure
                if running and isinstance(failure, MemoryError):
                    crowded_out.append(entrant)
            needless = {name for each in running for name in each.progress.supersedes}
            for entrant in [each for each in running if each.method.name in needless]:
                running.remove(entrant)
                entrant.stop()
            if not running and not crowded_out:
                raise failure
            if not running:
                again = crowded_out.pop()
                running.append(Entrant(again.method, again.problem, again.job))
            yield latest[0].progress._replace(
                ahead=min(each.progress.ahead for each in running), supersedes=()
            )
            latest = _next_turn(running, latest[0], race.in_threads and threads > 1)
    finally:
        for entrant in running:
            entrant.stop()


def _next_turn(
    running: list[Entrant[P, T]], latest: Entrant[P, T], has_threads: bool
) -> list[Entrant[P, T]]:
    """Let the cheapest go on, or the two cheapest side by side. Gives those that did."""
    for entrant in running:
        entrant.update_cost()
    foremost = sorted(running, key=attrgetter("cost"))
    if latest in running and latest.cost < (1 + tuning.LEAD) * foremost[0].cost:
        foremost.sort(key=lambda each: each is not latest)
    if has_threads and len(foremost) > 1 and foremost[0].cost > WORK_SIDE_BY_SIDE:
        _side_by_side(foremost[:2])
        return foremost[:2]
    foremost[0].take_turn()
    return foremost[:1]


def _side_by_side(entrants: list[Entrant[Any, Any]]) -> None:
    def run(part: int, n_parts: int) -> None:
        deadline = work_so_far() + WORK_SIDE_BY_SIDE
        while work_so_far() < deadline and not any(each.outcome for each in entrants):
            entrants[part].take_turn()

    in_parallel(len(entrants), run)
