"""Shrinking automata without determinizing them."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcmp, memset

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, NONE, STEP, STREAM, VISIT, Borrowed, Keys, Lists, Pair, Set, SetList,
    SetPool, State, Union, Vec, add_bits, add_set, append, as_array, bit, dequeue, enqueue,
    first_with_key, from_array, import_budget, listed_set, low_bits, lowest_bit, lowest_priority,
    n_sets, pace, packed, pair, set_at, sort_unique, spend,
)
from ftafast._kernels.diagram cimport (
    Builder, Diagram, Edges, Links, Rules, edge_at, first_in_class, layer_at, project, steps_from,
)
from ftafast._kernels.images cimport Stepper, Steps, values_of

from array import array

from ftafast._kernels.base import in_units, memory_short_of
from ftafast._kernels.diagram import Transitions, count_listed
from ftafast.errors import LimitError

import_budget()

include "preorder.pyx"  # A relation on states, as bit rows
include "levels.pyx"  # An order in which fixpoints come soon
include "simulation.pyx"  # The largest downward simulation
include "translations.pyx"  # Automata as lists, and the upward simulation as a downward one
include "pairwise.pyx"  # The same in little memory
include "pruning.pyx"  # Quotients, and transitions that others make needless
include "residual.pyx"  # The residual automaton of a canonical one
