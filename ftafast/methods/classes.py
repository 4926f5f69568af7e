"""The minimal automaton under known context sets: a subset construction on one subset a class."""

from collections.abc import Callable
from typing import NamedTuple

from .._kernels import tuning
from .._kernels.base import check_states
from .._kernels.determinize import AllPairs, AllPairsOutput, Layered, LayeredOutput
from .._kernels.diagram import Diagram
from .._kernels.images import Holders
from .._kernels.minimize import Signatures
from ..errors import TableError
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import PAUSE, Route, reporting, until_done
from .problem import (
    Problem,
    has_pairs_and_suits_bit_sets,
    has_small_sorts,
    suits_masks,
)
from .subsets import (
    COUNT_INSTEAD,
    refuse_large_table,
    saturation,
    sorted_output,
    sorted_subsets,
    wait_for_bit_sets,
    while_it_fits,
    written,
)

PAIRS_HANDICAP = 4  # against first finding all subsets, which mostly costs far less than a table


class Minimal(NamedTuple):
    """A minimal automaton whose size is known, and whose tables may be yet to be written."""

    n_states: int
    diagram: Callable[[], Diagram]
    is_numbered: bool = False  # canonically


CLASSES: Job[Problem, Minimal] = Job(
    "building classes",
    lambda: [
        Race(
            Method("all pairs", suits_masks, by_all_pairs, PAIRS_HANDICAP),
            Method(
                "walk, then order",
                has_pairs_and_suits_bit_sets,
                by_walking,
                delay=wait_for_bit_sets,
            ),
            fatal=(TableError,),
        ),
        Method("sorts", has_small_sorts, by_sorts),
        Method("layers", any_input, by_layers),
    ],
)


def by_all_pairs(problem: Problem) -> Route[Minimal]:
    assert problem.source.masks and problem.contexts
    signatures = problem.contexts.signatures
    classes = AllPairs(problem.source.masks, signatures)
    if not classes.advance(tuning.WORK_BEFORE_AIMING):
        yield PAUSE
        yield from while_it_fits(classes)
    return _minimal(classes, signatures, problem.threads)


def by_walking(problem: Problem) -> Route[Minimal]:
    """Find all subsets, and then the classes' order. That spares most pairs of many classes."""
    assert problem.source.masks and problem.contexts
    found, signatures = (
        saturation(problem.source.masks, problem.threads),
        problem.contexts.signatures,
    )
    yield from until_done(found.advance)
    n_classes = found.count_classes(problem.contexts)
    check_states(n_classes)
    if n_classes == found.n_states:
        refuse_large_table(found, True, COUNT_INSTEAD)
    found.list_ascending()
    classes = AllPairs(problem.source.masks, signatures)
    classes.aim_at(found, n_classes)
    yield from reporting(
        while_it_fits(classes), lambda own: own._replace(supersedes=("all pairs",))
    )
    return _minimal(classes, signatures, problem.threads)


def by_sorts(problem: Problem) -> Route[Minimal]:
    classes, threads = (yield from sorted_subsets(problem, True)), problem.threads
    return Minimal(classes.n_states, lambda: written(sorted_output(classes), threads))


def by_layers(problem: Problem) -> Route[Minimal]:
    assert problem.contexts
    return classes_in_layers(problem, problem.contexts.of_states)


def classes_in_layers(problem: Problem, contexts: Holders) -> Route[Minimal]:
    classes, threads = (
        Layered(problem.source.steps, contexts, True, problem.inner_contexts),
        problem.threads,
    )
    yield from while_it_fits(classes)
    return Minimal(classes.n_states, lambda: written(LayeredOutput(classes), threads))


def _minimal(classes: AllPairs, signatures: Signatures, threads: int) -> Minimal:
    return Minimal(
        classes.n_states, lambda: written(AllPairsOutput(classes, signatures), threads), True
    )
