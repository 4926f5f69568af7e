"""Random automata, and hard ones among them."""

import os
from collections.abc import Iterator
from itertools import count as counting
from types import MappingProxyType
from typing import NamedTuple

from .._kernels.sampling import Sampler
from ..algorithms.counting import Sizes, sizes
from ..core.alphabet import AlphabetLike
from ..core.automaton import FTA
from ..errors import InputError, LimitError
from ..runtime.checks import shown, whole_number
from ..runtime.limits import Memory, budget
from .model import BANDS, Density, Model, checked_model

SETTING_A = MappingProxyType({"alpha": 0, "sigma": 2})
MAX_DRAWS = 10_000


def random_fta(
    n: int,
    density: Density = None,
    alphabet: AlphabetLike = SETTING_A,
    leaf_density: float = 0.5,
    final_density: float = 0.5,
    trim: bool = True,
    seed: int | None = None,
    *,
    max_memory: Memory = None,
) -> FTA:
    """Draw an automaton with states 0 to n - 1 from the paper's distribution.

    Each transition is present with probability `density`: a number, or a mapping from rank to
    number; a rank without one gets its peak. With `trim`, the draw is conditioned on being trim.
    A seed gives the same automaton on every machine and in every release.
    """
    model = checked_model(n, density, alphabet, leaf_density, final_density, trim)
    seed = _checked_seed(seed)
    return budget(max_memory=max_memory).run(lambda: draw(model, model.sampler(), seed))


class Instance(NamedTuple):
    """`random_fta` with `seed` rebuilds `automaton`. `draws` counts all so far, kept or not."""

    automaton: FTA
    seed: int
    sizes: Sizes | None
    draws: int


def hard_instances(
    n: int,
    density: Density = None,
    alphabet: AlphabetLike = SETTING_A,
    *,
    band: str = "peak",
    min_canonical: int = 0,
    count: int | None = None,
    seed: int | None = None,
    max_draws: int = MAX_DRAWS,
    max_states: int | None = None,
    max_memory: Memory = None,
) -> Iterator[Instance]:
    """Yield random trim automata of canonical size `min_canonical` or more: `count`, or no end.

    Ranks without a density get that of `band`. Sizes are computed only with `min_canonical`. After
    `max_draws` draws in a row that fall short, it raises `LimitError`.
    """
    if band not in tuple(BANDS):
        raise InputError(f"band must be sparse, peak or dense, not {shown(band)}")
    model = checked_model(n, density, alphabet, x=BANDS[band])
    least = whole_number(min_canonical, "min_canonical", 0)
    if least.bit_length() > model.n:
        raise InputError(
            f"no automaton of {model.n} states has a canonical size above {2**model.n - 1:,}, "
            f"so {shown(least)} cannot be met"
        )
    wanted = counting() if count is None else range(whole_number(count, "count", 0))
    patience = whole_number(max_draws, "max_draws", 1)
    seeds = enumerate(_seeds_from(_checked_seed(seed)), 1)
    sampler = budget(max_states, max_memory).run(model.sampler)

    def next_instance() -> Instance:
        largest = 0
        for _ in range(patience):
            draws, seed = next(seeds)
            automaton = budget(max_memory=max_memory).run(draw, model, sampler, seed)
            if least == 0:
                return Instance(automaton, seed, None, draws)
            measured = sizes(automaton, max_states=max_states, max_memory=max_memory)
            if measured.canonical >= least:
                return Instance(automaton, seed, measured, draws)
            largest = max(largest, measured.canonical)
        raise LimitError(
            f"{patience:,} draws in a row had a canonical size below {least:,} (at most "
            f"{largest:,}); ask for less, or raise max_draws (--max-draws)"
        )

    return (next_instance() for _ in wanted)


def draw(model: Model, sampler: Sampler, seed: int) -> FTA:
    """Needs a running budget."""
    if not sampler.draw(seed if seed < 2**64 else hashed_seed(f"{seed:x}"), model.trim):
        raise InputError(
            f"trim automata of {model.n} states are too rare at these densities: none turned up; "
            "raise a density, or ask for automata that need not be trim"
        )
    return FTA._of(sampler.rules.to_diagram(), model.alphabet, trim=model.trim)


def hashed_seed(text: str) -> int:
    """A seed of at most 15 digits, which spreadsheets keep, with room to count on from it."""
    from hashlib import blake2b

    return int.from_bytes(blake2b(text.encode(), digest_size=6).digest(), "big")


def _checked_seed(seed: int | None) -> int:
    return int.from_bytes(os.urandom(6), "big") if seed is None else whole_number(seed, "seed", 0)


def _seeds_from(seed: int) -> Iterator[int]:
    """The seed itself, then others that do not overlap with those of the next seed."""
    yield seed
    yield from counting(hashed_seed(f"instances {seed:x}"))
