cimport cython
from libc.stdint cimport int32_t

from ftafast._kernels.base cimport Set, Union, Vec
from ftafast._kernels.diagram cimport Diagram


@cython.final
cdef class Steps:
    cdef Diagram diagram
    cdef Relation entering, stepping


@cython.final
cdef class Stepper:
    cdef Diagram diagram
    cdef Row entered, row
    cdef Union result, scratch
    cdef Vec[int32_t] partners

    cdef void gather_leaves(self, int32_t symbol) noexcept nogil
    cdef int find_partners(self, Set fixed, Holders holders) except -1 nogil
