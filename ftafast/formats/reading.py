"""What the readers share: one automaton as far as it is read, and the way from there to an FTA."""

import re
from array import array
from collections.abc import Container, Sequence
from itertools import count
from typing import NamedTuple

from ..algorithms.rewiring import relabelled
from ..core.alphabets.symbols import Name, numbers_in, ranks_of, sorted_symbols
from ..core.automaton import FTA
from ..core.listing import State, compact
from ..runtime.checks import MAX_RANK, MAX_STATES
from ._scanning import Collector, Kind, Role, ScanError, Source, Syntax, Tokens

# Other tools want names for states. In an automaton of this name, q0, q1, ... are whole numbers.
NUMBERED = "numbered_states"
IS_NUMBERED_STATE = re.compile(r"q(?:0|-?[1-9][0-9]{0,99})").fullmatch
NAMELESS = "\0"  # the state of a nested term
WEIGHTS_ARE_DROPPED = "weights are dropped, and every rule is kept"
_WHOLE_LINES = Syntax("", "", "", 0)

Declared = set[tuple[str, int]]


class Ambiguity(ScanError):
    """A file is of this format, but has two readings. So no other format is tried."""


class Wishes(NamedTuple):
    """What a caller says about how to read a file."""

    min_weight: float | None = None
    dialect: str | None = None
    encoding: str | None = None


def take(tokens: Tokens, kind: Kind, expected: str) -> str:
    if tokens.kind != kind:
        tokens.refuse(expected)
    text = tokens.text
    tokens.next()
    return text


def skip(tokens: Tokens, kind: Kind) -> bool:
    found = tokens.kind == kind
    if found:
        tokens.next()
    return found


def skip_line_ends(tokens: Tokens) -> Kind:
    while skip(tokens, Kind.LINE_END):
        pass
    return tokens.kind


def read_declaration(tokens: Tokens, declared: Declared, *, needs_rank: bool = True) -> None:
    """name:rank. A name without a rank declares nothing."""
    name = take(tokens, Kind.NAME, "a symbol")
    if skip(tokens, Kind.COLON):
        digits = tokens.text
        if not (tokens.kind == Kind.NAME and digits.isdecimal()):
            tokens.refuse(f"the rank of {name[:60]!r}")
        if len(digits) > 20 or int(digits) > MAX_RANK:
            raise ScanError(f"a rank above {MAX_RANK:,}, which is the limit", tokens.start)
        declared.add((name, int(digits)))
        tokens.next()
    elif needs_rank:
        tokens.refuse(f"':' and the rank of {name[:60]!r}")
    skip(tokens, Kind.COMMA)


def without_tokens(text: bytes) -> "Reading":
    """An empty Reading, for a reader that splits the text itself."""
    return Reading(Tokens(text, _WHOLE_LINES, starts=False))


class Reading:
    """One automaton of a file."""

    def __init__(
        self,
        tokens: Tokens,
        declared_symbols: Declared | None = None,
        min_weight: float | None = None,
    ) -> None:
        self.tokens = tokens
        self.start = tokens.start
        self.collected = Collector(tokens, MAX_STATES, MAX_RANK)
        self.collected.min_weight = -1 if min_weight is None else min_weight
        self.name = ""
        self.declared_symbols = set() if declared_symbols is None else declared_symbols
        self.declares_ranks = True  # which may then be wrong
        self.symbol_names: dict[str, Name] = {}  # where they are not as written
        self.state_names: dict[str, str] = {}
        self.warnings: dict[str, tuple[str, int]] = {}  # by kind: what, and where
        self._no_symbols: set[int] = set()
        self.on_strings = False  # so that its leaves only name the initial states
        self.spare_states: Container[str] = ()  # which a writer adds, and no transition need have
        self.spread: dict[str, list[str]] = {}  # letters that stand for several

    def make_epsilon(self, sources: dict[int, int]) -> None:
        """The rules of these symbols become epsilon rules, each from a state or a Source."""
        if sources:
            symbols = range(len(self.collected.symbols()))
            self.collected.make_epsilon(
                array("i", [sources.get(symbol, Source.NO_SOURCE) for symbol in symbols])
            )
            self._no_symbols.update(sources)

    def warn(self, cause: str, at: int, kind: str = "") -> None:
        """Of what changes no answer, or of a slip that the file's own tool reads in the same way.

        Each kind is warned of only at its first place.
        """
        self.warnings.setdefault(kind or cause, (cause, at))

    def end_declarations(self) -> None:
        self.collected.n_declared = len(self.collected.states)

    def declares_all(self) -> bool:
        used = {(name, rank) for name, rank, _, _ in self.collected.symbols()}
        return used <= self.declared_symbols and self.collected.n_declared == len(
            self.collected.states
        )

    def automaton(self) -> FTA:
        names = self.collected.states.to_list()
        if self.tokens.syntax is not _WHOLE_LINES:
            self._refuse_cut_state(names)
        if self.collected.min_weight < 0:
            self._warn_of_lone_states(names)
            if self.collected.weight_at >= 0:
                self.warn(WEIGHTS_ARE_DROPPED, self.collected.weight_at)
        uses = [
            (self.symbol_names.get(name, name), rank)
            for name, rank, _, _ in self.collected.symbols()
        ]
        used = {use for symbol, use in enumerate(uses) if symbol not in self._no_symbols}
        # A name that is used, but never with a declared rank, was declared wrongly.
        declared = {
            (self.symbol_names.get(name, name), rank) for name, rank in self.declared_symbols
        }
        wrong = {name for name, _ in used} - {name for name, _ in used & declared}
        if self.declares_ranks:
            declared = {each for each in declared if each[0] not in wrong}
        alphabet = sorted_symbols(used | declared)
        diagram = self.collected.rules.to_diagram(numbers_in(alphabet, uses), ranks_of(alphabet))
        automaton = FTA._of(diagram, alphabet, self._states(names))
        return relabelled(automaton, dict(self.spread)) if self.spread else automaton

    def _warn_of_lone_states(self, names: list[str]) -> None:
        """A stray line or a misspelt name would otherwise change the language in silence."""
        for state, is_final in self.collected.lone_states(self.on_strings):
            if names[state] not in self.spare_states:
                role = "final" if is_final else "initial"
                cause = f"no transition mentions the {role} state {names[state][:60]!r}"
                self.warn(cause, self.collected.place_of(state))
                return

    def _states(self, names: list[str]) -> Sequence[State]:
        if self.state_names:
            names = [self.state_names.get(name, name) for name in names]
        if NAMELESS in names:
            taken = set(names)
            fresh = (name for number in count(1) if (name := f"_{number}") not in taken)
            names = [next(fresh) if name == NAMELESS else name for name in names]
        if self.name != NUMBERED:
            return tuple(names)
        if names == list(map("q{}".format, range(len(names)))):
            return range(len(names))
        return compact([int(name[1:]) if IS_NUMBERED_STATE(name) else name for name in names])

    def _refuse_cut_state(self, names: list[str]) -> None:
        """The formats have no end mark, but a cut within the last name leaves a trace."""
        state = len(names) - 1
        if state != self.collected.n_declared or self.collected.role_of(state) & Role.DECLARED:
            return
        last, at = names[-1], self.collected.place_of(state)
        if at + len(last.encode()) == len(self.tokens.data) and any(
            name.startswith(last) for name in names[:-1]
        ):
            raise ScanError(
                f"the file ends in {last[:60]!r}, the start of a declared state; is it cut off?",
                at,
            )
