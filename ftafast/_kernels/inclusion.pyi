from array import array
from typing import final

from .diagram import Diagram

@final
class Antichains:
    def __new__(cls, smaller: Diagram, bigger: Diagram, symbols: array[int]) -> Antichains: ...
    def advance(self, work: int) -> bool: ...
    def tree(self) -> tuple[array[int], array[int]] | None: ...
