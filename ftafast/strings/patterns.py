"""Patterns in Python's syntax as automata, with a state for each place of a letter (Glushkov)."""

import re
from array import array
from typing import NamedTuple

from .._kernels.base import check_states
from .._kernels.diagram import Rules
from ..core.alphabets.letter_sets import Ranges
from ..core.alphabets.partition import cut_spans
from ..core.alphabets.symbols import START, ranks_of, sorted_symbols
from ..core.automaton import FTA
from ..errors import InputError, LimitError, ParseError
from ..runtime.checks import counted, shown
from ..runtime.limits import Memory, budget
from .characters import n_codes, parser
from .expressions import Either, Expression, InRow, OneOf, Repeat, Translator, too_deep

MOST_PLACES = 10**6
MOST_TRANSITIONS = 2 * 10**7
_NUMBERS_AT_ONCE = 1 << 16


def regex(
    pattern: "str | bytes | re.Pattern[str] | re.Pattern[bytes]",
    flags: int = 0,
    *,
    max_states: int | None = None,
    max_memory: Memory = None,
) -> FTA:
    """An automaton for the words that `re.fullmatch` matches.

    Parameters
    ----------
    pattern : str, bytes or compiled pattern
        In Python's syntax, without back-references, conditionals, look-around, word boundaries,
        possessive or atomic parts, and with anchors only at its ends.
    flags : int, default 0
        As for `re.compile`.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Over all characters, or for bytes over the numbers 0 to 255. It may be nondeterministic.

    Raises
    ------
    FTAError
        If the pattern is malformed, or has a construct that is not supported.
    LimitError
        If it nests over 100 deep, or expands to over a million letters or 20 million transitions.

    Examples
    --------
    >>> ftafast.strings.accepts(ftafast.strings.regex(r"\\d+(\\.\\d+)?"), "3.14")
    True
    """
    if isinstance(pattern, re.Pattern):
        if flags:
            raise InputError("a compiled pattern has its own flags, and takes no others")
        flags, pattern = pattern.flags, pattern.pattern
    if not isinstance(pattern, str | bytes) or not isinstance(flags, int):
        raise InputError(f"expected a pattern and flags, not {shown(pattern)} and {shown(flags)}")
    translator = Translator(isinstance(pattern, str))
    try:
        parsed = parser.parse(pattern, int(flags & ~re.DEBUG))
    except re.error as error:
        raise ParseError(error.msg, "<pattern>", error.lineno or 1, error.colno or 1) from None
    except (ValueError, OverflowError) as error:
        raise InputError(f"cannot read the pattern: {error}") from None
    except RecursionError:
        raise too_deep() from None
    expression = translator.row(parsed, int(parsed.state.flags), True, True, 0)
    if expression.size > MOST_PLACES:
        raise LimitError(
            f"the pattern expands to {counted(expression.size)} letters, and the limit is "
            f"{MOST_PLACES:,}"
        )
    return budget(max_states, max_memory).run(_automaton, expression, translator)


def _automaton(expression: Expression, translator: Translator) -> FTA:
    check_states(expression.size + 1)
    groups, parts = cut_spans([*translator.sets, [(0, n_codes(translator.is_text))]])
    symbols = [(Ranges.of(group, translator.is_text), 1) for group in groups]
    alphabet = sorted_symbols([*symbols, (START, 0)])
    place = {symbol: at for at, symbol in enumerate(alphabet)}
    rules = Rules(expression.size + 1, ranks_of(alphabet), array("i"))
    places = _Places(rules, [[place[symbols[at]] for at in own] for own in parts])
    whole = places.of(expression)
    places.link([0], whole.first)
    rules.extend(places.numbers + array("i", [place[START, 0], 0]))
    rules.extend_final(array("i", whole.last + [0] * whole.may_be_empty))
    return FTA._of(rules.to_diagram(), alphabet)


class _Ends(NamedTuple):
    """The places of an expression's first and last letters."""

    first: list[int]
    last: list[int]
    may_be_empty: bool


class _Places:
    """State 0 is the start. Each other is a place, and is entered by that place's letters."""

    def __init__(self, rules: Rules, symbols_of_set: list[list[int]]) -> None:
        self.rules, self.symbols_of_set = rules, symbols_of_set
        self.symbols_at: list[list[int]] = [[]]
        self.numbers = array("i")  # of transitions that `rules` is yet to get
        self.n_transitions = 0

    def link(self, sources: list[int], targets: list[int]) -> None:
        if not sources:
            return
        row = [n for target in targets for at in self.symbols_at[target] for n in (at, 0, target)]
        self.n_transitions += len(sources) * len(row) // 3
        if self.n_transitions > MOST_TRANSITIONS:
            raise LimitError(f"the pattern needs over {MOST_TRANSITIONS:,} transitions, the limit")
        for source in sources:
            row[1::3] = [source] * (len(row) // 3)
            self.numbers.extend(row)
            if len(self.numbers) > _NUMBERS_AT_ONCE:
                self.rules.extend(self.numbers)
                del self.numbers[:]

    def of(self, expression: Expression) -> _Ends:
        if isinstance(expression, OneOf):
            self.symbols_at.append(self.symbols_of_set[expression.letters])
            return _Ends([len(self.symbols_at) - 1], [len(self.symbols_at) - 1], False)
        if isinstance(expression, Repeat):
            return self._repeat(expression)
        first: list[int] = []
        last: list[int] = []
        may_be_empty = isinstance(expression, InRow)
        for ends in map(self.of, expression.items):
            if isinstance(expression, Either):
                first += ends.first
                last += ends.last
                may_be_empty |= ends.may_be_empty
                continue
            self.link(last if ends.first else [], ends.first)
            first += ends.first if may_be_empty else []
            last = last if ends.may_be_empty else []
            last += ends.last
            may_be_empty &= ends.may_be_empty
        return _Ends(first, last, may_be_empty)

    def _repeat(self, repeat: Repeat) -> _Ends:
        """Write a repeat out. Each copy leads only to the next: empty ones may as well be last."""
        copy = self.of(repeat.item)
        first, least = copy.first, 0 if copy.may_be_empty else repeat.least
        n_copies = repeat.size // max(1, repeat.item.size)
        last = list(copy.last) if least <= 1 else []
        for count in range(2, n_copies + 1):
            before, copy = copy, self.of(repeat.item)
            self.link(before.last, copy.first)
            last += copy.last if count >= least else []
        if repeat.most is None:
            self.link(copy.last, copy.first)
        return _Ends(first, last, least == 0)
