"""The ways to find one model of a formula.

Its whole automaton always does. But the outermost "exists" needs only a search for one tree, an
"or" only one of its cases, and the "for all" within those only the least subsets.
"""

from collections.abc import Collection, Iterator
from operator import attrgetter
from typing import NamedTuple

from ..._kernels import formulas
from ..._kernels.formulas import EXISTS, Formula, conjuncts, is_negated
from ..._kernels.logic import Product, aligned, smallest_tree
from ...runtime.jobs import Job
from ...runtime.races import Method, Race, any_input
from ...runtime.routes import Route, Withdrawn, until_done
from ..rewriting.terms import BOOLEAN, FEW_MEMBERS
from .atoms import shallow
from .evaluation import Evaluation
from .models import AND, IMPLIES, Models, on_negated
from .projecting import PROJECTING, Dropping
from .scheduling import conjunction
from .steps import Steps, check_variables

CASES_HANDICAP = 6
CASES_DELAY = 1 << 24
MOST_SPLITS = 3  # of disjunctions within each other, in a search
HIGHEST_SHALLOW_TREE = 2


class Goal(NamedTuple):
    evaluation: Evaluation
    formula: Formula

    def __str__(self) -> str:
        return f"a formula with {len(self.formula.free)} free variables"


class Tree(NamedTuple):
    """Values for some variables, as `smallest_tree` gives them."""

    variables: tuple[int, ...]
    size: int
    root: int
    nodes: dict[int, tuple[int, int, list[int]]]
    true_booleans: list[int]


Found = list[Tree]  # never empty, and on different variables. The others may have any value.

SEARCHING: Job[Goal, Found | None] = Job(
    "searching",
    lambda: [
        Race(
            Method("cases and antichains", lists_many_nodes, _by_cases),
            Method(
                "whole automaton",
                lists_many_nodes,
                _by_whole_automaton,
                CASES_HANDICAP,
                lambda _: CASES_DELAY,
            ),
        ),
        Race(
            Method("whole automaton", any_input, _by_whole_automaton),
            Method(
                "cases and antichains",
                any_input,
                _by_cases,
                CASES_HANDICAP,
                lambda _: CASES_DELAY,
            ),
            Method(
                "shallow trees",
                any_input,
                _among_shallow_trees,
                CASES_HANDICAP,
                lambda _: CASES_DELAY,
            ),
        ),
    ],
)


def search(evaluation: Evaluation, formula: Formula) -> Route[Found | None]:
    return SEARCHING.run(Goal(evaluation, formula))


def lists_many_nodes(goal: Goal) -> bool:
    """Only the cases make use of given sets."""
    return goal.evaluation.terms.n_listed > FEW_MEMBERS


def model_among(steps: Steps, models: Models) -> Route[Found | None]:
    """One with the fewest nodes. No product here is minimized, and the last ends early."""
    nodes = [each for each in models.variables if each in steps.nodes]
    if smallest_tree(models.automaton, models.is_negated) is None:
        return None
    for node in nodes:
        single = steps.single(node)
        variables, pattern = aligned(models.variables, single.variables)
        table = on_negated(AND, models.is_negated, False)
        product = Product(models.automaton, single.automaton, pattern, table, node == nodes[-1])
        yield from until_done(product.advance)
        models = Models(product.draft.unminimized(), variables)
    tree = smallest_tree(models.automaton, models.is_negated)
    return tree and [Tree(models.variables, *tree)]


def _by_whole_automaton(goal: Goal) -> Route[Found | None]:
    evaluation, formula = goal
    if formula.kind is EXISTS and not formula.free:  # its own task has asked for this search
        parts = yield from evaluation.each(conjuncts(formula.parts[0]))
        if parts[-1].is_constant(False):
            return None
        models = yield from evaluation.quantified(formula, parts)
    else:
        models = yield from evaluation.models(formula)
    return (yield from model_among(evaluation.steps, models))


def _among_shallow_trees(goal: Goal) -> Route[Found | None]:
    """Products stay small while the free variables lie near the root, and most models do."""
    for height in range(1, HIGHEST_SHALLOW_TREE + 1):
        if found := (yield from _by_cases(goal, height)):
            return found
    raise Withdrawn


def _by_cases(goal: Goal, height: int | None = None) -> Route[Found | None]:
    for parts in _cases(goal):
        found: Found = []
        for component in _components(parts):
            if not (own := (yield from _model_of_all(goal, component, height))):
                break
            found += own
        else:
            return found
    return None


def _components(parts: list[Formula]) -> list[list[Formula]]:
    """At least one. They share no variables, and keep the parts' order."""
    having: dict[int, list[int]] = {}
    for number, part in enumerate(parts):
        for variable in part.free:
            having.setdefault(variable, []).append(number)
    left, components = dict.fromkeys(range(len(parts))), []
    for first in range(len(parts)):
        if first in left:
            del left[first]
            found = [first]
            for number in found:
                for other in (each for v in parts[number].free for each in having.pop(v, ())):
                    if other in left:
                        del left[other]
                        found.append(other)
            components.append([parts[number] for number in sorted(found)])
    return components or [[]]


def _model_of_all(goal: Goal, parts: list[Formula], height: int | None) -> Route[Found | None]:
    evaluation, care = (yield from goal.evaluation.on_given_sets(parts)), None
    if height is not None:
        free = frozenset().union(*(part.free for part in parts))
        ranks = sorted(evaluation.ranks[v] for v in free if evaluation.terms.orders[v] != BOOLEAN)
        check_variables(len(ranks))
        care = Models(shallow(len(ranks), height), tuple(ranks)) if ranks else None
    for_all = parts.pop() if parts and is_negated(parts[-1], EXISTS) and parts[-1].free else None
    own = yield from evaluation.each(parts)
    models = yield from conjunction(evaluation.steps, own, goal.formula.place, care)
    if for_all is None or models.is_constant(False):
        return (yield from model_among(evaluation.steps, models))
    return (yield from _by_antichains(evaluation, models, for_all.parts[0]))


def _cases(goal: Goal) -> Iterator[list[Formula]]:
    """Conjunctions, with their largest part last, of which one has a model if the goal has.

    Each has lost its outermost quantifiers. The largest part is split for as long as it is an "or".
    """
    terms = goal.evaluation.terms
    # For each case: its parts, the variables in use, and how often it was split.
    waiting: list[tuple[list[Formula], Collection[int], int]] = [
        ([goal.formula], goal.formula.free, 0)
    ]
    while waiting:
        unopened, inherited, n_splits = waiting.pop()
        used = set(inherited)
        parts: dict[Formula, None] = {}
        stated: set[Formula] = set()
        while unopened:
            stated.add(unopened[-1])
            part = terms.opened(unopened.pop())
            if part.kind is formulas.AND:
                unopened += part.parts
            elif part.kind is EXISTS and used.isdisjoint(part.variables):
                unopened += part.parts
                used.update(part.variables)
            else:
                parts[part] = None
        by_size = sorted(parts, key=attrgetter("size"))
        if by_size and is_negated(by_size[-1], formulas.AND) and n_splits < MOST_SPLITS:
            options = sorted(by_size.pop().parts[0].parts, key=attrgetter("size"), reverse=True)
            waiting += [
                ([*by_size, terms.negated(each)], used, n_splits + 1)
                for each in options
                if each not in stated
            ]
        else:
            yield by_size


def _by_antichains(evaluation: Evaluation, given: Models, exists: Formula) -> Route[Found | None]:
    """One of the given models for which an "exists" fails."""
    steps, place = evaluation.steps, exists.place
    bound = [evaluation.ranks[variable] for variable in exists.variables]
    parts = yield from evaluation.each(conjuncts(exists.parts[0]))
    if not set(bound).isdisjoint(given.variables):  # one binder, twice: give this one new ranks
        offset = len(evaluation.ranks)
        parts = [each.on([v + offset * (v in bound) for v in each.variables]) for each in parts]
        steps = Steps({*steps.nodes, *(v + offset for v in bound if v in steps.nodes)})
        bound = [variable + offset for variable in bound]
    outer = {*given.variables, *(v for each in parts for v in each.variables)}.difference(bound)
    given = yield from steps.held(given, sorted(outer), place)
    body = yield from conjunction(steps, parts, place, given)
    body = yield from steps.held(body, [v for v in bound if v in body.variables], place)
    either = yield from steps.product(given, body, IMPLIES, place)
    draft = yield from PROJECTING.run(Dropping(either, frozenset(bound), True))
    tree = smallest_tree(draft.unminimized(), True)
    return tree and [Tree(tuple(v for v in either.variables if v not in bound), *tree)]
