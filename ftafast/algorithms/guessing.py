"""Minimizing a string automaton by guessing the result, and proving the guess."""

from __future__ import annotations  # or each call would evaluate those of its inner functions

from .._kernels import tuning
from .._kernels.guessing import CoreProof, Guess, ProductCheck, SubsetProof
from .._kernels.strings import Moves
from ..runtime.races import Entrant, Route, race, until_done


def guessing(source: Moves) -> Route[Moves]:
    """A deterministic automaton of the same language. `source` has no dead ends."""
    guess = Guess(source)
    cores = CoreProof(guess)

    def is_large_enough() -> Route[None]:
        return until_done(ProductCheck(guess).advance)

    def by_cores() -> Route[None]:
        cores.begin()
        return until_done(cores.advance)

    def by_subsets() -> Route[None]:  # for modular_150, whose cores do not get small
        yield from until_done(SubsetProof(guess).advance)

    def is_small_enough() -> Route[None]:
        if source.n_states > tuning.MOST_STATES_FOR_SUBSET_PROOF:
            return by_cores()
        delay = tuning.SLICE * guess.size
        return race(Entrant(by_cores, 3), Entrant(by_subsets, delay=delay))

    checks = [is_large_enough, is_small_enough]
    while True:
        yield from until_done(guess.advance)
        yield from checks[0]()
        if guess.n_errors == 0:
            yield from checks[1]()
            if guess.n_errors == 0:
                return guess.moves()
            checks.reverse()  # the one that has failed will fail again
        yield 0
