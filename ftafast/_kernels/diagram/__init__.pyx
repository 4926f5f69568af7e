"""How an automaton is stored."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from ftafast._kernels.base cimport (
    CHECKING, HOP, LOOKUP, NONE, PACE, SETUP, STEP, STREAM, VISIT, Borrowed, Group, Keys, Lists,
    Node, Operands, Pair, State, Symbol, Vec, Vertex, append, as_array, bit, first_with, from_array,
    has_repeated_key, hash_bits, import_budget, invariant, lowest_bit, pace, packed, pair, prefetch,
    refuse_size, report, sort_unique, spend,
)

from array import array

from ftafast._kernels.base import memory_short_of
from ftafast.errors import FTAError, LimitError

import_budget()

include "product_form.pyx"  # The Diagram itself
include "builder.pyx"  # Writing one
include "links.pyx"  # The ways back through one
include "projection.pyx"  # Dropping and merging vertices
include "epsilon.pyx"  # Removing epsilon rules from a list of transitions
include "symbol_classes.pyx"  # Symbols with the same transitions
include "tries.pyx"  # From a list of transitions
include "transitions.pyx"  # To a list of transitions
include "numbering.pyx"  # Reachability, and the canonical numbering
include "trimming.pyx"  # The useful states
include "stepping.pyx"  # Looking up targets
