cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int64_t

from ftafast._kernels.base cimport Vec
from ftafast._kernels.images cimport FoundSubsets
from ftafast._kernels.minimize cimport Signatures

cdef enum Task:
    WALK  # finish what is stacked
    SAMPLE  # random tuples, and walks from their finds
    SCAN
    LOWER_AND_UPPER_HULL


@cython.final
cdef class Saturation(FoundSubsets):
    cdef Known known  # the subsets so far; `found` has them only after `list_ascending`
    cdef Symbols symbols  # the automaton
    cdef AllTuples tuples  # the start
    cdef Scan scan  # the end
    cdef list owned_workers  # keeps those of `workers` alive
    cdef Vec[PyObject*] workers  # one for each thread
    cdef object in_parallel  # None, or calls a function in each thread
    cdef double rival_work  # what walking and scanning have cost, or at first are expected to
    cdef double tuple_credit  # work that all tuples may do although they are far from their end
    cdef double sample_credit  # and random tuples

    cdef int restart(self) except -1 nogil
    cdef bint run(self, int64_t work) except -1 nogil
    cdef bint is_walking(self) noexcept nogil
    cdef bint is_finished(self) noexcept nogil
    cdef int step(self) except -1 nogil
    cdef int begin_pass(self) except -1 nogil
    cdef int64_t run_round(self, Task task, int64_t work, bint* flag) except -1 nogil
    cdef int64_t run_in_threads(self, Task task, int64_t work, bint* flag) except -1 with gil
    cdef int64_t classes_under(self, Signatures signatures) except -1 nogil
