from typing import final

from .diagram import Diagram

@final
class Refiner: ...

def quotient(diagram: Diagram) -> Diagram: ...
