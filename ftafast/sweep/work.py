"""The work that goes to a worker: parameters and seeds in, numbers out."""

import math
from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from .._kernels import pinned
from .._kernels.sampling import Measurer, TrimTrials
from ..algorithms.counting import sizes
from ..bounds.estimation import estimate_sizes
from ..core.automaton import FTA
from ..errors import FTAError, InputError, LimitError
from ..runtime.build import build
from ..runtime.checks import shown
from ..runtime.limits import budget, notify
from ..sampling.generation import draw
from ..sampling.model import PEAK_X, point_rate
from .columns import BOUNDS, LIMITED, MESSAGE, MISSING, OK, OUTCOME, OUTCOMES, SIZES, Record
from .design import Design
from .grid import X
from .measuring.commands import Command, timed
from .measuring.functions import Measure, attempt, called, checked_record, within
from .plan import MOST_SAMPLES, TRIM_DENSITIES, TRIM_TRIALS, Series

SECONDS_IF_UNKNOWN = 0.01  # for the caller's work, so that little is lost if it is stopped

Draw = Callable[[int, float, int], FTA | Sequence[FTA]]


class Functions(NamedTuple):
    """The caller's."""

    measure: Measure | None = None
    draw: Draw | None = None
    run: str = ""  # tells this run's from others, in a process that serves several


class Limits(NamedTuple):
    max_states: int | None
    max_memory: int | None


class Samples(NamedTuple):
    """Consecutive samples at one grid point."""

    series: Series
    x: X
    first: int
    size: int
    functions: Functions = Functions()

    def run(self, limits: Limits) -> "Outcome":
        """Both sizes of each sample in turn; or a record for each, if it has more than those."""
        seed = self.series.seed_for(self.x) + self.first
        if not self.series.design.has_only_sizes:
            draws = self._drawing()
            return [self._record(draws, own, limits) for own in range(seed, seed + self.size)]
        sampler = budget().run((model := self.series.model(self.x)).sampler)
        results = array("q", [MISSING]) * (2 * self.size)
        # Memory that samples share would make a limit on it depend on how they are grouped.
        if limits.max_memory is None:
            with suppress(LimitError):
                budget(*limits).run(lambda: Measurer().measure(sampler, seed, results))
        for sample in range(self.size) if MISSING in results else ():
            if results[2 * sample] == MISSING:
                found = LIMITED, LIMITED
                with suppress(LimitError):  # drawing can run out of memory too
                    found = _sizes(budget().run(draw, model, sampler, seed + sample), limits)
                results[2 * sample : 2 * sample + 2] = array("q", found)
        return results

    def _drawing(self) -> Callable[[int], list[FTA]]:
        """A function from a seed to the automata of one draw."""
        if (own := self.functions.draw) is None:
            sampler = budget().run((model := self.series.model(self.x)).sampler)
            return lambda seed: [budget().run(draw, model, sampler, seed)]
        density = self.series.densities(self.x)[self.series.top_rank]
        return partial(_drawn, own, self.series.n, density)

    def _record(self, draws: Callable[[int], list[FTA]], seed: int, limits: Limits) -> Record:
        notify()
        design, automata = self.series.design, draws(seed)
        measure, first = self.functions.measure, automata[0]
        # The sizes come last, so that the caller's function gets automata that nothing has touched.
        if not design.has_outcomes:
            where = f"the draw of {first.n_states} states with seed {seed}"
            found = called(measure, automata, "measure", where) if measure else {}
            record = checked_record(found, has_outcomes=False)
            return (_size_record(design, first, seed, limits) if design.has_sizes else {}) | record
        records = []
        if measure:
            outcome, found = self._attempt("measure", measure, automata)
            records.append(
                outcome | (checked_record(found, True) if outcome[OUTCOME] == OK else {})
            )
        if design.commands:
            count = max(command.n_draws for command in design.commands)
            more = (draws(seed + number * MOST_SAMPLES) for number in range(1, count))
            while len(automata) < count:
                automata = [*automata, *next(more)]
            assert design.format
            records += timed(
                design.commands, automata[:count], design.format, design.time_limit, design.ok_codes
            )
        sized: Record = {}
        if design.has_sizes:
            outcome, sized = self._attempt("sizes", _size_record, (design, first, seed, limits))
            sized, records = (
                sized or dict.fromkeys(design.size_names, LIMITED),
                records or [outcome],
            )
        return sized | _joined(design, records)

    def _attempt(
        self, name: str, function: Callable[..., Any], arguments: Sequence[Any]
    ) -> tuple[Record, Any]:
        if (seconds := self.series.design.time_limit) is None:
            return attempt(function, arguments)
        return within(seconds, f"{name} {self.functions.run}", function, arguments)


def _drawn(own: Draw, n: int, density: float, seed: int) -> list[FTA]:
    found = called(own, (n, density, seed), "draw", f"({n}, {density}, {seed})")
    automata = list(found) if isinstance(found, tuple | list) else [found]
    if not automata or not all(isinstance(each, FTA) for each in automata):
        raise InputError(f"draw must give an automaton or a tuple of them, not {shown(found)}")
    return automata


def _joined(design: Design, records: list[Record]) -> Record:
    """One record from that of each measurement."""
    whole: Record = {OUTCOME: max((each[OUTCOME] for each in records), key=OUTCOMES.index)}
    messages = []
    commands = [*[Command("", ())] * (len(records) - len(design.commands)), *design.commands]
    for command, name, record in zip(commands, design.outcome_names, records, strict=True):
        whole[name] = record.pop(OUTCOME)
        if message := record.pop(MESSAGE, None):
            messages.append(f"{name.removesuffix('_' + OUTCOME)}: " * (len(records) > 1) + message)
        own = {command.column(name): value for name, value in record.items()}
        if not command.words and (
            clash := own.keys() & {*design.command_names, *design.text_names}
        ):
            raise InputError(f"measure gives {min(clash)!r}, which is a column already; rename it")
        whole |= own
    return whole | ({MESSAGE: "; ".join(messages)} if messages else {})


def _size_record(design: Design, automaton: FTA, seed: int, limits: Limits) -> Record:
    if (trials := design.trials) is None:
        return dict(zip(SIZES, _sizes(automaton, limits), strict=True))
    try:
        both = estimate_sizes(automaton, trials=trials, seed=seed, max_memory=limits.max_memory)
    except LimitError:
        return dict.fromkeys(SIZES + BOUNDS, LIMITED)
    numbers = [each.value for each in both] + [end for b in both for end in (b.low, b.high)]
    return dict(zip(SIZES + BOUNDS, numbers, strict=True))


def _sizes(automaton: FTA, limits: Limits) -> tuple[int, int]:
    try:
        return sizes(automaton, **limits._asdict())
    except LimitError:
        return LIMITED, LIMITED


class TrimRatios(NamedTuple):
    series: Series

    def run(self, _: Limits) -> "array[int]":
        """The number of trim automata among the trials at each density."""
        n, ranks = self.series.n, [rank for _, rank in self.series.alphabet]
        design = self.series.design

        def count(density: float) -> int:
            rates = [point_rate(density, n, rank) for rank in ranks]
            trials = TrimTrials(n, ranks, rates, design.leaf_density, design.final_density)
            return trials.count(self.series.seed_for(f"trim {density}"), TRIM_TRIALS)

        return array("q", [budget().run(count, density) for density in TRIM_DENSITIES])


Task = Samples | TrimRatios
Outcome: TypeAlias = "array[int] | list[Record]"


def run_piece(tasks: list[Task], limits: Limits, version: str) -> list[Outcome]:
    if version != build():
        raise FTAError(f"a worker has ftafast {build()}, and this sweep needs {version}")
    return [task.run(limits) for task in tasks]


def seconds_per_sample(series: Series, x: X, limits: Limits) -> float:
    """A rough guess, to cut work into pieces of about equal cost."""
    design, x = series.design, min(series.on_the_grid(x), 10 * PEAK_X)
    if design.model or design.commands or not design.has_sizes:
        return SECONDS_IF_UNKNOWN * (5 if design.commands else 1)
    bits = float(series.n)
    if series.top_rank == 1:  # string automata reach few of their subsets
        bits = min(bits, 3 + series.n * sum(rank for _, rank in series.alphabet) / 8)
    subsets = min(2**bits * math.exp(-(((x - PEAK_X) / 4.5) ** 2)), limits.max_states or math.inf)
    transitions = sum(series.n ** ((rank + 1) - rank * x / PEAK_X) for _, rank in series.alphabet)
    steps = sum(subsets ** min(4, max(1, rank - 1)) for _, rank in series.alphabet if rank)
    if series.n <= pinned.MOST_STATES_SATURATED:
        steps = min(steps, 2**series.n * series.top_rank**4)
    seconds = 1e-5 + 3e-8 * transitions + 8e-8 * steps
    if series.design.trials is not None:
        seconds = min(seconds, 1)
    return float(max(seconds, SECONDS_IF_UNKNOWN) if design.has_measure else seconds)


def bytes_per_sample(series: Series, limits: Limits) -> int:
    """What counting the subsets takes at most, where that can be told: three bits for each set."""
    is_walked = series.n <= pinned.MOST_STATES_SATURATED and series.design.size_names == SIZES
    bound = (3 << series.n) // 8 if is_walked else 0
    return min(bound, limits.max_memory or bound)
