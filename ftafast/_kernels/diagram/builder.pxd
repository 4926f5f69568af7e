cdef enum Storage:
    LISTED
    TABLE
    UNFILLED_TABLE  # the caller writes every cell


@cython.final
cdef class Builder:
    cdef Diagram diagram  # the result; whole only after `finish`
    cdef Layer* layer  # the one being written, within `diagram.layers`
    cdef Lists edges  # that layer's listed edges so far, by node

    cdef int begin(self, int64_t n_states, Vec[int32_t]& ranks) except -1 nogil
    cdef int add_leaf(self, Symbol symbol, State target) except -1 nogil
    cdef Storage smaller_storage(self, int64_t n_cells, int64_t n_edges) noexcept nogil
    cdef int begin_layer(
        self, Symbol symbol, int64_t nodes, int64_t groups, Storage storage
    ) except -1 nogil
    cdef int add_table(self, bint emptied) except -1 nogil
    cdef int add_member(self, State state, Group group) except -1 nogil
    cdef int add_edge(self, Node node, Group group, Vertex head) except -1 nogil
    cdef int add_node(self, const Pair* edges, int64_t count) except -1 nogil
    cdef int end_layer(self) except -1 nogil
    cdef void share(self, Symbol symbol, Symbol earlier) noexcept nogil
    cdef void share_as_in(self, Diagram source) noexcept nogil
    cdef int finish(self) except -1 nogil


cdef int clone_layer(
    Builder builder, int32_t symbol, Diagram source, const Layer* layer
) except -1 nogil
