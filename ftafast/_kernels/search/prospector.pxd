cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Random, Vec


@cython.final
cdef class Prospector:
    cdef PyObject* owner  # the Saturation, which does not change during a round
    cdef Random random  # picks the samples
    cdef BinarySearch binary  # the search for the symbol of `indexed`, if that is binary
    cdef AnyRankSearch any_rank  # or else this one
    cdef int64_t indexed  # which symbol of which pass that is, or NONE
    cdef int64_t limb  # where it is in the open sets; it goes down
    cdef int64_t last_limb  # the lowest of its claim; above `limb` once that is done
    cdef uint64_t waiting  # the sets at `limb` that it has yet to decide
    cdef int64_t most_steps  # for one set; doubled whenever that is too few
    cdef Vec[uint64_t] found  # what it was the first to find, in this round
    cdef Vec[Doubt] doubts  # and what it left in doubt

    cdef bint work(self) except -1 nogil
    cdef int add(self, Saturation shared, uint32_t subset) except -1 nogil
    cdef uint64_t pick(self, Saturation shared) noexcept nogil
    cdef int sample_row(self, Saturation shared, const Listed* symbol) except -1 nogil
    cdef bint search(self, Saturation shared, int64_t deadline) except -1 nogil
    cdef bint next_limb(self, Saturation shared, uint32_t targets) except -1 nogil
    cdef int decide(self, Saturation shared, const Listed* symbol) except -1 nogil
    cdef int hand_in(self, Saturation shared) except -1 nogil
