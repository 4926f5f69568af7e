cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec

cdef enum:
    MOST_RANK = 12

cdef enum Answer:
    NO
    YES
    UNDECIDED


@cython.final
cdef class TupleSearcher:
    cdef int n, rank, n_masks
    cdef uint32_t targets
    cdef Vec[uint8_t] transitions  # the children and target of each
    cdef Vec[uint64_t] by_state  # for each position, then the target: the transitions with it there
    cdef const uint32_t* up
    cdef const uint32_t* down
    cdef const uint64_t* known
    cdef Vec[uint64_t] frames, forbidden
    cdef int64_t frame_size, steps_left
    cdef uint32_t wanted, reason

    cdef void fill_row(self, const uint64_t* subsets, int free, uint64_t* masks) noexcept nogil
    cdef int begin(self, Hulls hulls, const uint64_t* known) except -1 nogil
    cdef int is_image(self, uint32_t subset, int64_t most_steps) except -1 nogil
