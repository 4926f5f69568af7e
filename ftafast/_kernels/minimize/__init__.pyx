"""Which states and subsets are equivalent."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, PACE, SETUP, STEP, STREAM, VISIT, Chunk, Keys, Lists, Pair,
    Set, SetList, SetPool, Union, Vec, Vertex, add_bits, add_set, any_flagged, append, bit,
    cardinality, count_bits, dequeue, empty, enqueue, follow, from_array, hash_bits, import_budget,
    invariant, least, limit_sets, listed_set, lowest_bit, n_sets, pace, packed, report, scramble,
    set_at, sort_unique, spend, work_done,
)
from ftafast._kernels.diagram cimport (
    Cell, Diagram, Edges, Layer, edge_at, edges_from, group_of, head_between, layer_for, n_groups,
    project,
)
from ftafast._kernels.images cimport (
    FoundSubsets, Holders, MaskAutomaton, Stepper, Steps, fill_masks, fix, image, masks_of, row_of,
    values_of,
)
from ftafast._kernels.language cimport Run

import_budget()

include "moore.pyx"
include "hopcroft.pyx"  # Partition refinement
include "signatures.pyx"  # Which masks are equivalent
include "context_sets.pyx"  # Context sets of any size
include "context_masks.pyx"  # Context sets as masks
include "learning.pyx"  # Context sets from counterexamples
