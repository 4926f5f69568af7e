from array import array
from typing import final

from .diagram import Diagram

@final
class Product: ...

def intersect(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> Diagram: ...
