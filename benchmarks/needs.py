"""Inputs that are built to need a method which no real or drawn input does."""

from collections.abc import Callable

from ftafast import FTA, random_fta


def permutations(n: int, n_initial: int, n_final: int) -> FTA:
    """Two letters that generate every permutation of the states.

    Its subsets are all sets of `n_initial` states, and its context sets all of `n_final`.
    """
    rules: list[tuple[str, tuple[int, ...], int]] = [("e", (), state) for state in range(n_initial)]
    rules += [("r", (state,), (state + 1) % n) for state in range(n)]
    rules += [("s", (state,), 1 - state if state < 2 else state) for state in range(n)]
    return FTA(rules, range(n_final))


def lists_with_a_late_letter(k: int, copies: int) -> FTA:
    """Lists whose k-th item from the end is `a`, or that have at least k items. So few classes."""
    rules: list[tuple[str, tuple[object, ...], object]] = [(item, (), item) for item in "ab"]
    for copy in range(copies):
        rules += [("nil", (), (copy, 0)), ("cons", ("a", (copy, 0)), (copy, 1))]
        rules += [("cons", (item, (copy, 0)), (copy, 0)) for item in "ab"]
        rules += [("cons", (item, (copy, i)), (copy, i + 1)) for item in "ab" for i in range(1, k)]
    rules += [("cons", ("b", (0, 0)), (0, 1))]
    return FTA(rules, [(copy, k) for copy in range(copies)])


# By name: the function to call, and what makes its arguments.
NEEDS: dict[str, tuple[str, Callable[[], tuple[FTA, ...]]]] = {
    "few subsets, many context sets": ("minimize", lambda: (permutations(40, 2, 20),)),
    "lists": ("minimize", lambda: (lists_with_a_late_letter(150, 2),)),
    "dense": ("minimize", lambda: (random_fta(1000, 1e-5, "a:0,f:2,g:2", seed=1),)),
}
