"""Determinizing. The method decides how states are numbered, so there are no races here."""

from .._kernels.base import SetList
from .._kernels.determinize import AllPairs, AllPairsOutput, Layered, LayeredOutput
from .._kernels.diagram import Diagram, reachable_part
from .._kernels.strings import moves_of
from ..runtime.jobs import Job
from ..runtime.races import Method, any_input
from ..runtime.routes import Route, in_one_turn
from .problem import (
    Problem,
    has_few_sets,
    has_small_sorts,
    is_deterministic,
    is_on_strings,
    suits_masks,
    would_wait_for_sorts,
    would_wait_for_the_walk,
)
from .strings import STRING_SUBSETS
from .subsets import (
    COUNT_INSTEAD,
    Output,
    few_in_layers,
    few_subsets,
    refuse_large_table,
    saturation,
    sorted_output,
    sorted_subsets,
    while_it_fits,
    written,
)

Determinized = tuple[Diagram, SetList]  # with the subset behind each state

DETERMINIZING: Job[Problem, Determinized] = Job(
    "determinizing",
    lambda: [
        Method("reachable part", is_deterministic, in_one_turn(by_reachable_part)),
        Method("all pairs, briefly", would_wait_for_the_walk, in_one_turn(by_few_pairs)),
        Method("walk and scan", has_few_sets, by_walking),
        Method("subsets of strings", is_on_strings, by_string_subsets),
        Method("all pairs", suits_masks, by_all_pairs),
        Method("layers, briefly", would_wait_for_sorts, in_one_turn(by_few_layers)),
        Method("sorts", has_small_sorts, by_sorts),
        Method("layers", any_input, by_layers),
    ],
)

_ADVICE = (
    f"{COUNT_INSTEAD}; minimize() builds only the minimal automaton, which is often far smaller"
)

WORK_TO_FINISH_SIZING = 1 << 29  # that counting goes on for, to say exactly what would not fit


def by_reachable_part(problem: Problem) -> Determinized:
    reachable, states = reachable_part(problem.source.diagram)
    return (reachable, SetList.singletons(states))


def by_few_pairs(problem: Problem) -> Determinized:
    assert problem.source.masks
    found = few_subsets(problem, problem.source.masks)
    found.list_ascending()
    return _result(AllPairsOutput(found, None), problem)


def by_walking(problem: Problem) -> Route[Determinized]:
    assert problem.source.masks
    found = saturation(problem.source.masks, problem.threads)
    yield from while_it_fits(found, _ADVICE, WORK_TO_FINISH_SIZING)
    found.list_ascending()
    return _result(AllPairsOutput(found, None), problem)


def by_all_pairs(problem: Problem) -> Route[Determinized]:
    assert problem.source.masks
    found = AllPairs(problem.source.masks, None)
    yield from while_it_fits(found, _ADVICE)
    return _result(AllPairsOutput(found, None), problem)


def by_string_subsets(problem: Problem) -> Route[Determinized]:
    found = yield from STRING_SUBSETS.run(moves_of(problem.source.diagram))
    return found.diagram(), found.subsets()


def by_few_layers(problem: Problem) -> Determinized:
    found = few_in_layers(problem, True)
    refuse_large_table(found, True, _ADVICE)
    return _result(LayeredOutput(found), problem)


def by_sorts(problem: Problem) -> Route[Determinized]:
    found = yield from sorted_subsets(problem, True, _ADVICE)
    return _result(sorted_output(found, _ADVICE), problem)


def by_layers(problem: Problem) -> Route[Determinized]:
    found = Layered(problem.source.steps, None, keeps_entries=True)
    yield from while_it_fits(found, _ADVICE)
    return _result(LayeredOutput(found), problem)


def _result(output: Output, problem: Problem) -> Determinized:
    return written(output, problem.threads), output.subsets()
