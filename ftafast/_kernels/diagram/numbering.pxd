@cython.final
cdef class Discovery:
    cdef Diagram diagram  # what is walked
    cdef Links links  # its ways back
    cdef Vec[uint8_t] reached  # by vertex
    cdef Vec[int32_t] states  # in the order of discovery
    cdef Vec[int32_t] turn  # by node and group: when it was taken up, or NONE
    cdef int32_t n_turns  # the turns given so far
    cdef Vec[int32_t] new_nodes  # reached in the layer at hand, and not yet taken up
    cdef Vec[int32_t] next_nodes  # reached in the layer after it
    cdef Vec[Pair] offers  # (turn of the partner, head) for the vertex at hand
    cdef Vec[uint64_t] deferred  # a bit for each cell, column by column

    cdef int run(self, bint states_only) except -1 nogil
    cdef int visit(self, State state) except -1 nogil
    cdef int take_up(self, Vertex vertex) except -1 nogil
    cdef int offer(self, Vertex partner, Vertex head) except -1 nogil
    cdef int scan_row(self, const Layer* layer, int64_t row) except -1 nogil
    cdef int scan_column(self, const Layer* layer, int64_t column) except -1 nogil
    cdef int discover(self, Vertex vertex) except -1 nogil
