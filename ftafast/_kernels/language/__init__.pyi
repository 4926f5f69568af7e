from array import array
from typing import Any, final

from numpy import bool_, int32, int64
from numpy.typing import NDArray

from ..base import SetList
from ..diagram import Diagram
from ..images import Holders, Steps

@final
class Product: ...

def intersect(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> Diagram: ...
def unite(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> Diagram: ...
def completed(
    source: Diagram, ranks: array[int], symbols_in_source: array[int], swap_final: bool
) -> Diagram: ...

@final
class Derivations: ...

@final
class Antichains:
    def __new__(cls, smaller: Diagram, bigger: Steps, symbols: array[int]) -> Antichains: ...
    def advance(self, work: int) -> bool: ...
    def tree(self) -> tuple[array[int], array[int]] | None: ...

@final
class Knuth: ...

def smallest_tree(diagram: Diagram, goal: int = ...) -> tuple[array[int], array[int]] | None: ...
def smallest_context(
    diagram: Diagram, first: int, second: int
) -> tuple[array[int], array[int]] | None: ...

@final
class Separation: ...

@final
class Backtracker:
    def __new__(cls, diagram: Diagram) -> Backtracker: ...
    def children(self, symbol: int, choices: list[list[int]], target: int) -> list[int]: ...

@final
class Run: ...

def accepts(diagram: Diagram, symbols: array[int], children: array[int]) -> bool: ...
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
def all_trees_like(trim: Diagram) -> Diagram | None: ...

@final
class Learner:
    def __new__(cls, diagram: Diagram) -> Learner: ...
    @property
    def contexts(self) -> Holders: ...
    def learn(
        self,
        hypothesis: Diagram,
        representatives: SetList,
        symbols: array[int],
        children: array[int],
    ) -> None: ...

@final
class Matcher:
    def __new__(cls, diagram: Diagram, leaf: int, symbols: Any) -> Matcher: ...
    def accepts(self, word: Any) -> bool: ...
