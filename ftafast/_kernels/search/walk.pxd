cdef enum:
    BATCH = 64  # arguments that are flipped at a time, so that their cache misses overlap


@cython.final
cdef class Walker:
    cdef Known known  # where its finds go
    cdef Symbols symbols  # the automaton
    cdef Vec[uint64_t] finds  # the subsets that it was the first to find, since it handed in
    cdef int64_t n_queued  # finds[:this] have gone to `unstepped`
    cdef Vec[uint64_t] unstepped  # subsets whose images under unary symbols are yet to be added
    cdef const Branching* symbol  # of the tuples in the next two
    cdef Vec[Subset] current  # the tuples of this generation whose neighbours are yet to be tried
    cdef Vec[Subset] waiting  # the next generation: each a new image, and then its arguments
    cdef Flips flips  # the batch at hand, which points to the next three
    cdef Subset[BATCH] arguments  # its tuples
    cdef Subset[BATCH * 32] images  # their neighbours' images
    cdef Subset[BATCH] unseen  # the states whose flips give unknown ones
    cdef uint16_t[BATCH * 32 + 8] steps  # the places in `images` that are worth a look

    cdef void restart(self) noexcept nogil
    cdef bint add(self, Subset subset) except -1 nogil
    cdef int push(
        self, const Branching* symbol, const Subset* arguments, Subset found
    ) except -1 nogil
    cdef bint has_tuples(self) noexcept nogil
    cdef int next_generation(self) except -1 nogil
    cdef bint has_work(self) noexcept nogil
    cdef int step(self) except -1 nogil
    cdef int step_unary(self) except -1 nogil
    cdef int queue_finds(self) except -1 nogil
    cdef int hand_in(self) except -1 nogil
