"""What the readers share: declarations of symbols, and the way from a read file to an automaton."""

import re
from collections.abc import Sequence

from ..core.alphabet import Alphabet, Symbol, numbers_in, ranks_of
from ..core.automaton import FTA
from ..core.listing import State, compact
from ..runtime.checks import MAX_RANK, MAX_STATES
from ._scanning import Dialect, Kind, Reader, ScanError, Tokens

# Other tools want names for states. In an automaton of this name, q0, q1, ... are whole numbers.
NUMBERED = "numbered_states"
IS_NUMBERED_STATE = re.compile(r"q(?:0|-?[1-9][0-9]{0,99})").fullmatch


class Reading:
    """One file, as far as it is read."""

    def __init__(self, text: bytes, dialect: Dialect) -> None:
        self.tokens = Tokens(text, dialect)
        self.reader = Reader(self.tokens, MAX_STATES, MAX_RANK)
        self.name = ""
        self.declared_symbols: set[Symbol] = set()
        self.n_declared_states = 0

    def take(self, kind: Kind, expected: str) -> str:
        if self.tokens.kind != kind:
            self.tokens.refuse(expected)
        text = self.tokens.text
        self.tokens.next()
        return text

    def skip(self, kind: Kind) -> bool:
        found = self.tokens.kind == kind
        if found:
            self.tokens.next()
        return found

    def read_symbol(self) -> None:
        """name:rank. A name without a rank declares nothing."""
        name = self.take(Kind.NAME, "a symbol")
        if self.skip(Kind.COLON):
            at = self.tokens.start
            if not (self.tokens.kind == Kind.NAME and self.tokens.text.isdecimal()):
                self.tokens.refuse(f"the rank of {name[:60]!r}")
            digits = self.take(Kind.NAME, "a rank")
            if len(digits) > 20 or int(digits) > MAX_RANK:
                raise ScanError(f"a rank above {MAX_RANK:,}, which is the limit", at)
            self.declared_symbols.add((name, int(digits)))
        elif self.tokens.dialect != Dialect.VTF:
            self.tokens.refuse(f"':' and the rank of {name[:60]!r}")
        self.skip(Kind.COMMA)

    def automaton(self) -> FTA:
        names = self.reader.states.to_list()
        uses = self.reader.symbols()
        self._refuse_cut_state(names)
        self._refuse_epsilon(names, uses)
        used = [(name, rank) for name, rank, _ in uses]
        alphabet = self._alphabet(set(used))
        diagram = self.reader.rules.to_diagram(numbers_in(alphabet, used), ranks_of(alphabet))
        return FTA._of(diagram, alphabet, self._states(names))

    def _alphabet(self, used: set[Symbol]) -> Alphabet:
        """A name that is used, but never with a declared rank, was declared wrongly."""
        wrong = {name for name, _ in used} - {name for name, _ in used & self.declared_symbols}
        return tuple(
            sorted(used | {each for each in self.declared_symbols if each[0] not in wrong})
        )

    def _states(self, names: list[str]) -> Sequence[State]:
        if self.name != NUMBERED:
            return tuple(names)
        return compact([int(name[1:]) if IS_NUMBERED_STATE(name) else name for name in names])

    def _refuse_cut_state(self, names: list[str]) -> None:
        """The formats have no end mark, but a cut within the last name leaves a trace."""
        if len(names) != self.n_declared_states + 1:
            return
        last, at = names[-1], self.reader.new_state_at
        if at + len(last.encode()) == len(self.tokens.data) and any(
            name.startswith(last) for name in names[:-1]
        ):
            raise ScanError(
                f"the file ends in {last[:60]!r}, the start of a declared state; is it cut off?",
                at,
            )

    def _refuse_epsilon(self, names: list[str], uses: list[tuple[str, int, int]]) -> None:
        """`p -> q` between states would otherwise pass for a leaf symbol p."""
        declared = {name for name, _ in self.declared_symbols}
        leaves = {name: at for name, rank, at in uses if rank == 0 and name not in declared}
        if self.tokens.dialect == Dialect.VTF or not leaves:
            return
        for name in names[: self.n_declared_states]:
            if name in leaves:
                raise ScanError(
                    f"{name[:60]!r} is a state, and epsilon transitions are not supported; if it "
                    "is a leaf symbol too, declare it under Ops",
                    leaves[name],
                )
