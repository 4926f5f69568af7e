"""The ways to drop variables from an automaton. Each is a subset construction."""

from typing import NamedTuple

from ..._kernels.logic import Draft, Projection, Simulation
from ...runtime.jobs import Job
from ...runtime.races import Method, Race, any_input
from ...runtime.routes import Progress, Route, until_done
from .models import Models

PLAIN_HANDICAP = 4  # a simulation that does not help adds little, once it is known
PLAIN_HEAD_START = 200  # for each part of the automaton; most projections end within that
WORK_PER_COMPARED_PAIR = 8  # of states, in a simulation


class Dropping(NamedTuple):
    models: Models
    dropped: frozenset[int]
    searches: bool  # only for a tree that the result rejects

    def __str__(self) -> str:
        states, count = self.models.automaton.n_states, len(self.models.variables)
        return f"{states:,} states, without {len(self.dropped)} of {count} variables"


PROJECTING: Job[Dropping, Draft] = Job(
    "projecting",
    lambda: [
        Race(
            Method("plain", any_input, _plain, PLAIN_HANDICAP),
            Method("simulation", any_input, _with_simulation, delay=_head_start),
        )
    ],
)


def _head_start(problem: Dropping) -> float:
    return PLAIN_HANDICAP * PLAIN_HEAD_START * problem.models.automaton.size


def _plain(problem: Dropping, simulates: bool = False) -> Route[Draft]:
    automaton, variables, is_negated = problem.models
    kept = bytes([each not in problem.dropped for each in variables])
    orders = None
    if simulates:
        yield Progress(automaton.n_states**2 * WORK_PER_COMPARED_PAIR)
        simulation = Simulation(automaton, is_negated, kept)
        yield from until_done(simulation.advance)
        orders = simulation.orders()
        del simulation
    projection = Projection(automaton, is_negated, kept, orders, problem.searches)
    yield from until_done(projection.advance)
    return projection.draft


def _with_simulation(problem: Dropping) -> Route[Draft]:
    return _plain(problem, simulates=True)
