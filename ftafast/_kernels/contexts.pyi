from typing import final

from .holders import Holders
from .steps import Steps

@final
class Basis: ...

@final
class Contexts:
    def __new__(cls, steps: Steps) -> Contexts: ...
    @property
    def of_states(self) -> Holders: ...
    def advance(self, work: int) -> bool: ...
