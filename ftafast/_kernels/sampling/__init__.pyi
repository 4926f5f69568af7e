from array import array
from collections.abc import Sequence
from typing import final

from numpy import float64
from numpy.typing import NDArray

from ..diagram import Rules

@final
class Distribution: ...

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

@final
class Measurer:
    def measure(self, sampler: Sampler, first_seed: int, results: array[int]) -> None: ...

@final
class TrimTrials:
    def __init__(self, n: int, ranks: Sequence[int], rates: Sequence[float | None]) -> None: ...
    def count(self, seed: int, trials: int) -> int: ...

def resample_sums(samples: array[int], seed: int, results: NDArray[float64]) -> None: ...
