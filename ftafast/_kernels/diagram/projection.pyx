"""A copy of a Diagram with vertices dropped or merged, for trimming and minimizing. O(m)."""


cdef Diagram project(Diagram diagram, Vec[int32_t]& stand_in):
    """Replace each vertex by its stand-in: itself, an equivalent vertex that stays, or NONE.

    The states that stay keep their order. If a root stays, a path from it must stay.
    """
    cdef Projection projection = Projection()
    projection.source = diagram
    projection.builder = Builder()
    projection.stand_in = stand_in.data()
    with nogil:
        projection.build()
    return projection.builder.diagram


@cython.final
cdef class Projection:
    cdef Diagram source  # what is copied
    cdef Builder builder  # writes the copy
    cdef const int32_t* stand_in  # by vertex of the source, as `project` takes it
    cdef Vec[int32_t] number  # of each vertex that stays, as the builder counts

    cdef inline int32_t image(self, int32_t vertex) noexcept nogil:
        if vertex == NONE or self.stand_in[vertex] == NONE:
            return NONE
        return self.number[self.stand_in[vertex]]

    cdef int32_t number_range(self, int32_t first, int32_t end) noexcept nogil:
        cdef int32_t vertex, count = 0
        for vertex in range(first, end):
            if self.stand_in[vertex] == vertex:
                self.number[vertex] = count
                count += 1
        return count

    cdef int build(self) except -1 nogil:
        cdef int64_t i
        cdef Pair leaf
        cdef Layer* layer
        self.number.assign(self.source.n_vertices, NONE)
        self.builder.begin(self.number_range(0, self.source.n_states), self.source.ranks)
        for i in range(self.source.n_states):
            if self.number[i] != NONE:
                self.builder.diagram.final[self.number[i]] = self.source.final[i]
        for i in range(self.source.leaves.size()):
            leaf = self.source.leaves[i]
            if self.image(leaf.value) != NONE:
                self.builder.add_leaf(leaf.key, self.image(leaf.value))
        for i in range(self.source.layers.size()):
            layer = self.source.layers.at(i)
            if self.stand_in[self.source.layers[i - layer.position].first_node] != NONE:
                self.copy_layer(layer)
        self.builder.share_as_in(self.source)
        return self.builder.finish()

    cdef int32_t number_groups(self, const Layer* layer) except -1 nogil:
        """Number the groups that have a member which stays, and count them."""
        cdef int64_t i
        cdef int32_t group, count = 0
        for i in range(layer.first_member, layer.end_member):
            group = self.stand_in[self.source.members[i].value]
            if self.number[self.source.members[i].key] != NONE and group != NONE:
                if self.number[group] == NONE:
                    self.number[group] = count
                    count += 1
            pace(i)
        return count

    cdef int copy_layer(self, const Layer* layer) except -1 nogil:
        cdef int64_t i
        cdef int32_t node, nodes = self.number_range(layer.first_node, layer.first_group)
        cdef Pair item
        cdef Edges edges
        if not layer.is_last:
            self.number_range(layer[1].first_node, layer[1].first_group)
        self.builder.begin_layer(
            layer.symbol, nodes, self.number_groups(layer), LISTED if layer.table == NONE else TABLE
        )
        for i in range(layer.first_member, layer.end_member):
            item = self.source.members[i]
            if self.number[item.key] != NONE and self.image(item.value) != NONE:
                self.builder.add_member(self.number[item.key], self.image(item.value))
        for node in range(layer.first_node, layer.first_group):
            if self.number[node] == NONE:
                continue
            edges = edges_from(self.source, node)
            for i in range(edges.count):
                item = edge_at(&edges, i)
                if self.number[item.key] != NONE and self.image(item.value) != NONE:
                    self.builder.add_edge(
                        self.number[node], self.number[item.key], self.image(item.value)
                    )
            spend(STEP + STEP * edges.count)
        return self.builder.end_layer()
