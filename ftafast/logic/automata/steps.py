"""Products and projections of models.

Steps that differ only in the names of their variables are done once. The slow ones go to the trace.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import compress
from typing import NamedTuple

from ..._kernels import tuning
from ..._kernels.base import work_so_far
from ..._kernels.logic import Automaton, Product, aligned, minimized
from ...errors import LimitError
from ...runtime import trace
from ...runtime.routes import Route, until_done
from .atoms import SINGLE, atom
from .models import AND, Models, on_negated
from .projecting import PROJECTING, Dropping

SIZE_OF_KEPT_STEPS = 1 << 23  # about 150 MB
MOST_VARIABLES = 10_000  # of one automaton; a kernel's recursion is as deep

Minimal = tuple[Automaton, bytes]  # and which of the step's variables it still has


class Labels(NamedTuple):
    """What the trace calls things."""

    variable: Callable[[int], str] = str
    place: Callable[[int], str] = lambda _: "a relation"


def check_variables(count: int) -> None:
    if count > MOST_VARIABLES:
        raise LimitError(
            f"one automaton would have {count:,} variables, and the most is {MOST_VARIABLES:,}; "
            "no option raises this limit"
        )


class Steps:
    """`nodes` are the ranks of the node variables. A step's `place` is that of its formula."""

    given: Models | None = None  # if there is one, results need be right only where it holds

    def __init__(self, nodes: Collection[int], labels: Labels | None = None) -> None:
        self.nodes, self._labels = nodes, labels or Labels()
        self._done: dict[Hashable, Minimal] = {}
        self._size_kept = 0

    def product(self, one: Models, other: Models, truth: int, place: int) -> Route[Models]:
        if truth == AND and not (one.variables and other.variables):
            constant, rest = (other, one) if one.variables else (one, other)
            return rest if constant.is_constant(True) else constant
        variables, pattern = aligned(one.variables, other.variables)
        truth = on_negated(truth, one.is_negated, other.is_negated)
        key = one.automaton, other.automaton, pattern, truth
        if (result := self._done.get(key)) is None:
            check_variables(len(variables))
            route = _product(*key)
            if trace.is_on():
                route = self._traced("product", route, (one, other), place)
            result = self._keep(key, (yield from route))
        return Models(result[0], tuple(compress(variables, result[1])))

    def single(self, node: int) -> Models:
        return Models(atom(SINGLE, None, (0,)), (node,))

    def held(self, models: Models, variables: Iterable[int], place: int) -> Route[Models]:
        """With the node variables among these held to one node."""
        for variable in variables:
            if variable in self.nodes:
                models = yield from self.product(models, self.single(variable), AND, place)
        return models

    def without(self, models: Models, dropped: frozenset[int], place: int) -> Route[Models]:
        """The models of "there are these variables". Nodes among them must be held already."""
        dropped = dropped.intersection(models.variables)
        if not dropped:
            return models
        roles = bytes([v in dropped for v in models.variables])
        key = models.automaton, models.is_negated, roles
        kept = [each for each in models.variables if each not in dropped]
        if (result := self._done.get(key)) is None:
            route = _projection(Dropping(models, dropped, False))
            if trace.is_on():
                names = ", ".join(map(self._labels.variable, sorted(dropped)))
                route = self._traced(f"projection of {names}", route, (models,), place)
            result = self._keep(key, (yield from route))
        return Models(result[0], tuple(compress(kept, result[1])))

    def _keep(self, key: Hashable, result: Minimal) -> Minimal:
        self._size_kept += result[0].size
        if self._size_kept > SIZE_OF_KEPT_STEPS:
            self._done.clear()
            self._size_kept = 0
        self._done[key] = result
        return result

    def _traced(
        self, step: str, route: Route[Minimal], inputs: Sequence[Models], place: int
    ) -> Route[Minimal]:
        """The same route. If it is slow, it says so then, and again at its end."""

        def record(event: str, remark: str) -> None:
            given = " and ".join(_sizes(each.automaton) for each in inputs)
            line = self._labels.place(place)
            trace.record("logic", f"{line}: {step}", event, work, f" on {given}{remark}")

        work = 0
        while True:
            before, was_slow = work_so_far(), work > tuning.SLOW_STEP
            try:
                progress = next(route)
            except StopIteration as finished:
                result: Minimal = finished.value
                if (work := work + work_so_far() - before) > tuning.SLOW_STEP:
                    record("ends", f", with {_sizes(result[0])}, after {work:,} units of work")
                return result
            work += work_so_far() - before
            if work > tuning.SLOW_STEP and not was_slow:
                record("is slow", "")
            yield progress


def _product(one: Automaton, other: Automaton, pattern: bytes, truth: int) -> Route[Minimal]:
    product = Product(one, other, pattern, truth)
    yield from until_done(product.advance)
    draft = product.draft
    del product  # its tables are larger than the draft
    return minimized(draft)


def _projection(problem: Dropping) -> Route[Minimal]:
    return minimized((yield from PROJECTING.run(problem)))


def _sizes(automaton: Automaton) -> str:
    return (
        f"{automaton.n_states:,} states ({automaton.n_variables} variables, "
        f"size {automaton.size:,})"
    )
