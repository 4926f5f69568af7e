from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import Any, final

from numpy import bool_, int32, int64
from numpy.typing import NDArray

from ..base import SetList
from ..diagram import Diagram
from ..images import Steps

@final
class Product:
    def __new__(
        cls,
        a: Diagram,
        b: Diagram,
        ranks: array[int],
        in_a: array[int],
        in_b: array[int],
        keeps_edges: bool,
    ) -> Product: ...
    @property
    def is_ahead(self) -> bool: ...
    @property
    def n_table_pairs(self) -> int: ...
    def advance(self, work: int) -> bool: ...

def intersect(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> tuple[Diagram, array[int], array[int]]: ...
def reached_together(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> tuple[array[int], array[int]]: ...
def unite(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> Diagram: ...
def completed(
    source: Diagram, ranks: array[int], symbols_in_source: array[int], swap_final: bool
) -> Diagram: ...

@final
class Antichains:
    def __new__(
        cls, smaller: Diagram, bigger: Steps, symbols: array[int], by_size: bool = False
    ) -> Antichains: ...
    def advance(self, work: int) -> bool: ...
    def tree(self) -> tuple[array[int], array[int]] | None: ...

def smallest_tree(
    diagram: Diagram, goal: int = ..., costs: list[int] | None = None
) -> tuple[array[int], array[int]] | None: ...
def least_costs(diagram: Diagram, costs: list[int]) -> list[int | None]: ...
def smallest_context(
    diagram: Diagram, first: int, second: int
) -> tuple[array[int], array[int]] | None: ...

@final
class Backtracker:
    def __new__(cls, diagram: Diagram) -> Backtracker: ...
    def children(self, symbol: int, choices: list[list[int]], target: int) -> list[int]: ...

@final
class Run:
    def __new__(cls, diagram: Diagram) -> Run: ...
    def first_set(self, symbol: int) -> int | None: ...
    def add_heads(
        self,
        symbol: int,
        position: int,
        nodes: int,
        n_tuples: int,
        trees: dict[int, int],
        heads: dict[int, int],
    ) -> None: ...
    def is_accepting(self, subset: int) -> bool: ...

@final
class Forest:
    def __new__(
        cls,
        diagram: Diagram,
        find: Callable[[Any], int],
        flatten: Callable[[Any], tuple[array[int], array[int]]],
    ) -> Forest: ...
    @property
    def method(self) -> str: ...
    def add(self, term: object) -> None: ...
    def decide(self, answers: bytearray) -> None: ...

def accept_words(
    diagram: Diagram,
    leaf: int,
    letters: NDArray[int32],
    lengths: NDArray[int64],
    answers: NDArray[bool_],
) -> None: ...
def states_of_subtrees(
    diagram: Diagram, symbols: array[int], children: array[int]
) -> tuple[SetList, array[int]]: ...

@final
class Matcher:
    def __new__(cls, diagram: Diagram, leaf: int, symbols: Any) -> Matcher: ...
    def accepts(self, word: Any) -> bool: ...

def merged_diagram(
    diagram: Diagram,
    ranks: array[int],
    sources: Iterable[Iterable[int]],
    labels: array[int] | None = None,
    more_leaves: Iterable[tuple[int, int]] = (),
) -> Diagram: ...
def with_state_labels(diagram: Diagram, labels: array[int] | None) -> Diagram: ...

@final
class JointSearch:
    def __new__(
        cls, diagrams: list[Diagram], symbols: Sequence[tuple[int, int, Sequence[int]]]
    ) -> JointSearch: ...
    @property
    def n_tried(self) -> int: ...
    @property
    def n_heads(self) -> int: ...
    @property
    def has_overflowed(self) -> bool: ...
    def advance(self, work: int) -> bool: ...
    def tree(self) -> tuple[array[int], array[int]] | None: ...

def with_one_final_state(diagram: Diagram, state: int) -> Diagram: ...
