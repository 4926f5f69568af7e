cdef enum Answer:
    NO
    YES
    UNDECIDED  # so far

# What a search has settled about one argument.
cdef struct Argument:
    Interval bounds  # of the subsets that it may be
    Subset witness  # a known subset, which was within the bounds when last looked at
    Subset uncovered  # in the first argument of a frame only: the states of X yet to be reached


@cython.final
cdef class Hollows:
    cdef Known known  # whose hollows they are
    cdef Vec[uint64_t] literals  # of each hollow, as `literals_of` gives them; much used ones first
    cdef uint64_t used  # the marks of the hollows that the search under way rests on
    cdef uint64_t forgotten  # the marks of those that were dropped for room
    cdef int64_t n_looks  # at limbs and masks, whose work is yet to be spent

    cdef void restart(self) noexcept nogil
    cdef int spend_looks(self) except -1 nogil
    cdef int drop_filled(self, uint64_t* marks) except -1 nogil


@cython.final
cdef class Preimage:
    cdef Hull below  # of the known subsets
    cdef Hull above  # of their complements
    cdef Hollows hollows  # what else is known not to be there
    cdef Branching symbol  # under which X is to be an image
    cdef Subset wanted  # X
    cdef Interval refuted  # the states that it has tried to reach, and all but those it has avoided
    cdef Vec[Argument] frames  # a stack of branches yet to be tried, each of `rank` arguments
    cdef int64_t n_frames  # on the stack
    cdef Vec[uint64_t] into  # by target: a bit set of its transitions
    cdef Vec[uint64_t] forbidden  # the transitions into states outside X
    cdef Vec[uint64_t] live  # those whose children the top frame allows
    cdef int target  # the state that it has last tried to reach
    cdef int64_t n_begun  # searches under this symbol
    cdef int64_t[LANES] failures  # by target: the branches that have lately failed on it
    cdef int32_t[LANES] ease  # by target: high if it has had few of those
    cdef int32_t[LANES] ease_now  # the same, but less once this search has tried to reach it
    cdef Subset[MOST_RANK] arguments  # after YES, the answer

    cdef int use(self, const Branching* symbol) except -1 nogil
    cdef void begin(self, Subset wanted) noexcept nogil
