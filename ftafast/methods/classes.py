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
from ..runtime.races import Method, Race
from ..runtime.routes import Route, unless, until_done
from .problem import Problem, any_input, has_small_sorts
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


class Minimal(NamedTuple):
    """A minimal automaton whose size is known, and whose tables may be yet to be written."""

    n_states: int
    diagram: Callable[[], Diagram]
    is_numbered: bool = False  # canonically


CLASSES: Job[Problem, Minimal] = Job(
    "building classes",
    lambda: [
        Race(
            Method("all pairs", suits_masks, by_all_pairs, tuning.PAIRS_HANDICAP),
            Method("walk, then order", suits_bit_sets, by_walking, delay=wait_for_bit_sets),
            fatal=(TableError,),
        ),
        Method("sorts", has_small_sorts, by_sorts),
        Method("layers", any_input, by_layers),
    ],
)


def suits_masks(problem: Problem) -> bool:
    return problem.masks is not None


def suits_bit_sets(problem: Problem) -> bool:
    masks = problem.masks
    return bool(masks and masks.has_pairs and masks.n <= tuning.MOST_STATES_SATURATED)


def by_all_pairs(problem: Problem) -> Route[Minimal]:
    assert problem.masks and problem.contexts
    signatures = problem.contexts.signatures
    classes = AllPairs(problem.masks, signatures)
    if not classes.advance(tuning.WORK_BEFORE_AIMING):
        yield 0
        yield from unless(lambda: problem.knows_all_classes, while_it_fits(classes))
    return _minimal(classes, signatures, problem.threads)


def by_walking(problem: Problem) -> Route[Minimal]:
    """Find all subsets, and then the classes' order. That spares most pairs of many classes."""
    assert problem.masks and problem.contexts
    found, signatures = saturation(problem.masks, problem.threads), problem.contexts.signatures
    yield from until_done(found.advance)
    n_classes = found.count_classes(problem.contexts)
    check_states(n_classes)
    if n_classes == found.n_states:
        refuse_large_table(found, True, COUNT_INSTEAD)
    found.list_ascending()
    classes = AllPairs(problem.masks, signatures)
    classes.aim_at(found, n_classes)
    problem.knows_all_classes = True
    yield from while_it_fits(classes)
    return _minimal(classes, signatures, problem.threads)


def by_sorts(problem: Problem) -> Route[Minimal]:
    classes, threads = (yield from sorted_subsets(problem, True)), problem.threads
    return Minimal(classes.n_states, lambda: written(sorted_output(classes), threads))


def by_layers(problem: Problem) -> Route[Minimal]:
    assert problem.contexts
    return classes_in_layers(problem, problem.contexts.of_states)


def classes_in_layers(problem: Problem, contexts: Holders) -> Route[Minimal]:
    classes, threads = (
        Layered(problem.steps, contexts, True, problem.inner_contexts),
        problem.threads,
    )
    yield from while_it_fits(classes)
    return Minimal(classes.n_states, lambda: written(LayeredOutput(classes), threads))


def _minimal(classes: AllPairs, signatures: Signatures, threads: int) -> Minimal:
    return Minimal(
        classes.n_states, lambda: written(AllPairsOutput(classes, signatures), threads), True
    )
