"""Clopper and Pearson's exact interval for a share.

It takes only sums, products and quotients of floats, which every machine rounds alike.
"""

from fractions import Fraction
from functools import lru_cache

RISK = 0.025  # at either end
_HALVINGS = 36
_NEGLIGIBLE = 1e-18


@lru_cache(maxsize=4096)
def lowest_share(hits: int, trials: int) -> Fraction:
    """The largest share, rounded down, under which so many hits or more have a chance of RISK."""
    low, high = 0.0, hits / trials
    for _ in range(_HALVINGS if hits else 0):
        middle = (low + high) / 2
        if _chance_of_at_least(hits, trials, middle) < RISK:
            low = middle
        else:
            high = middle
    return Fraction(low)


def highest_share(hits: int, trials: int) -> Fraction:
    return 1 - lowest_share(trials - hits, trials)


def _chance_of_at_least(hits: int, trials: int, share: float) -> float:
    """Sum the terms outwards from the likeliest count, each as a multiple of that one's."""
    likeliest, odds = min(int((trials + 1) * share), trials), share / (1 - share)
    total, enough = 1.0, float(likeliest >= hits)
    for step in 1, -1:
        count, term = likeliest, 1.0
        while 0 <= count + step <= trials and term > _NEGLIGIBLE:
            if step == 1:
                term *= odds * (trials - count) / (count + 1)
            else:
                term *= count / (odds * (trials - count + 1))
            count += step
            total += term
            enough += term if count >= hits else 0
    return enough / total
