cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport Random, Vec
from ftafast._kernels.diagram cimport Rules

# A transition of an automaton of up to 64 states.
cdef struct Dependency:
    uint64_t children
    uint64_t target


@cython.final
cdef class Sampler:
    cdef int32_t n
    cdef readonly Rules rules
    cdef Vec[double] rates  # by symbol: expected points for each target
    cdef Vec[int32_t] full  # the symbols of density 1
    cdef double final_density
    cdef bint needs_children, needs_targets
    cdef double tilt
    cdef Vec[double] cumulative_rates
    cdef Distribution incoming, non_final
    cdef Vec[int32_t] order
    cdef Vec[Dependency] dependencies
    cdef Random random

    cdef int choose_tilt(self) except -1 nogil
    cdef double set_tilt(self, double tilt) except? -1 nogil
    cdef bint propose(self) except -1 nogil
    cdef int64_t draw_targets(self) except -1 nogil
    cdef bint draw_children(self, int64_t n_children, int32_t n_non_final) except -1 nogil
    cdef int add_full_symbols(self) except -1 nogil
    cdef bint is_trim(self) except -1 nogil
    cdef bint draw_trim(self, uint64_t seed) except -1 nogil


cdef bint all_useful(Vec[Dependency]& dependencies, uint64_t final, int n) noexcept nogil
