"""The trees of a language, taken together."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from ftafast._kernels.base cimport (
    HOP, NONE, STEP, Lists, Node, Pair, State, Vec, Vertex, append, first_with_key, import_budget,
    low_bits, pair, report, sort_unique, spend,
)
from ftafast._kernels.diagram cimport (
    Diagram, Edges, Layer, Links, edge_at, edges_from, first_in_class, head_between, layer_at,
    list_members, steps_from,
)

import_budget()

include "cycles.pyx"  # Whether they are finitely many
include "ways.pyx"  # The ways into each vertex
include "series.pyx"  # Long numbers, by size
include "census.pyx"  # How many there are of each size
include "word_census.pyx"  # Counting words
