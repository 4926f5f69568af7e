"""The order in which many parts are joined, and many variables dropped."""

from collections.abc import Iterable
from itertools import islice

from ...runtime.routes import Route
from .atoms import truth
from .models import AND, Models
from .steps import Steps

SIZE_FOR_HOLDING = 256  # a smaller product is not worth trying with single nodes
SMALLNESS_OF_BATCHES = 16  # parts are joined among themselves while the result is so much larger
GROWTH_OF_BATCHES = 4  # and their sizes multiply to at most so many times its size
MOST_COMPARED = 48  # parts or variables, among which the best is sought; that is quadratic


def _size(models: Models) -> int:
    return models.automaton.size


def conjunction(
    steps: Steps, parts: Iterable[Models], place: int, first: Models | None = None
) -> Route[Models]:
    """Next comes the part that brings the fewest new variables, and among those the smallest.

    A product costs about what its larger factor does. So parts that are tiny beside the result so
    far are first joined among themselves.
    """
    waiting = list(dict.fromkeys(parts))
    if first is None and (given := steps.given):
        is_concerned = any(not set(given.variables).isdisjoint(each.variables) for each in waiting)
        first = given if is_concerned else None
    if len(waiting) == 1 and first is None:
        return waiting[0]
    while len(waiting) > MOST_COMPARED:
        waiting.sort(key=lambda each: each.variables)
        joined = []
        for start in range(0, len(waiting), MOST_COMPARED // 2):
            some = waiting[start : start + MOST_COMPARED // 2]
            joined.append((yield from conjunction(steps, some, place)))
            if joined[-1].is_constant(False):
                return joined[-1]
        waiting = list(dict.fromkeys(joined))
    waiting.sort(key=_size)
    result = first or (waiting.pop(0) if waiting else Models(truth(), ()))
    checked = SIZE_FOR_HOLDING
    held: set[int] = set()
    while waiting and not result.is_constant(False):
        batch = _take_closest(waiting, result)
        while waiting and SMALLNESS_OF_BATCHES * _size(batch) < _size(result):
            other = _take_closest(waiting, result)
            if _size(batch) * _size(other) > GROWTH_OF_BATCHES * _size(result):
                waiting.insert(0, other)
                break
            batch = yield from steps.product(batch, other, AND, place)
        result = yield from steps.product(result, batch, AND, place)
        if _size(result) > checked:
            # A node variable may be held to one node at any time, so take whatever is smaller.
            for node in [v for v in result.variables if v in steps.nodes and v not in held]:
                other = yield from steps.held(result, [node], place)
                if _size(other) <= _size(result):
                    result = other
                    held.add(node)
            checked = max(2 * _size(result), checked)
    return result


def _take_closest(waiting: list[Models], result: Models) -> Models:
    if len(waiting) == 1:
        return waiting.pop()
    shared = set(result.variables).intersection
    counts = [len(each.variables) - len(shared(each.variables)) for each in waiting]
    return waiting.pop(counts.index(min(counts)))


def elimination(steps: Steps, parts: list[Models], bound: list[int], place: int) -> Route[Models]:
    """The models of "there are these variables for which all parts hold".

    Each variable is dropped from the product of the parts that have it, its *bucket* (Dechter).
    With a set, the parts that bring no further variable join in, since they cut the subsets down.
    All sets that no other part has then go in one projection.
    """
    pool: dict[Models, None] = {}
    having: dict[int, list[Models]] = {variable: [] for variable in bound}

    def file(models: Models) -> None:
        pool[models] = None
        for variable in having.keys() & models.variables:
            having[variable].append(models)

    def bucket(variable: int) -> list[Models]:
        return [each for each in having[variable] if each in pool]

    def scope(variable: int) -> set[int]:
        return set().union(*[each.variables for each in bucket(variable)])

    for part in parts:
        file(part)
    while having:
        candidates = list(islice(reversed(having), MOST_COMPARED))
        variable = min(candidates, key=lambda v: len(scope(v))) if candidates[1:] else candidates[0]
        own = bucket(variable)
        if variable not in steps.nodes and len(pool) <= MOST_COMPARED**2:
            within = scope(variable).issuperset
            own = [each for each in pool if within(each.variables)]
        for each in own:
            pool.pop(each, None)
        models = yield from conjunction(steps, own, place)
        dropped = {variable}
        if variable not in steps.nodes:
            others = having.keys() & models.variables
            dropped.update(v for v in others if v not in steps.nodes and not bucket(v))
        elif variable in models.variables:
            models = yield from steps.held(models, dropped, place)
        models = yield from steps.without(models, frozenset(dropped), place)
        if models.is_constant(False):
            return models
        for gone in dropped:
            del having[gone]
        file(models)
    return (yield from conjunction(steps, pool, place))
