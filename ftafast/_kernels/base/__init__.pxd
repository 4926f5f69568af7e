cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport pop_heap, push_heap

include "common.pxd"  # Types and bit operations
include "work.pxd"  # The unit of work, and its weights
include "following.pxd"
include "budget.pxd"
include "lists.pxd"
include "keys.pxd"
include "heap.pxd"  # A priority queue
include "sets.pxd"
include "antichain.pxd"
include "rng.pxd"  # The random generator
