"""String automata, for those who think in letters and words.

Each is an ordinary `FTA`, so every function of `ftafast` applies to it. A letter is a string or a
whole number, and a transition may carry a set of letters. A word is a str, bytes, or any sequence
of letters.
"""

from .building import automaton, from_arrays, from_words
from .conversion import ClassTable, Table, from_automata_lib, table, to_automata_lib
from .enumeration import count_words, random_word, words
from .matching import accepts, accepts_many, counterexample, witness
from .patterns import regex
from .relabelling import relabel
from .splicing import concatenate, reverse, star

__all__ = [
    "ClassTable",
    "Table",
    "accepts",
    "accepts_many",
    "automaton",
    "concatenate",
    "count_words",
    "counterexample",
    "from_arrays",
    "from_automata_lib",
    "from_words",
    "random_word",
    "regex",
    "relabel",
    "reverse",
    "star",
    "table",
    "to_automata_lib",
    "witness",
    "words",
]
