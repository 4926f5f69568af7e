"""String automata, for those who think in letters and words.

Each is an ordinary `FTA`, so every function of `ftafast` applies to it. A letter is a string or a
whole number. A word is a str, bytes, or any sequence of letters.
"""

from .building import automaton, concatenate, from_arrays, reverse, star
from .conversion import Table, from_automata_lib, table, to_automata_lib
from .words import accepts, accepts_many, counterexample, witness

__all__ = [
    "Table",
    "accepts",
    "accepts_many",
    "automaton",
    "concatenate",
    "counterexample",
    "from_arrays",
    "from_automata_lib",
    "reverse",
    "star",
    "table",
    "to_automata_lib",
    "witness",
]
