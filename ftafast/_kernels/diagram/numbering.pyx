"""Bottom-up reachability in a canonical order, and the canonical numbering. O(m log m).

States are numbered by their least incoming transition. Transitions are ordered by their highest
child, then by symbol, then by the same order on all children but the last, then by the last. That
order ignores how a Diagram groups states or shares nodes, so for a minimal automaton it depends on
the language and the order of the symbols alone.
"""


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

    def __cinit__(self, Diagram diagram not None):
        self.diagram = diagram
        self.links = Links(diagram)

    cdef int run(self, bint states_only) except -1 nogil:
        cdef int64_t i
        self.reached.assign(self.diagram.n_vertices, False)
        self.turn.assign(self.diagram.n_vertices, NONE)
        self.deferred.assign(self.diagram.cells.size() // self.diagram.width // 64 + 1, 0)
        for i in range(self.diagram.layers.size()):
            if self.diagram.layers[i].position == 0:
                self.reached[self.diagram.layers[i].first_node] = True
                self.turn[self.diagram.layers[i].first_node] = 0
        for i in range(self.diagram.leaves.size()):
            self.discover(self.diagram.leaves[i].value)
        i = 0
        while i < self.states.size():
            if states_only and self.states.size() == self.diagram.n_states:
                break
            self.visit(self.states[i])
            i += 1
        return 0

    cdef int visit(self, int32_t state) except -1 nogil:
        """Follow, layer by layer, the transitions whose highest child is `state`."""
        cdef Edges groups = self.links.groups_of(state)
        cdef int64_t i, at = 0
        cdef int32_t group, layer = NONE
        while at < groups.count or self.next_nodes.size():
            layer = layer + 1 if self.next_nodes.size() else groups.listed[at].key
            self.new_nodes.clear()
            self.new_nodes.swap(self.next_nodes)
            if at < groups.count and groups.listed[at].key == layer:
                group = groups.listed[at].value
                at += 1
                if not self.reached[group]:
                    self.reached[group] = True
                    self.take_up(group)
            for i in range(self.new_nodes.size()):
                self.take_up(self.new_nodes[i])
                spend(VISIT)
        return spend(HOP + VISIT * groups.count)

    cdef int take_up(self, int32_t vertex) except -1 nogil:
        """Follow the edges between a node or group and the partners that had their turn."""
        cdef Layer* layer = layer_at(self.diagram, vertex)
        cdef Edges edges = self.links.edges_of(vertex)
        cdef Pair edge
        cdef int64_t i
        self.n_turns += 1
        self.turn[vertex] = self.n_turns
        self.offers.clear()
        if layer.table == NONE or layer.position == 0:
            for i in range(edges.count):
                edge = edge_at(&edges, i)
                self.offer(edge.key, edge.value)
        elif vertex < layer.first_group:
            self.scan_row(layer, vertex - layer.first_node)
        else:
            self.scan_column(layer, vertex - layer.first_group)
        if self.offers.size() > 1:
            sort_unique(self.offers.data(), self.offers.size())
        for i in range(self.offers.size()):
            self.discover(self.offers[i].value)
        return spend(STEP * edges.count) if edges.count > 16 else 0

    cdef inline int offer(self, int32_t partner, int32_t head) except -1 nogil:
        if head != NONE and not self.reached[head] and self.turn[partner] != NONE:
            self.offers.push(pair(self.turn[partner], head))
        return 0

    cdef int scan_row(self, const Layer* layer, int64_t row) except -1 nogil:
        """Walking a column misses the cache at each cell, so rows mark the few that it needs."""
        cdef const uint8_t* cells = cell_at(self.diagram, layer, row, 0)
        cdef const uint8_t* reached = self.reached.data()
        cdef int32_t target, width = self.diagram.width
        cdef int64_t column, index
        for column in range(n_groups(layer)):
            target = read_cell(cells + column * width, width)
            if not reached[max(target, 0)]:  # rare, so no branch before it is hard to predict
                self.offer(layer.first_group + column, target)
                index = layer.table + column * n_nodes(layer) + row
                self.deferred[index >> 6] |= bit(index)
        return 0

    cdef int scan_column(self, const Layer* layer, int64_t column) except -1 nogil:
        cdef int64_t limb, row, first = layer.table + column * n_nodes(layer)
        cdef uint64_t bits
        for limb in range(first >> 6, (first + n_nodes(layer) + 63) >> 6):
            bits = self.deferred[limb]
            while bits:
                row = 64 * limb + lowest_bit(bits) - first
                bits &= bits - 1
                if 0 <= row < n_nodes(layer):
                    self.offer(
                        layer.first_node + row,
                        read_cell(cell_at(self.diagram, layer, row, column), self.diagram.width),
                    )
        return 0

    cdef int discover(self, int32_t vertex) except -1 nogil:
        if not self.reached[vertex]:
            self.reached[vertex] = True
            if vertex < self.diagram.n_states:
                self.states.push(vertex)
            else:
                self.next_nodes.push(vertex)
        return 0


def number_canonically(Diagram diagram not None):
    """Renumber, in place, a deterministic diagram whose states are all reachable."""
    cdef Discovery discovery = Discovery(diagram)
    with nogil:
        discovery.run(True)
        renumber(diagram, discovery.states)


cdef int renumber_cells(Diagram diagram, Vec[int32_t]& number) except -1 nogil:
    cdef Vec[int32_t] padded
    cdef uint8_t* cells = diagram.cells.data()
    cdef int32_t width = diagram.width
    cdef int64_t i, first = 0, count = diagram.cells.size() // width
    padded.push(NONE)  # so that an empty cell needs no branch
    padded.extend(number.data(), number.size())
    cdef const int32_t* new = padded.at(1)
    while first < count:
        for i in range(first, min(count, first + PACE)):
            write_cell(cells + i * width, width, new[read_cell(cells + i * width, width)])
        first += PACE
        spend(STREAM * PACE)
    return 0


cdef int renumber(Diagram diagram, Vec[int32_t]& order) except -1 nogil:
    cdef Vec[int32_t] number
    cdef Vec[uint8_t] final
    cdef int64_t i
    cdef Layer* layer
    number.resize(order.size())
    for i in range(order.size()):
        number[order[i]] = i
        final.push(diagram.final[order[i]])
    diagram.final.swap(final)
    for i in range(diagram.leaves.size()):
        diagram.leaves[i].value = number[diagram.leaves[i].value]
    for i in range(diagram.edges.size()):
        if diagram.edges[i].value < diagram.n_states:
            diagram.edges[i].value = number[diagram.edges[i].value]
        pace(i)
    renumber_cells(diagram, number)
    for i in range(diagram.members.size()):
        diagram.members[i].key = number[diagram.members[i].key]
        pace(i)
    for i in range(diagram.layers.size()):
        layer = diagram.layers.at(i)
        sort_unique(diagram.members.at(layer.first_member), layer.end_member - layer.first_member)
    return 0
