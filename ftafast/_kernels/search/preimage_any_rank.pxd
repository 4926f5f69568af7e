cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec

cdef enum:
    MOST_RANK = 12

# The state of a search at one depth. In memory, bit sets of transitions follow it: the live ones,
# then those held at each position.
cdef struct Frame:
    uint32_t[MOST_RANK] required  # by position: the states that the argument must have
    uint32_t[MOST_RANK] allowed  # and those that it may have; a superset


@cython.final
cdef class AnyRankSearch:
    cdef Known known  # where the arguments come from
    cdef int n  # states
    cdef int rank  # of the symbol
    cdef int n_masks  # in a bit set of its transitions
    cdef uint32_t targets  # the states that they lead into
    cdef const uint8_t* transitions  # the children and target of each; borrowed
    # By position, then the target, and by state: the transitions that have the state there.
    cdef Vec[uint64_t] by_state
    cdef Vec[uint64_t] frames  # a stack; the first is the start of every search, and stays as it is
    cdef int64_t frame_size  # in masks, with its bit sets
    cdef uint32_t wanted  # X
    cdef Vec[uint64_t] forbidden  # the transitions into states outside X
    cdef Attempt attempt  # the search under way

    cdef int build(self, int n, int rank, const uint8_t* rules, int64_t count) except -1 nogil
    cdef int is_image(self, uint32_t subset, int64_t most_steps) except -1 nogil
