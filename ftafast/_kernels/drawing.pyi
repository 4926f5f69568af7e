from array import array
from collections.abc import Sequence
from typing import final

from .rules import Rules

@final
class Sampler:
    def __init__(
        self,
        n: int,
        ranks: array[int],
        rates: Sequence[float | None],
        final_density: float,
        trim: bool,
    ) -> None: ...
    @property
    def rules(self) -> Rules: ...
    def draw(self, seed: int, trim: bool) -> bool: ...
