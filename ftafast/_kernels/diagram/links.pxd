@cython.final
cdef class Links:
    cdef Diagram diagram  # what is indexed
    cdef Lists lists  # by state: (layer, group); by group: (node, head) of its listed edges

    cdef int index(self) except -1 nogil
    cdef Edges groups_of(self, State state) noexcept nogil
    cdef Edges edges_of(self, Vertex vertex) noexcept nogil


cdef int list_members(Diagram diagram, Lists members) except -1 nogil


cdef inline Edges steps_from(Links links, Vertex vertex) noexcept nogil:
    """The head of each is a state's group, or where an edge of a node or group leads."""
    return links.groups_of(vertex) if vertex < links.diagram.n_states else links.edges_of(vertex)
