"""The subset construction for automata whose states fall into small *sorts*.

The targets of one symbol are of one sort. So every subset lies within one sort, and is a short mask
however many states there are. In a grammar whose categories are split into subcategories, a sort is
a category.

A *patch* has the rules of one layer between two sorts; most pairs of sorts have none. With the set
on one *side* of a patch fixed, what is left is a *row*: a mask of heads for each state on the other
side. Sets with the same row act alike there, so only the first of them meets the other side's sets.

Say that NP has the states 0 to 2 and VP has 3 and 4, with S(0, 3) → 5, S(1, 3) → 5 and S(2, 4) → 6.
These rules are one patch. The subsets {0}, {1} and {0, 1} all have the row (3 ↦ {5}, 4 ↦ {}).

Above rank 2, the nodes of each later layer are one more sort, and stand on the left of its patches.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memset

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, SETUP, STEP, STREAM, VISIT, Chunk, Keys, Lists, Pair, Set,
    SetList, SetPool, State, Union, Vec, Vertex, add_bits, append, are_equal, bit, find_key,
    find_limbs, follow, from_array, hash_bits, import_budget, intern_limbs, limbs_at, listed_set,
    lowest_bit, mixed, pace, packed, report, report_states, scramble, size_of, sort_unique, spend,
    work_done,
)
from ftafast._kernels.diagram cimport (
    LISTED, UNFILLED_TABLE, Builder, Cell, Diagram, Edges, Layer, cell_at, cell_width, edge_at,
    edges_from, head_between, leaves_of,
)
from ftafast._kernels.images cimport LANES, Holders, images, simd_level, single_row

import_budget()

include "partition.pyx"  # The sorts
include "patches.pyx"
include "rows.pyx"  # The inner loops
include "classes.pyx"  # Equivalent sets
include "table_size.pyx"
include "search.pyx"  # All subsets
include "output.pyx"  # Their Diagram
