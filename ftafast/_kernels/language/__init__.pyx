"""Operations on languages, and questions about them."""

cimport cython
from cpython.long cimport PyLong_CheckExact
from cpython.ref cimport PyObject
from cpython.tuple cimport PyTuple_CheckExact, PyTuple_GET_ITEM, PyTuple_GET_SIZE
from cpython.unicode cimport PyUnicode_CheckExact
from libc.stdint cimport (
    INT32_MAX, INT64_MAX, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t,
)
from libcpp.algorithm cimport pop_heap, push_heap, reverse

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, SETUP, STEP, STREAM, VISIT, Antichain, Borrowed, Keys, Lists,
    Pair, Set, SetPool, Symbol, Union, Vec, Vertex, add_bits, add_set, any_flagged, append,
    as_array, bit, cardinality, dequeue, enqueue, find_key, first_with, from_array, high_of,
    import_budget, intern_key, intern_limbs, limbs_at, low_of, lowest_bit, n_sets, pace, packed,
    pair, refuse_size, report, report_states, set_at, sort_unique, spend, work_done,
)
from ftafast._kernels.diagram cimport (
    LISTED, TABLE, UNFILLED_TABLE, Builder, Cell, Diagram, Edges, Layer, Links, cell_at, class_of,
    clone_layer, edge_at, edges_between, edges_from, first_in_class, group_of, head_after,
    head_between, layer_at, layer_for, leaves_of, n_groups, n_nodes, read_cell, start_of,
    write_cell,
)
from ftafast._kernels.images cimport SLICED_SETS, Imager, Stepper, Steps, argument_of, values_of

from ftafast._kernels.diagram import split_like

import_budget()

include "table_pairs.pyx"  # Two tables, side by side
include "product.pyx"  # Intersection
include "disjoint_union.pyx"  # Union
include "merging.pyx"  # Symbols and states made one
include "completion.pyx"  # A sink for missing transitions
include "derivations.pyx"  # How a search reached its vertices
include "antichains.pyx"  # Inclusion
include "knuth.pyx"  # A smallest tree
include "joint_search.pyx"  # One that several automata accept
include "separation.pyx"  # A smallest context that tells two states apart
include "membership.pyx"  # A run on one tree
include "forest.pyx"  # Whether trees are accepted
include "backtracking.pyx"  # The transitions of that run
