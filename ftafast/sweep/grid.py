"""What a sweep covers: settings, numbers of states, grid points and seeds."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from ..core.alphabets.symbols import Alphabet, AlphabetLike, alphabet_text, as_alphabet
from ..errors import InputError
from ..runtime.checks import shown, whole_number
from ..sampling.generation import SETTING_A, hashed_seed
from ..sampling.model import checked_model

SETTINGS = {
    "A": as_alphabet(SETTING_A),
    "B": as_alphabet({**SETTING_A, "delta": 2}),
    "strings": as_alphabet({"start": 0, "a": 1, "b": 1}),
}
CUSTOM = "custom"
POINTS = range(41)
TRIM_DENSITIES = (0.01, 0.05, 0.1, 0.25, 0.5)
TRIM_TRIALS = 4000
MOST_STATES = 64
MOST_SAMPLES = 10**9


class Series(NamedTuple):
    """The 41 grid points of one setting and one number of states."""

    setting: str
    alphabet: Alphabet
    n: int
    samples: int
    seed: int

    @property
    def top_rank(self) -> int:
        return max(rank for _, rank in self.alphabet)

    def seed_for(self, purpose: object) -> int:
        """A grid point's first seed, from which its samples count on, or a seed for another use."""
        return hashed_seed(f"{self.seed:x} {alphabet_text(self.alphabet)} {self.n} {purpose}")


class Plan(NamedTuple):
    seed: int
    alphabets: dict[str, Alphabet]
    samples: dict[str, dict[int, int]]  # by setting and number of states

    def series(self) -> list[Series]:
        return [
            Series(setting, self.alphabets[setting], n, samples, self.seed)
            for setting in sorted(self.alphabets)
            for n, samples in sorted(self.samples[setting].items())
        ]

    def extended(self, more: "Plan", folder: str) -> "Plan":
        """All that either plan covers, if `more` continues this one."""
        advice = "use another folder (--out)"
        if more.seed != self.seed:
            raise InputError(
                f"{folder} holds a sweep with seed {self.seed}, not {more.seed}; {advice}"
            )
        samples = {setting: dict(counts) for setting, counts in self.samples.items()}
        for setting, alphabet in more.alphabets.items():
            if self.alphabets.get(setting) != alphabet:
                held = " and ".join(_described(*item) for item in self.alphabets.items())
                raise InputError(
                    f"{folder} holds a sweep with {held}, "
                    f"not {_described(setting, alphabet)}; {advice}"
                )
            for n, count in more.samples[setting].items():
                samples[setting][n] = max(count, samples[setting].get(n, 0))
        return self._replace(samples=samples)


def _described(setting: str, alphabet: Alphabet) -> str:
    text = f"alphabet {alphabet_text(alphabet)}"
    return text if setting == CUSTOM else f"setting {setting} ({text})"


def listed_states(text: str) -> list[int]:
    states: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:[-–]\s*(\d{1,4})\s*)?", item)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f"{text!r} is no list such as 8, 8,12 or 2-13")
        states += range(int(match[1]), int(match[2] or match[1]) + 1)
    return states


def checked_plan(
    settings: str | Iterable[str] | None,
    alphabet: AlphabetLike | None,
    states: int | str | Iterable[int],
    samples: int,
    seed: int,
) -> Plan:
    alphabets = _alphabets(settings, alphabet)
    states = listed_states(states) if isinstance(states, str) else states
    listed = islice(states, 10_000) if isinstance(states, Iterable) else [states]
    sizes = {whole_number(n, "the number of states in a sweep", 2, MOST_STATES) for n in listed}
    if not sizes or not alphabets:
        raise InputError("a sweep needs at least one setting and one number of states")
    for symbols in alphabets.values():
        if not any(rank for _, rank in symbols):
            raise InputError("a sweep's alphabet needs a symbol of rank 1 or more")
        checked_model(max(sizes), None, symbols, x=0).check_size()
    counts = dict.fromkeys(sorted(sizes), whole_number(samples, "samples", 1, MOST_SAMPLES))
    return Plan(
        whole_number(seed, "seed", 0, 2**64 - 1), alphabets, dict.fromkeys(alphabets, counts)
    )


def _alphabets(
    settings: str | Iterable[str] | None, alphabet: AlphabetLike | None
) -> dict[str, Alphabet]:
    if alphabet is not None:
        if settings is not None:
            raise InputError("give settings or an alphabet, not both")
        return {CUSTOM: as_alphabet(alphabet)}
    known = {name.lower(): name for name in SETTINGS}
    names = (
        ["A", "B"] if settings is None else [settings] if isinstance(settings, str) else settings
    )
    chosen = {}
    for name in names:
        if str(name).lower() not in known:
            raise InputError(f"a setting is one of {', '.join(SETTINGS)}, not {shown(name)}")
        chosen[known[name.lower()]] = SETTINGS[known[name.lower()]]
    return dict(sorted(chosen.items()))
