"""String automata, with each set of letter classes in a mask."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memmove, memset

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, PACE, SETUP, SORT, STEP, STREAM, VISIT, Antichain, Borrowed,
    Chunk, Keys, Pair, SetList, Slot, State, Symbol, Union, Vec, add_bits, as_array, bit,
    count_bits, dequeue, double_slots, empty, enqueue, find_key, first_with, first_with_key,
    from_array, has_repeated_key, hash_bits, high_of, import_budget, invariant, low_bits, low_of,
    lowest_bit, pace, packed, pair, prefetch, refuse_size, report_states, scramble, sort_unique,
    spend, work_done,
)
from ftafast._kernels.diagram cimport (
    LISTED, UNFILLED_TABLE, Builder, Diagram, Edges, Layer, Links, Rules, cell_at, class_of,
    edge_at, edges_between, edges_from, head_after, layer_for, start_of, write_cell,
)
from ftafast._kernels.images cimport Holders, simd_level, tuned

from array import array

import_budget()

include "moves.pyx"  # The form that these kernels work on
include "moves_input.pyx"  # From a Diagram
include "sparse_subsets.pyx"  # The subset construction
include "bit_steps.pyx"  # The successors of a dense subset
include "dense_subsets.pyx"  # The subset construction on those
include "hopcroft.pyx"  # Minimization
include "product.pyx"  # Intersection
include "subtraction.pyx"  # Difference
include "antichains.pyx"  # Inclusion
include "moves_output.pyx"  # Back to a Diagram, or on to a table
include "word_lists.pyx"  # From a list of words to its automaton
