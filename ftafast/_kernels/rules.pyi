from array import array
from typing import final

from numpy import int32
from numpy.typing import NDArray

from .diagram import Diagram

@final
class Rules:
    def __init__(
        self, n_states: int, ranks: array[int], final: array[int] | NDArray[int32]
    ) -> None: ...
    def extend(self, numbers: array[int] | NDArray[int32]) -> None: ...
    def renumber_states(self, order: array[int]) -> None: ...
    def to_diagram(
        self, symbol_numbers: array[int] | None = None, ranks: array[int] | None = None
    ) -> Diagram: ...

@final
class Tries: ...
