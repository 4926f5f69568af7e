cimport cython
from libc.stdint cimport int64_t, uint64_t

from ftafast._kernels.base cimport Vec
from ftafast._kernels.images cimport MOST_RANK


@cython.final
cdef class AllTuples:
    cdef Walker walker  # takes its finds
    cdef int64_t n_done  # all tuples of the first so many listed subsets have been tried
    cdef int64_t symbol  # under which the next subset is being tried
    cdef int first  # the first position that has it
    cdef int64_t[MOST_RANK] places  # in the list, of the other fixed arguments
    cdef int64_t reorder_at  # the work at which to put the rarest subsets first again
    cdef Vec[uint64_t] ordered  # room for that

    cdef void restart(self) noexcept nogil
    cdef double work_left(self) noexcept nogil
    cdef int step(self, bint walks) except -1 nogil
    cdef int try_next_row(self, bint walks) except -1 nogil
    cdef int put_rarest_first(self) except -1 nogil
