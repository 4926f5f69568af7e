# An interval in which a symbol has no image, for as long as some hollows stay empty.
cdef struct Doubt:
    Interval interval  # what the search has refuted
    uint64_t marks  # of those hollows
    int32_t symbol  # its place in `Symbols.branching`


@cython.final
cdef class Scan:
    cdef Known known  # what it is to complete
    cdef Hull below  # of the subsets that were known when the pass began
    cdef Hull above  # of their complements
    cdef int64_t count_at_start  # of those subsets
    cdef int64_t n_passes  # begun so far
    cdef int64_t symbol  # where the pass is; NONE between passes
    cdef int64_t turn  # counts the symbols of all passes
    cdef Vec[uint64_t] open_sets  # a bit set: what the pass has yet to decide for its symbol
    cdef Vec[uint64_t] open_limbs  # a bit for each limb of that, unless it is known to be empty
    cdef int64_t cursor  # the limbs of `open_sets` from here on are claimed
    cdef Vec[Doubt] doubts  # what earlier searches have left
    cdef Vec[Doubt] reopened  # those that this pass decides again
    cdef bint is_whole  # whether it decides all sets instead
    cdef bint has_all_doubts  # whether `doubts` has room, and no pass was given up
    cdef Vec[uint64_t] checked  # in the checking build, subsets that the pass began with

    cdef int begin_pass(self, bint hulls_changed, uint64_t marks) except -1 nogil
    cdef int next_symbol(self, int64_t n_symbols) except -1 nogil
