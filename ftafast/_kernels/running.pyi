from array import array
from typing import final

from .diagram import Diagram

@final
class Run: ...

def accepts(diagram: Diagram, symbols: array[int], children: array[int]) -> bool: ...
