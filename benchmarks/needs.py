"""Inputs that are built to need a method which no real or drawn input does."""

from collections.abc import Callable

from ftafast import FTA


def permutations(n: int, n_initial: int, n_final: int) -> FTA:
    """Two letters that generate every permutation of the states.

    Its subsets are all sets of `n_initial` states, and its context sets all of `n_final`.
    """
    rules: list[tuple[str, tuple[int, ...], int]] = [("e", (), state) for state in range(n_initial)]
    rules += [("r", (state,), (state + 1) % n) for state in range(n)]
    rules += [("s", (state,), 1 - state if state < 2 else state) for state in range(n)]
    return FTA(rules, range(n_final))


# By name: the function to call, and what makes its arguments.
NEEDS: dict[str, tuple[str, Callable[[], tuple[FTA, ...]]]] = {
    "few subsets, many context sets": ("minimize", lambda: (permutations(40, 2, 20),)),
}
