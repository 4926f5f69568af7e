@cython.final
cdef class AllTuples:
    cdef Walker walker  # takes its finds
    cdef Arguments arguments  # what they are made of
    cdef int64_t at  # the position whose next subset is being tried
    cdef int64_t[MOST_RANK] places  # in their lists, of the other fixed arguments
    cdef int64_t reorder_at  # the work at which to put the rarest subsets first again

    cdef int restart(self) except -1 nogil
    cdef double work_left(self, double rival_work) except -1 nogil
    cdef int step(self, bint walks) except -1 nogil
    cdef bint try_next_row(self, bint walks) except -1 nogil
