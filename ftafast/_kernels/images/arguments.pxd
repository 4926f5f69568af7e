# One position of one symbol.
cdef struct Position:
    Subset used  # the states that some transition has there
    int index  # among the symbol's positions, from 0
    int rank  # of the symbol
    int64_t symbol  # its number among the Symbols
    int64_t size  # of its list of subsets
    int64_t n_done  # all tuples of the first so many of each list have been tried


@cython.final
cdef class Arguments:
    cdef Vec[Position] positions  # symbol by symbol
    cdef Vec[uint64_t] lists  # by position, `stride` apart
    cdef int64_t stride  # the room in each
    cdef int64_t n_taken  # subsets that have been offered to all positions
    cdef Subset all_states  # of the automaton
    cdef Keys projections  # (position, the used states of a subset in its list)
    cdef Vec[uint64_t] spare  # room for lists while they move

    cdef int restart(self, Symbols symbols) except -1 nogil
    cdef int take(self, const uint64_t* subsets, int64_t count) except -1 nogil
    cdef int widen(self) except -1 nogil
    cdef double work_left(self, int64_t n_subsets) noexcept nogil
    cdef int put_rarest_first(self, int64_t at) except -1 nogil
