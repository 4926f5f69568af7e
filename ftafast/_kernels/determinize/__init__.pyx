"""Subset constructions."""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport (
    INT64_MAX, UINT32_MAX, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t,
)
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport sort as sort_range

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, SETUP, STEP, STREAM, TABULATE, VISIT, WIDE_IMAGE, Chunk,
    Group, Keys, Lists, Operands, Pair, Set, SetList, SetPool, Symbol, Vec, add_bits, add_set,
    any_flagged, append, bit, count_bits, find_key, from_array, import_budget, least, low_bits,
    lowest_bit, n_sets, n_subsets, pace, pair, prefetch, report, report_states, set_at, sort_unique,
    spend, work_done,
)
from ftafast._kernels.diagram cimport (
    LISTED, UNFILLED_TABLE, Builder, Diagram, Edges, Layer, Storage, cell_at, cell_width, edge_at,
    edges_from, layer_at, n_groups, n_nodes, write_cell,
)
from ftafast._kernels.images cimport (
    LANES, SLICED_SETS, SLICE_LIMBS, CellWriter, Fixed, FoundSubsets, Holders, Imager,
    MaskAutomaton, MaskRow, Seen, Slice, Stepper, Steps, argument_of, block_cells, fill_masks, fix,
    image, join, load_row, masks_of, row_image, row_stride, simd_level, single_row, sliced,
    state_of, tuned, unions_among, values_of,
)
from ftafast._kernels.minimize cimport Signatures, signature_of, tells_all_apart
from ftafast._kernels.search cimport Saturation

import_budget()

include "dense_layers.pyx"  # Its last layers, as rows of masks
include "layered.pyx"  # The subset construction for any size and rank
include "layered_output.pyx"  # Its Diagram
include "all_pairs.pyx"  # The subset construction on masks
include "all_pairs_output.pyx"  # Its Diagram
include "table_size.pyx"  # What a result will need at least
include "mask_index.pyx"  # Numbers for masks
include "subset_states.pyx"  # The subset automaton without a table
