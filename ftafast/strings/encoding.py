"""Words as arrays of symbols."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.alphabet import Alphabet
from ..core.letter_sets import Letter
from ..core.lookup import index_of
from ..errors import InputError
from ..runtime.checks import shown

WordLike = Sequence[Letter] | NDArray[Any]
Word = tuple[Letter, ...]

LETTERS_AT_ONCE = 1 << 18
_MOST_CODES_IN_A_TABLE = 0x110000


def check_word(kind: type) -> None:
    if not issubclass(kind, Sequence | np.ndarray):
        raise InputError(f"a word is a str, bytes or a sequence, not of type {kind.__name__}")


def listed(words: Any) -> Any:
    """A list of words, or an array with one in each row."""
    if isinstance(words, np.ndarray) and words.ndim == 2 and words.dtype.kind in "iu":
        return words
    if isinstance(words, str | bytes) or not isinstance(words, Iterable):
        raise InputError(f"words must be a list or another collection, not {shown(words)}")
    words = words if isinstance(words, list) else list(words)
    for kind in set(map(type, words)):
        check_word(kind)
    return words


def batches(words: Any) -> Iterator[slice]:
    """Of words with about LETTERS_AT_ONCE letters in all."""
    first = 0
    while first < len(words):
        ahead = words[first : first + LETTERS_AT_ONCE // 16]
        ends = np.cumsum(np.fromiter(map(len, ahead), np.int64, len(ahead)))
        count = max(1, int(np.searchsorted(ends, LETTERS_AT_ONCE)))
        yield slice(first, first + count)
        first += count


def encoded(words: Any, alphabet: Alphabet) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The symbols of all words in a row, with -1 for an unknown letter, and the words' lengths."""
    index = index_of(alphabet)
    if isinstance(words, np.ndarray):
        return _looked_up(words.ravel(), index, int), np.full(len(words), words.shape[1], np.int64)
    lengths, kinds = np.fromiter(map(len, words), np.int64, len(words)), set(map(type, words))
    if kinds == {str}:
        codes = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<u4")
        return _looked_up(codes, index, chr), lengths
    if kinds == {bytes}:
        return _looked_up(np.frombuffer(b"".join(words), np.uint8), index, int), lengths
    try:
        found = map(index.__getitem__, chain.from_iterable(words))
        return np.fromiter(found, np.int32, int(lengths.sum())), lengths
    except TypeError as error:
        raise InputError(f"a letter is a string or a whole number: {error}") from None


def _looked_up(codes: NDArray[Any], index: dict[Any, int], letter: Any) -> NDArray[np.int32]:
    """Each distinct code is looked up once."""
    highest = int(codes.max(initial=0))
    if highest > min(_MOST_CODES_IN_A_TABLE, 256 + 64 * len(codes)) or codes.min(initial=0) < 0:
        distinct, places = np.unique(codes, return_inverse=True)
        return np.array([index[letter(code)] for code in distinct.tolist()], np.int32).take(places)
    table = np.zeros(highest + 1, np.int32)
    table[codes] = 1
    (distinct,) = table.nonzero()
    table[distinct] = [index[letter(code)] for code in distinct.tolist()]
    symbols: NDArray[np.int32] = table[codes]
    return symbols
