from typing import final

from .diagram import Diagram

@final
class Discovery: ...

def number_canonically(diagram: Diagram) -> None: ...
