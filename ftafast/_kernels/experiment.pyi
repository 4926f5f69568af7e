from array import array
from collections.abc import Sequence
from typing import final

from numpy import float64
from numpy.typing import NDArray

from .drawing import Sampler

@final
class Measurer:
    def measure(self, sampler: Sampler, first_seed: int, sizes: array[int]) -> None: ...

@final
class TrimTrials:
    def __init__(self, n: int, ranks: Sequence[int], rates: Sequence[float | None]) -> None: ...
    def count(self, seed: int, trials: int) -> int: ...

def resample_sums(sizes: array[int], seed: int, sums: NDArray[float64]) -> None: ...
