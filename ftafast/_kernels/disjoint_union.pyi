from array import array

from .diagram import Diagram

def unite(
    a: Diagram, b: Diagram, ranks: array[int], symbols_in_a: array[int], symbols_in_b: array[int]
) -> Diagram: ...
