"""Bounds on the sizes of an automaton whose subsets are too many to count.

In the hard band the subsets are a good share of all sets. So sets are drawn at random, each is
proved to be reachable or not, and the share follows. The unit of that search is an *interval*: the
sets that have certain states and lack certain others. It is written as a list of *literals*, 2q for
"has q" and 2q + 1 for "lacks q". A *gap* is an interval that is proved to hold no subset.

Say that the rules into the states 0 and 1 are f(2, 3) → 0, f(2, 4) → 1 and f(5, 4) → 1, and that
the goal is "has 0, lacks 1". It holds the image of any left side that "has 2" with any right side
that "has 3, lacks 4". Those are two new goals. They get wider from level to level, until a pool of
known subsets has a member of each.

All choices rest on whole numbers, sums and products, so a seed gives the same result everywhere.
"""

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, int8_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport sort

from ftafast._kernels.base cimport (
    HOP, LOOKUP, MERGE, NONE, SORT, STEP, STREAM, TABULATE, VISIT, Keys, Lists, Pair, Random, State,
    Vec, append, below, bit, count_bits, dequeue, enqueue, fraction, from_array, import_budget,
    invariant, leading_zeros, low_bits, lowest_bit, next_bits, packed, pair, report, rotated,
    scramble, seeded, size_of, spend, transpose, work_done,
)
from ftafast._kernels.diagram cimport Diagram, first_in_class

from ftafast._kernels import pinned
from ftafast._kernels.diagram import Transitions

import_budget()

include "batches.pyx"  # Images of 64 tuples at a time
include "columns.pyx"  # Sets that can be searched for a member of an interval
include "pool.pyx"  # Some subsets of each size
include "extremes.pyx"  # The least and the greatest subsets
include "contexts.pyx"  # Some context sets
include "lower_bounds.pyx"  # The subsets and classes that those prove
include "catalogue.pyx"  # The pool by size, and the price of an interval
include "solver.pyx"  # Satisfiability
include "gaps.pyx"  # The tuples that lie outside all gaps
include "small_gaps.pyx"  # The first of those
include "widening.pyx"  # Cheap intervals for the arguments
include "regression.pyx"  # Whether a set is reachable
