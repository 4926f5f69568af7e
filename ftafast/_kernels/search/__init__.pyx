"""Counting the reachable subsets of up to 32 states, without visiting all tuples of them.

`Saturation` keeps a bit for each of the 2ⁿ sets, and runs three phases in rounds until none has
work left. The *start* tries tuples of known subsets. The *walk* changes one state in a tuple that
gave something new, since such tuples lie together. The *scan* takes each set that is still unknown,
and searches backwards for known arguments with that image. Only the scan proves that all are found.

An example, on the states p, q and r, with a → p, f(p, p) → q, f(q, p) → p, f(q, p) → q and
f(r, p) → r:

1. The start knows {p}. The tuple ({p}, {p}) gives {q}, which is new.
2. The walk flips one state of that tuple at a time. ({p, q}, {p}) would give {p, q}, but {p, q} is
   not known, so that neighbour does not count. The walk dies out.
3. The scan asks for {p, q}. To reach p it must take f(q, p), so the left argument *requires* q and
   the right one p. {q} and {p} are known and fit, so {p, q} is found, and a walk starts from there.
4. The scan asks for {r}. The left argument would require r, and no known subset has it. So the sets
   with r are a *hollow*, which refutes {p, r}, {q, r} and {p, q, r} at sight.
5. A pass that finds nothing ends the count: there are three subsets.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcmp, memset

from ftafast._kernels.base cimport (
    CHECKING, HOP, MERGE, NONE, PACE, RELAXED, SETUP, STEP, STREAM, TABULATE, VISIT, Random, Vec,
    atomic_add, atomic_load, atomic_or, atomic_store, bit, count_bits, follow, high_of,
    import_budget, invariant, leading_zeros, low_bits, low_of, lowest_bit, n_subsets, next_bits,
    pace, packed, prefetch, report_states, scramble, seeded, spend, work_done,
)
from ftafast._kernels.diagram cimport Diagram
from ftafast._kernels.images cimport (
    LANES, MOST_RANK, Arguments, Branching, Fixed, FoundSubsets, MaskAutomaton, Position, Subset,
    Symbols, add_to_row, clear_seen, fill_masks, fill_row, fill_unions, first_of, fix, flip_states,
    image, images, masks_of, row_stride, simd_level, single_row, touching, tuned,
)
from ftafast._kernels.minimize cimport Signatures, tells_all_apart

from functools import partial

import_budget()

include "known.pyx"  # The subsets so far, and intervals of sets
include "hulls.pyx"  # What the known subsets permit
include "walk.pyx"  # From a tuple with a new image to its neighbours
include "start.pyx"  # All pairs, and random tuples
include "hollows.pyx"  # Intervals without a known subset
include "preimage.pyx"  # Is a set an image?
include "scan.pyx"  # That question for each unknown set
include "saturation.pyx"  # The driver
