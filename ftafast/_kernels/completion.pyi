from array import array

from .diagram import Diagram

def completed(
    source: Diagram, ranks: array[int], symbols_in_source: array[int], swap_final: bool
) -> Diagram: ...
