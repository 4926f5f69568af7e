@cython.final
cdef class Run:
    cdef Diagram diagram  # the automaton
    cdef SetPool pool  # the sets of vertices that were reached
    cdef Union gathered  # room for one; empty between calls
    cdef Keys steps  # (set of nodes, set of states) for each step taken
    cdef Vec[int32_t] results  # by step: its set of heads
    cdef Vec[int32_t] roots  # by layer of a letter: the set of its root, once a word had it
    cdef Vec[int32_t] nodes  # room for the elements of a set of nodes
    cdef Vec[int32_t] groups  # and for those of a set of groups
    cdef Vec[uint8_t] is_taken  # by vertex: whether it is in `groups`, during a step

    cdef void gather(self, int32_t vertex) noexcept nogil
    cdef int run_all(
        self, Vec[int32_t]& symbols, Vec[int32_t]& children, Vec[int32_t]& reached
    ) except -1 nogil
    cdef int32_t after_word(
        self, int32_t subset, const int32_t* word, int64_t length
    ) except -2 nogil
    cdef int32_t image(self, int32_t symbol, const int32_t* arguments) except -1 nogil
    cdef int32_t start(self, int32_t symbol) except -1 nogil
    cdef int32_t step(self, const Layer* layer, int32_t nodes, int32_t states) except -1 nogil
