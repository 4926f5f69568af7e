"""The ways through a Diagram that it does not store: from states to groups, and on to edges."""


@cython.final
cdef class Links:
    def __cinit__(self, Diagram diagram not None):
        self.diagram = diagram
        self.lists = Lists.__new__(Lists)
        with nogil:
            self.index()

    cdef int index(self) except -1 nogil:
        cdef int64_t i
        cdef int32_t node
        cdef Pair item
        for i in range(self.diagram.members.size()):
            item = self.diagram.members[i]
            append(self.lists, item.key, self.diagram.layer_of[item.value], item.value)
            pace(i)
        for node in range(self.diagram.n_states, self.diagram.n_vertices):
            for i in range(self.diagram.first_edge[node], self.diagram.first_edge[node + 1]):
                item = self.diagram.edges[i]
                append(self.lists, item.key, node, item.value)
                pace(i)
        return self.lists.group(self.diagram.n_vertices)

    cdef Edges groups_of(self, int32_t state) noexcept nogil:
        """(layer, group) for each group that holds `state`, by layer. They are always listed."""
        cdef int64_t first = self.lists.start[state]
        return listed_edges(self.lists.items.at(first), self.lists.start[state + 1] - first)

    cdef Edges edges_of(self, int32_t vertex) noexcept nogil:
        """(group, head) for the edges of a node, or (node, head) for those of a group."""
        cdef Layer* layer = layer_at(self.diagram, vertex)
        cdef int32_t width = self.diagram.width
        if vertex < layer.first_group:
            return edges_from(self.diagram, vertex)
        if layer.table == NONE or n_nodes(layer) == 0:
            return self.groups_of(vertex)
        return Edges(
            n_nodes(layer), NULL, cell_at(self.diagram, layer, 0, vertex - layer.first_group),
            <int64_t>n_groups(layer) * width, layer.first_node, width,
        )


cdef int list_members(Diagram diagram, Lists members) except -1 nogil:
    """Give each group the list of its (state, group), ascending."""
    cdef int64_t i
    for i in range(diagram.members.size()):
        append(members, diagram.members[i].value, diagram.members[i].key, diagram.members[i].value)
        pace(i)
    return members.group(diagram.n_vertices)
