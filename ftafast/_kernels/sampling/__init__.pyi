from array import array
from collections.abc import Sequence
from typing import final

from ..diagram import Rules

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
    def __init__(
        self,
        n: int,
        ranks: Sequence[int],
        rates: Sequence[float | None],
        leaf_density: float,
        final_density: float,
    ) -> None: ...
    def count(self, seed: int, trials: int) -> int: ...

@final
class Bootstrap:
    def __init__(self, n_replicates: int) -> None: ...
    def add(
        self,
        determinized: array[float],
        canonical: array[float],
        seed: int,
        width: float,
        log_density: float,
    ) -> None: ...
    def log_peaks(self, size: int) -> list[float]: ...
