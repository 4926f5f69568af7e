from array import array
from typing import final

from .diagram import Diagram

@final
class Search: ...

def smallest_tree(diagram: Diagram) -> tuple[array[int], array[int]] | None: ...
