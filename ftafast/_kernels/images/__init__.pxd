cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memset

from ftafast._kernels.base cimport (
    NONE, Chunk, Keys, Lists, Pair, Set, State, Symbol, Union, Vec, bit, find_key, lowest_bit,
    n_subsets, transpose_side_by_side,
)
from ftafast._kernels.diagram cimport Diagram, read_cell

include "simd.pxd"
include "mask_rows.pxd"  # One mask at a time
include "seen.pxd"
include "mask_automaton.pxd"
include "branching.pxd"
include "table_rows.pxd"
include "relation.pxd"
include "inverted_index.pxd"
include "stepper.pxd"
include "arguments.pxd"
include "slices.pxd"
