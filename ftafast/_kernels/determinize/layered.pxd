cimport cython
from libc.stdint cimport int32_t, int64_t

from ftafast._kernels.base cimport Lists, Pair, SetPool, Vec, least, set_at
from ftafast._kernels.diagram cimport Diagram
from ftafast._kernels.images cimport Holders, Stepper, Steps


@cython.final
cdef class Subsets:
    cdef Diagram diagram
    cdef Steps steps
    cdef Stepper stepper
    cdef SetPool pool, signatures
    cdef Holders combined, contexts
    cdef DenseLayers dense
    cdef Vec[int32_t] states  # the set of each state of the result
    cdef Vec[int32_t] number  # by set: its number as a state, or within its layer
    cdef Vec[int64_t] n_edges  # by layer
    cdef Vec[Pair] leaves  # (symbol, set)
    cdef Lists entries  # by layer: (state of the result, the set that it enters as)
    cdef int32_t n_sorted, n_combined
    cdef bint keeps_entries

    cdef bint has_work(self) noexcept nogil
    cdef int sort_out(self, int32_t subset) except -1 nogil
    cdef int enter(self, int32_t state) except -1 nogil
    cdef int combine(self, int32_t fixed) except -1 nogil


cdef inline int32_t layer_of(Subsets subsets, int32_t number) noexcept nogil:
    """NONE for a set of states."""
    return subsets.diagram.layer_of[least(set_at(subsets.pool, number))]
