"""Words into and out of string automata."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernels.language import accept_words
from ..algorithms import questions
from ..core.alphabet import Alphabet, Name
from ..core.automaton import FTA
from ..core.listing import State
from ..core.tree import Tree
from ..errors import InputError
from ..runtime.checks import shown
from ..runtime.limits import Memory, budget
from .graphs import Numbers, graph_of, leaf_and_letters

WordLike = Sequence[Name] | NDArray[Any]
Word = tuple[Name, ...]

_MOST_CODES_IN_A_TABLE = 0x110000


def accepts(a: FTA, word: WordLike, *, max_memory: Memory = None) -> bool:
    """Whether a word is in the language.

    Parameters
    ----------
    a : FTA
        A string automaton.
    word : str, bytes or sequence
        A str is a word of characters, and bytes one of numbers. A number that is no letter stands
        for the letter with its digits, as files spell it, and the other way round.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    bool
        False also for a word with an unknown letter.

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.accepts(ab, "ab"), strings.accepts(ab, ["a"])
    (True, False)
    """
    return bool(accepts_many(a, [word], max_memory=max_memory)[0])


def accepts_many(
    a: FTA, words: Iterable[WordLike], *, max_memory: Memory = None
) -> NDArray[np.bool_]:
    """`accepts` for many words. Each step between two sets of states is computed once for all.

    Parameters
    ----------
    a : FTA
        A string automaton.
    words : iterable or array
        Of words, or an array of whole numbers with a word in each row.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    numpy.ndarray
        A Boolean for each word.

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.accepts_many(ab, ["ab", "ba", ""]).tolist()
    [True, False, False]
    """
    leaf, _ = leaf_and_letters(a)
    symbols, lengths = _encoded(words, _symbols_by_letter(a.alphabet))
    answers = np.zeros(len(lengths), np.bool_)
    limits = budget(max_memory=max_memory)
    if leaf is not None:
        limits.run(accept_words, a._diagram, leaf, symbols, lengths, answers)
    return answers


@lru_cache(maxsize=8)
def _symbols_by_letter(alphabet: Alphabet) -> dict[Any, int]:
    own = {name: symbol for symbol, (name, rank) in enumerate(alphabet) if rank}
    digits = {str(name): symbol for name, symbol in own.items()}
    numbers = {
        int(text): symbol
        for text, symbol in digits.items()
        if text.isdecimal() and len(text) < 20 and str(int(text)) == text
    }
    return {**digits, **numbers, **own}


def _encoded(words: Any, symbols: dict[Any, int]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The symbols of all words in a row, with -1 for an unknown letter, and the words' lengths."""
    if isinstance(words, np.ndarray) and words.ndim == 2 and words.dtype.kind in "iu":
        return _looked_up(words.ravel(), symbols), np.full(len(words), words.shape[1], np.int64)
    if isinstance(words, str | bytes) or not isinstance(words, Iterable):
        raise InputError(f"words must be a list or another collection, not {shown(words)}")
    words = list(words)
    kinds = set(map(type, words))
    for kind in kinds:
        if not issubclass(kind, Sequence | np.ndarray):
            raise InputError(f"a word is a str, bytes or a sequence, not of type {kind.__name__}")
    lengths = np.fromiter(map(len, words), np.int64, len(words))
    if kinds == {str}:
        codes = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<u4")
        single = {
            ord(name): at for name, at in symbols.items() if type(name) is str and len(name) == 1
        }
        return _looked_up(codes, single), lengths
    if kinds == {bytes}:
        return _looked_up(np.frombuffer(b"".join(words), np.uint8), symbols), lengths
    try:
        found = map(symbols.get, chain.from_iterable(words), repeat(-1))
        return np.fromiter(found, np.int32, int(lengths.sum())), lengths
    except TypeError as error:
        raise InputError(f"a letter is a string or a whole number: {error}") from None


def _looked_up(codes: Numbers, symbols: dict[Any, int]) -> NDArray[np.int32]:
    highest = int(codes.max(initial=0))
    if highest > _MOST_CODES_IN_A_TABLE or codes.min(initial=0) < 0:
        return np.fromiter(map(symbols.get, codes.tolist(), repeat(-1)), np.int32, len(codes))
    table = np.full(highest + 1, -1, np.int32)
    for code, symbol in symbols.items():
        if type(code) is int and 0 <= code <= highest:
            table[code] = symbol
    return table[codes]


def witness(a: FTA, *, state: State = ..., max_memory: Memory = None) -> Word | None:
    """A shortest accepted word, or a shortest word for one state.

    Parameters
    ----------
    a : FTA
        A string automaton.
    state : state, optional
        The state that the word is to reach. By default any final one.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    tuple or None
        Its letters, or None if there is no such word. The empty word is ().

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> "".join(strings.witness(ab))
    'ab'
    """
    leaf_and_letters(a)
    return _word(questions.witness(a, state=state, max_memory=max_memory))


def counterexample(
    a: FTA, b: FTA, *, max_states: int | None = None, max_memory: Memory = None
) -> Word | None:
    """A word that `a` accepts and `b` does not.

    Parameters
    ----------
    a, b : FTA
        String automata. Their letters and their leaf symbols may differ.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    tuple or None
        Its letters, or None if there is no such word. It need not be a shortest one.

    Raises
    ------
    FTAError
        If an automaton is not on strings.
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> from ftafast import strings
    >>> ab = strings.automaton([(0, "a", 1), (1, "b", 2)], initial=[0], final=[2])
    >>> strings.counterexample(strings.star(ab), ab)
    ()
    """
    (own, _), (other, _) = leaf_and_letters(a), leaf_and_letters(b)
    if own is not None and other is not None and a.alphabet[own] != b.alphabet[other]:
        b = graph_of(b, max_memory)._replace(leaf=a.alphabet[own][0]).automaton(None, max_memory)
    return _word(questions.counterexample(a, b, max_states=max_states, max_memory=max_memory))


def _word(tree: Tree | None) -> Word | None:
    return None if tree is None else tuple(name for name, _ in tree._subtrees[1:])
