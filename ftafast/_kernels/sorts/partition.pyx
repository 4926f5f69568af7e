"""The sorts of a Diagram, found from its transitions by union and find. O(m)."""


@cython.final
cdef class Sorts:
    """First the sorts of states, then those of nodes, and last that of a unary symbol's root."""

    cdef Diagram diagram
    cdef int32_t n_state_sorts, n_sorts
    cdef Vec[int32_t] sort_of, place  # by vertex that is in a sort: which, and its bit there
    cdef Lists vertices  # by sort, ascending
    cdef Lists feeders  # by group: its states. By node of a second layer: those that lead there.
    cdef Vec[State] parent  # of union and find
    cdef readonly int64_t largest  # the size of the largest sort
    cdef readonly double n_rules  # in all patches

    def __cinit__(self, Diagram diagram not None):
        self.diagram, self.vertices, self.feeders = diagram, Lists(), Lists()
        with nogil:
            self.link_targets()
            self.number_sorts()

    cdef inline int64_t size(self, int64_t sort) noexcept nogil:
        return self.vertices.start[sort + 1] - self.vertices.start[sort]

    cdef inline State root(self, State state) noexcept nogil:
        while self.parent[state] != state:
            self.parent[state] = self.parent[self.parent[state]]
            state = self.parent[state]
        return state

    cdef int link_targets(self) except -1 nogil:
        cdef int64_t i, index
        cdef State first, target
        cdef Layer* layer
        cdef Edges edges
        cdef Vertex node
        for i in range(self.diagram.n_states):
            self.parent.push(i)
        for i in range(1, self.diagram.leaves.size()):
            if self.diagram.leaves[i].key == self.diagram.leaves[i - 1].key:
                first = self.root(self.diagram.leaves[i - 1].value)
                self.parent[self.root(self.diagram.leaves[i].value)] = first
        for index in range(self.diagram.layers.size()):
            layer, first = self.diagram.layers.at(index), NONE
            for node in range(layer.first_node, layer.first_group if layer.is_last else 0):
                edges = edges_from(self.diagram, node)
                for i in range(edges.count):
                    target = edge_at(&edges, i).value
                    if target != NONE:
                        first = self.root(target) if first == NONE else first
                        self.parent[self.root(target)] = first
                spend(STEP + STEP * edges.count)
        return 0

    cdef int number_sorts(self) except -1 nogil:
        cdef Vertex vertex
        cdef int64_t i, index
        cdef Layer* layer
        self.sort_of.assign(self.diagram.n_vertices, NONE)
        self.place.assign(self.diagram.n_vertices, 0)
        for vertex in range(self.diagram.n_states):
            if self.sort_of[self.root(vertex)] == NONE:
                self.sort_of[self.root(vertex)] = self.n_sorts
                self.n_sorts += 1
            self.sort_of[vertex] = self.sort_of[self.root(vertex)]
            append(self.vertices, self.sort_of[vertex], vertex, 0)
            pace(vertex)
        self.n_state_sorts = self.n_sorts
        for index in range(self.diagram.layers.size()):
            layer = self.diagram.layers.at(index)
            for vertex in range(layer.first_node, layer.first_group if layer.position > 1 else 0):
                self.sort_of[vertex] = self.n_sorts
                append(self.vertices, self.n_sorts, vertex, 0)
            self.n_sorts += layer.position > 1
        append(self.vertices, self.n_sorts, NONE, 0)
        self.n_sorts += 1
        self.vertices.group(self.n_sorts)
        for index in range(self.n_sorts - 1):
            self.largest = max(self.largest, self.size(index))
            for i in range(self.size(index)):
                self.place[self.vertices.items[self.vertices.start[index] + i].key] = i
        return 0

    def list_feeders(self):
        """Find what stands on either side of each edge, and count `n_rules`."""
        cdef int64_t i, index
        cdef Layer* layer
        cdef Vertex node, head
        cdef Edges edges
        cdef Pair item
        with nogil:
            for index in range(self.diagram.layers.size()):
                layer = self.diagram.layers.at(index)
                for i in range(layer.first_member, layer.end_member):
                    item = self.diagram.members[i]
                    head = item.value
                    if layer.position == 0 and not layer.is_last:
                        head = head_between(self.diagram, layer.first_node, item.value)
                    if head != NONE:
                        append(self.feeders, head, item.key, 0)
                    pace(i)
                for node in range(layer.first_node, layer.first_group):
                    if layer.position > 1 or layer.position == 0 and layer.is_last:
                        append(self.feeders, node, node, 0)
                if layer.position == 0:
                    self.sort_of[layer.first_node] = self.n_sorts - 1
            self.feeders.group(self.diagram.n_vertices)
            for node in range(self.diagram.n_states, self.diagram.n_vertices):
                layer = self.diagram.layers.at(self.diagram.layer_of[node])
                if node < layer.first_group and self.n_feeders(node):
                    edges = edges_from(self.diagram, node)
                    for i in range(edges.count):
                        item = edge_at(&edges, i)
                        if item.value != NONE:
                            self.n_rules += self.n_feeders(node) * self.n_feeders(item.key)
                    spend(STEP + STEP * edges.count)

    cdef inline int64_t n_feeders(self, Vertex vertex) noexcept nogil:
        return self.feeders.start[vertex + 1] - self.feeders.start[vertex]
