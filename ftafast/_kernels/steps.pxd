cimport cython
from libc.stdint cimport int32_t

from .common cimport Vec
from .diagram cimport Diagram
from .holders cimport Holders
from .relation cimport Relation, Row
from .sets cimport Set, Union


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
