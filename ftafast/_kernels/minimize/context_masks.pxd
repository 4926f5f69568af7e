@cython.final
cdef class ContextMasks:
    cdef MaskAutomaton automaton  # trim
    cdef Vec[uint64_t] reachable  # kept subsets, none a union of earlier ones
    cdef Vec[uint64_t] contexts  # kept context sets, likewise
    cdef Vec[uint64_t] waiting  # a heap of numbers in `offered`, by size
    cdef Keys offered  # every set met in the current direction
    cdef bint going_down  # whether `reachable` is complete
    cdef readonly Signatures signatures  # of `contexts`: the result

    cdef int restart(self) except -1 nogil
    cdef bint run(self, int64_t work) except -1 nogil
    cdef int offer(self, uint64_t subset) except -1 nogil
    cdef int step_up(self, uint64_t subset) except -1 nogil
    cdef int step_down(self, uint64_t context) except -1 nogil
