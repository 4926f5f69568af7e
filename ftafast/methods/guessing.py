"""Minimizing a string automaton by guessing the result, and proving the guess."""

from collections.abc import Callable

from .._kernels import tuning
from .._kernels.guessing import CoreProof, Guess, ProductCheck, SubsetProof
from .._kernels.strings import Moves
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import PAUSE, Route, until_done

CORES_HANDICAP = 3  # against antichains, where those apply
MOST_STATES_FOR_SUBSET_PROOF = 512  # its search reads a row for most of them


class Claim:
    """That the input accepts all that the guess does. A proof that fails corrects the guess."""

    def __init__(self, source: Moves) -> None:
        self.n_states = source.n_states
        self.guess = Guess(source)
        self.cores = CoreProof(self.guess)  # what it learns serves the later guesses too

    def __str__(self) -> str:
        return f"a guess of {self.guess.size:,} states"


PROVING: Job[Claim, None] = Job(
    "proving a guess",
    lambda: [
        Race(
            Method("cores (IC3)", any_input, by_cores, CORES_HANDICAP),
            Method("antichains", has_few_states, by_antichains, delay=a_slice_for_each_state),
        )
    ],
)


def has_few_states(claim: Claim) -> bool:
    return claim.n_states <= MOST_STATES_FOR_SUBSET_PROOF


def a_slice_for_each_state(claim: Claim) -> int:
    return tuning.SLICE * claim.guess.size


def by_cores(claim: Claim) -> Route[None]:
    claim.cores.begin()
    yield from until_done(claim.cores.advance)


def by_antichains(claim: Claim) -> Route[None]:
    """Prove it on whole subsets. That wins on random automata, whose cores do not get small."""
    yield from _check_the_converse(claim)  # which is far cheaper, and may spare the proof
    if claim.guess.n_errors == 0:
        yield from until_done(SubsetProof(claim.guess).advance)


def guessing(source: Moves) -> Route[Moves]:
    """A deterministic automaton of the same language. `source` has no dead ends."""
    claim = Claim(source)
    guess = claim.guess
    checks: list[Callable[[Claim], Route[None]]] = [_check_the_converse, PROVING.run]
    while True:
        yield from until_done(guess.advance)
        yield from checks[0](claim)
        if guess.n_errors == 0:
            yield from checks[1](claim)
            if guess.n_errors == 0:
                return guess.moves()
            checks.reverse()  # the one that has failed will fail again
        yield PAUSE


def _check_the_converse(claim: Claim) -> Route[None]:
    return until_done(ProductCheck(claim.guess).advance)
