from typing import final

from .diagram import Diagram

@final
class Steps:
    def __new__(cls, diagram: Diagram, backwards: bool = False) -> Steps: ...

@final
class Stepper: ...
