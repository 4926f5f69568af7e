"""Brings automata to alphabets whose symbols are equal or share no letter."""

from array import array
from collections.abc import Sequence
from itertools import islice
from typing import Literal, NamedTuple, TypeVar

from ...errors import InputError
from ..automaton import FTA
from .copying import copied
from .letter_sets import is_set, letters_of, size_of
from .lookup import by_identity, index_of
from .partition import Partition, joint_partition
from .symbols import Alphabet, merged, numbers_in, ranks_of, sorted_symbols

MOST_LETTERS_SPELLED_OUT = 4096

Same = TypeVar("Same", bound=FTA)


class Joint(NamedTuple):
    """An alphabet, and where two others have its symbols, or -1."""

    alphabet: Alphabet
    ranks: "array[int]"
    in_first: "array[int]"
    in_second: "array[int]"


def _over(alphabet: Alphabet, first: Alphabet, second: Alphabet) -> Joint:
    return Joint(
        alphabet, ranks_of(alphabet), numbers_in(first, alphabet), numbers_in(second, alphabet)
    )


@by_identity
def joint(first: Alphabet, second: Alphabet) -> Joint:
    return _over(merged(first, second), first, second)


@by_identity
def over_first(first: Alphabet, second: Alphabet) -> Joint:
    return _over(first, first, second)


def may_overlap(alphabets: Sequence[Alphabet]) -> bool:
    indexes = [index_of(alphabet) for alphabet in alphabets]
    return any(index.has_sets for index in indexes) or (
        any(index.has_numbers for index in indexes) and any(index.has_digits for index in indexes)
    )


@by_identity
def cut_by(first: Alphabet, second: Alphabet, only_plain_matter: bool) -> Partition | None:
    """The parts into which two alphabets cut each other; None if they need no cutting."""
    if first == second or not may_overlap([first, second]):
        return None
    cut = joint_partition([first, second], only_plain_matter)
    unchanged = [[symbol] for symbol in first + second]
    return None if [[cut.alphabet[at] for at in own] for own in cut.parts] == unchanged else cut


def aligned(
    a: FTA, b: FTA, within: Literal["both", "first", "either"] = "either"
) -> tuple[FTA, FTA]:
    """Cut each one's sets of letters by the other's. Call it within a budget.

    The caller's result lies `within` the words of both, of the first, or of either. If those are
    words of plain numbers, then the other's formulas matter only on these.
    """
    is_plain = within == "both" or (within == "first" and not index_of(a.alphabet).formulas)
    cut = cut_by(a.alphabet, b.alphabet, is_plain)
    if cut is None:
        return a, b
    count = len(a.alphabet)
    first = in_parts(a, cut.alphabet, cut.parts[:count])
    return first, in_parts(b, cut.alphabet, cut.parts[count:])


def all_aligned(automata: Sequence[FTA]) -> list[FTA]:
    """`aligned` for any number, and for a result that lies within all of them."""
    alphabets = [each.alphabet for each in automata]
    if not may_overlap(alphabets):
        return list(automata)
    alphabet, parts = joint_partition(alphabets, only_plain_matter=True)
    rest = iter(parts)
    return [in_parts(a, alphabet, list(islice(rest, len(a.alphabet)))) for a in automata]


def in_parts(a: Same, alphabet: Alphabet, parts: Sequence[Sequence[int]]) -> Same:
    """Replace each symbol by its parts, which are places in `alphabet`."""
    used = sorted({place for own in parts for place in own})
    own = tuple(alphabet[place] for place in used)
    if own == a.alphabet:
        return a
    number = {place: at for at, place in enumerate(used)}
    cut = Partition(own, [[number[place] for place in places] for places in parts])
    return a._of(copied([a._diagram], cut), own, a.states, trim=a._trim)


def spelled_out(a: Same, needed_for: str) -> Same:
    """Give each letter of each set a symbol of its own. Call it within a budget."""
    if not index_of(a.alphabet).has_sets:
        return a
    count = sum(size_of(name) for name, _ in a.alphabet if is_set(name))
    if count > MOST_LETTERS_SPELLED_OUT:
        raise InputError(
            f"{needed_for} cannot hold sets of letters, and these have {count:,} letters, "
            f"over the {MOST_LETTERS_SPELLED_OUT:,} to spell out; Mata's format (.mata) holds them"
        )
    own = [[(letter, rank) for letter in letters_of(name)] for name, rank in a.alphabet]
    alphabet = sorted_symbols(symbol for symbols in own for symbol in symbols)
    place = index_of(alphabet).places
    return in_parts(a, alphabet, [[place[symbol] for symbol in symbols] for symbols in own])
