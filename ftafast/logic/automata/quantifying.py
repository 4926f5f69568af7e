"""The ways to evaluate "there are these variables for which all these parts hold"."""

from collections.abc import Callable
from typing import NamedTuple

from ..._kernels.formulas import AND, Formula, conjuncts, is_negated
from ...runtime.jobs import Job
from ...runtime.races import Method, Race, any_input
from ...runtime.routes import Progress, Route
from ..rewriting.terms import Terms
from .models import Models
from .scheduling import elimination
from .steps import Steps

SPLITTING_HANDICAP = 6  # where multiplying a disjunction out wins, it wins by far more
SPLITTING_DELAY = 1 << 21
WORK_PER_CASE = 20_000  # to rewrite one part of it in Python


class Quantified(NamedTuple):
    terms: Terms
    ranks: list[int]
    steps: Steps
    evaluate: Callable[[Formula], Route[Models]]
    formula: Formula
    parts: list[Models]  # of its conjuncts

    def __str__(self) -> str:
        return f"{len(self.formula.variables)} variables in {len(self.parts)} parts"


QUANTIFYING: Job[Quantified, Models] = Job(
    "quantifying",
    lambda: [
        Race(
            Method("buckets", any_input, by_buckets),
            Method(
                "case by case",
                has_a_disjunction,
                _case_by_case,
                SPLITTING_HANDICAP,
                lambda _: SPLITTING_DELAY,
            ),
        )
    ],
)


def has_a_disjunction(problem: Quantified) -> bool:
    return any(is_negated(part, AND) for part in conjuncts(problem.formula.parts[0]))


def by_buckets(problem: Quantified) -> Route[Models]:
    bound = [problem.ranks[variable] for variable in problem.formula.variables]
    return elimination(problem.steps, problem.parts, bound, problem.formula.place)


def _case_by_case(problem: Quantified) -> Route[Models]:
    """Multiply the largest disjunction out. Subsets then need not track its cases together."""
    terms, formula = problem.terms, problem.formula
    sizes = {
        part: models.automaton.size
        for part, models in zip(conjuncts(formula.parts[0]), problem.parts, strict=True)
    }
    largest = max((part for part in sizes if is_negated(part, AND)), key=sizes.__getitem__)
    del sizes[largest]
    yield Progress(WORK_PER_CASE * len(sizes) * len(largest.parts[0].parts))
    terms.place = formula.place
    cases = [terms.all([*sizes, terms.negated(each)]) for each in largest.parts[0].parts]
    split = terms.any([terms.exists(formula.variables, each) for each in cases])
    return (yield from problem.evaluate(split))
