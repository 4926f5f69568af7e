"""The image of subsets under a symbol: the targets of the transitions with children in them."""

cimport cython
from libc.stdint cimport (
    INT32_MAX, INT64_MAX, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t,
)
from libc.string cimport memcpy, memset

from ftafast._kernels.base cimport (
    HOP, LOOKUP, MERGE, NONE, SETUP, STEP, STREAM, TABULATE, VISIT, WIDE_IMAGE, Chunk, Keys, Lists,
    Operands, Pair, Set, Symbol, Union, Vec, add_bits, add_set, append, bit, count_bits, empty,
    find_key, follow, from_array, import_budget, low_bits, lowest_bit, n_subsets, pace, packed,
    pair, refuse_size, spend, transpose,
)
from ftafast._kernels.diagram cimport (
    Cell, Diagram, Edges, Layer, cell_width, edge_at, edges_between, edges_from, first_in_class,
    layer_for, leaves_of, n_groups, write_cell,
)

import os

from ftafast._kernels.diagram import Transitions
from ftafast.errors import InputError

import_budget()

include "simd.pyx"  # Many masks at once, in vectors
include "seen.pyx"  # The masks found so far
include "mask_automaton.pyx"  # An automaton as matrices of masks
include "branching.pyx"  # Symbols of any rank on up to 32 states, in tables
include "table_rows.pyx"  # Images as the cells of a table
include "relation.pyx"  # Sets of any size
include "inverted_index.pyx"  # Which sets meet a given one
include "stepper.pyx"  # A Diagram's relations, and room to apply them
include "arguments.pyx"  # The subsets worth trying at each of their positions
include "slices.pyx"  # Unrelated tuples of masks, a bit for each
