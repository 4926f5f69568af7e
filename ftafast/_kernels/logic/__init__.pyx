"""Deterministic automata on binary trees whose letters are vectors of bits.

An automaton reads the infinite binary tree, in which all but finitely many letters are zero. Its
state 0 is that of a subtree with no other letters. Bit i of a letter belongs to variable i.

Each state has a *class* as a left child and one as a right child (Chase), and the table has a
*cell* for each pair of classes. A cell is a decision diagram from the letter to a state. At most
one state is a *sink*, which no context leaves. The cells that give only the sink are not stored.

A Boolean variable has no bit in the letters. A state's *acceptance* is a decision diagram from
those variables to 0 or 1.

A construction fills a `Draft` with its reachable states, and `minimized` makes that an `Automaton`.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, SETUP, STEP, STREAM, Antichain, Borrowed, Keys, Lists, Pair,
    Set, SetList, SetPool, State, Union, Vec, add_bits, add_set, append, as_array, bit, cardinality,
    dequeue, empty, enqueue, find_key, from_array, hash_bits, high_of, import_budget,
    intern_key, listed_set, low_of, lowest_bit, lowest_priority, n_sets, pace, packed, refuse_size,
    report_states, scramble, set_at, slot_of, sort_unique, spend, work_done,
)

from array import array

import_budget()

include "forests.pyx"  # Decision diagrams
include "automaton.pyx"
include "minimization.pyx"
include "conditions.pyx"  # Automata that look at each letter alone
include "product.pyx"
include "images.pyx"  # Diagrams that give subsets
include "simulation.pyx"
include "projection.pyx"  # The subset construction
include "reordering.pyx"
include "examples.pyx"  # A smallest tree
