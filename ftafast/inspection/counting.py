"""The number of accepted trees of one size."""

from collections import Counter
from typing import NamedTuple

from .._kernels import tuning
from .._kernels.base import check_states, require_memory
from .._kernels.diagram import first_symbols
from .._kernels.language import Run
from .._kernels.trees import Census, WordCensus
from ..core.alphabets.letter_sets import size_of
from ..core.automaton import FTA
from ..methods.minimizing import minimal
from ..methods.problem import Problem
from ..methods.source import Source
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import PAUSE, Progress, Route, Withdrawn
from .unranking import census_of

Tally = dict[int, int]  # trees, or tuples of them, by the number of the set that they reach
BySize = dict[int, Tally]

_BYTES_PER_COUNT = 120
_MOST_PAIRS = 1 << 26  # about a minute


class Counting(NamedTuple):
    automaton: FTA
    size: int

    def __str__(self) -> str:
        return f"size {self.size:,} under {self.automaton.n_states:,} states"


COUNTING_TREES: Job[Counting, int] = Job(
    "counting trees",
    lambda: [
        Race(
            Method("the canonical automaton", any_input, by_canonical),
            Method("subsets by size", any_input, by_subsets, handicap_of_subsets, head_start),
        )
    ],
)


def handicap_of_subsets(problem: Counting, _work: int, _progress: Progress) -> float:
    """The larger the trees, the likelier it is that they reach all subsets, again at each size."""
    return max(1, problem.size / 2)


def head_start(problem: Counting) -> int:
    return tuning.SLICE + tuning.HEAD_START * problem.automaton._diagram.size


def by_canonical(problem: Counting) -> Route[int]:
    found = yield from minimal(Problem(Source(problem.automaton._simplest())))
    if found.is_numbered:  # it comes from masks or moves, and has a whole table yet to write
        yield Progress(
            tuning.WORK_PER_FOUND_EDGE * found.n_states**problem.automaton._diagram.top_rank
        )
    canonical = found.diagram()
    census = census_of(canonical, problem.automaton.alphabet, False)
    for smaller in range(1, problem.size + 1):
        census.count_up_to(smaller)
        if is_exhausted(census, smaller, canonical.top_rank):
            return 0
    return sum(count for _, count in census.accepted(problem.size))


def is_exhausted(census: Census | WordCensus, size: int, top_rank: int) -> bool:
    """A larger tree would have a subtree between the largest so far and this size."""
    return size > top_rank * census.largest + 1


def by_subsets(problem: Counting) -> Route[int]:
    """Determinize only as far as trees of that size go. That wins where they reach few subsets."""
    a = problem.automaton._simplest()
    run = Run(a._diagram)
    trees, tuples = _leaves_and_roots(a, run)
    n_counts, subsets = 0, set(trees.get(1, ()))
    for size in range(1, problem.size):  # of a tuple, and so one less than that of its tree
        n_pairs = 0
        for symbol, layers in tuples.items():
            for position, by_size in enumerate(layers):
                heads: Tally = {}
                for before, tally in by_size.items():
                    last: Tally = trees.get(size - before, {})
                    n_pairs += len(tally) * len(last)
                    if n_pairs * (problem.size - size) > _MOST_PAIRS:
                        raise Withdrawn
                    for nodes, count in tally.items() if last else ():
                        run.add_heads(symbol, position, nodes, count, last, heads)
                        yield PAUSE
                n_counts += len(heads)
                if heads and position + 1 < len(layers):
                    layers[position + 1][size] = heads
                elif heads:
                    trees.setdefault(size + 1, Counter()).update(heads)
        subsets.update(trees.get(size + 1, ()))
        check_states(len(subsets))
        require_memory(n_counts * (_BYTES_PER_COUNT + size // 8))
        if not n_pairs and size > a._diagram.top_rank * max(trees, default=0):
            break  # no tuple is that large
    return sum(n for subset, n in trees.get(problem.size, {}).items() if run.is_accepting(subset))


def _leaves_and_roots(a: FTA, run: Run) -> tuple[dict[int, Counter[int]], dict[int, list[BySize]]]:
    """The trees of size 1; and for each class of other symbols and each layer, its tuples."""
    n_letters, leaves, tuples = Counter[int](), Counter[int](), {}
    for (name, _), first in zip(a.alphabet, first_symbols(a._diagram), strict=True):
        n_letters[first] += size_of(name)
    for symbol, count in n_letters.items():
        if (first_set := run.first_set(symbol)) is None:
            continue
        if rank := a.alphabet[symbol][1]:
            tuples[symbol] = [{0: {first_set: count}}, *(BySize() for _ in range(rank - 1))]
        else:
            leaves[first_set] += count
    return {1: leaves}, tuples
