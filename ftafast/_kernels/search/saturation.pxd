cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec
from ftafast._kernels.images cimport FoundSubsets

# A symbol of rank 2 or more.
cdef struct Listed:
    int rank  # of the symbol
    int64_t side  # its left side in the MaskAutomaton, or NONE if that has no matrix for it
    int64_t first  # where its transitions start in `Saturation.transitions`
    int64_t count  # how many they are
    uint32_t targets  # the states that they lead into

# An interval that one symbol has no image in so far, but may have once more subsets are known.
cdef struct Doubt:
    int32_t symbol  # its place in `Saturation.symbols`
    Interval interval  # from the reason of a failed search to its X


@cython.final
cdef class Saturation(FoundSubsets):
    cdef int n  # states, and at least 6, so that a bit set of the subsets has whole masks
    cdef int level  # of the vector instructions
    cdef Known known  # all subsets so far; `found` lists them too, or at least the latest
    cdef int64_t count  # of all subsets so far
    cdef Vec[Listed] symbols  # those with a matrix first
    cdef Vec[uint8_t] transitions  # the children and target of each, symbol by symbol
    cdef bint is_listed  # whether the symbols with a matrix are in `transitions` yet
    cdef bint may_pair  # whether all symbols have a matrix, and `found` has all subsets
    cdef int64_t n_stepped  # found[:this] have their images under unary symbols known
    cdef int64_t n_paired  # all pairs within found[:this] have their images known
    cdef int64_t n_hulled  # found[:this] are in the hulls
    cdef double pair_work  # spent on trying all pairs
    cdef double search_work  # spent on sampling and searching, and their rival's head start
    cdef int64_t patience  # the work that sampling may yet do
    cdef int64_t work_per_find  # what a subset found by sampling adds to that
    # A *pass* searches, symbol by symbol, for all unseen images of the subsets known at its start.
    cdef int64_t symbol  # where the pass is, in `symbols`; NONE between passes
    cdef int64_t count_at_start  # `count` when the last pass began
    cdef Vec[uint64_t] open_sets  # a bit set: what the pass has yet to decide for its symbol
    cdef int64_t cursor  # the limbs of `open_sets` from here on are claimed
    cdef bint hulls_changed  # since the last pass began
    cdef bint is_recheck  # whether this pass has only `old_doubts` to decide
    cdef Vec[Doubt] old_doubts  # what the last pass left
    cdef Vec[Doubt] doubts  # what this one leaves
    cdef bint doubts_all  # whether they are too many to list, or the pass was not finished
    cdef list prospectors  # one for each thread
    cdef PyObject* first  # the first of them
    cdef object in_parallel  # None, or calls a function in each thread
    cdef bint has_helpers  # whether a round has used it
    cdef bint is_sampling  # what the threads are to do in this round, or else search
    cdef int64_t round_work  # and for how long each
    cdef readonly int64_t n_passes  # begun so far

    cdef int restart(self) except -1 nogil
    cdef int adopt(self, uint64_t subset) except -1 nogil
    cdef bint run(self, int64_t work) except -1 nogil
    cdef bint is_finished(self) noexcept nogil
    cdef int list_symbol(self, int rank, numbers) except -1
    cdef int list_matrices(self) except -1 nogil
    cdef int step_unary(self) except -1 nogil
    cdef double pairs_left(self) noexcept nogil
    cdef int pair_next(self) except -1 nogil
    cdef int64_t most_patience(self) noexcept nogil
    cdef int sample(self) except -1 nogil
    cdef int begin_pass(self) except -1 nogil
    cdef int begin_symbol(self, int64_t symbol) except -1 nogil
    cdef int search(self) except -1 nogil
    cdef int make_exact(self, Hull hull, uint32_t flip) except -1 nogil
    cdef bint run_round(self, bint is_sampling, int64_t work) except -1 nogil
    cdef bint run_in_threads(self) except -1 with gil
    cdef int update_hulls(self) except -1 nogil
    cdef bint extend_hull(self, bint is_above) except -1 nogil
    cdef int forget_old(self) except -1 nogil
