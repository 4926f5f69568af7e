cdef struct Move:
    uint64_t classes  # of letters, within one limb; never zero
    State state  # where they lead; in reversed Moves, where they come from


@cython.final
cdef class Moves:
    cdef Diagram alphabet  # any diagram with these symbols; class c is its layer c
    cdef int64_t n_limbs  # for 64 classes each, and at least one
    cdef Vec[uint8_t] final  # by state: 1 or 0
    cdef Vec[Pair] leaves  # (symbol, target), sorted
    cdef Vec[int64_t] start  # by row, which is state * n_limbs + limb: its first move; then the end
    cdef Vec[Move] moves  # a row has one for each target; if deterministic, by lowest class

    cdef int add(self, State target, uint64_t classes, int64_t* places) except -1 nogil
    cdef int add_rows(self, const State* table, int64_t n_states) except -1 nogil
    cdef int reverse(self, Moves source) except -1 nogil
