cimport cython
from libc.stdint cimport int64_t, uint64_t

from ftafast._kernels.base cimport Random, Vec
from ftafast._kernels.images cimport FoundSubsets


@cython.final
cdef class NarrowSubsets(FoundSubsets):
    cdef Vec[uint64_t] seen, open_sets  # bit sets of subsets
    cdef int64_t n_paired  # all pairs among this many subsets have their images in `found`
    cdef int64_t n_stepped  # and this many their images under unary symbols
    cdef int level
    cdef Random random
    cdef Hulls hulls
    cdef Searcher searcher
    cdef object in_parallel
    cdef int64_t side, cursor, most_steps, steps
    cdef bint gave_up
    cdef readonly int64_t n_searches

    cdef int find(self, bint may_search) except -1 nogil
    cdef int add(self, uint64_t subset) except -1 nogil
    cdef int step_unary(self) except -1 nogil
    cdef int pair_with(
        self, int64_t side, uint64_t fixed, int64_t first, int64_t end
    ) except -1 nogil
    cdef double work_left(self) noexcept nogil
    cdef bint pair_all(self, double most_work) except -1 nogil
    cdef int sample(self, double pairs_per_find) except -1 nogil
    cdef int search(self) except -1 nogil
    cdef int search_part(self, Searcher searcher) except -1 nogil
    cdef int search_in_parallel(self) except -1 with gil
    cdef int collect(self, Searcher searcher) except -1 nogil
