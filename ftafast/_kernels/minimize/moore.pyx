"""Moore's refinement, by a hash of each row and column. A round costs about a nanosecond a cell.

Vertices with different hashes are never equivalent. When a round splits nothing, one more pass
compares the cells themselves. Wide tables mostly end after a dozen rounds, but a chain needs one
for each state. So the rounds have a budget, and then Hopcroft's algorithm takes over their blocks.
"""


@cython.final
cdef class Moore:
    cdef Diagram diagram  # trim and deterministic
    cdef Vec[int32_t] first  # by vertex: the first one of its block
    cdef Vec[uint64_t] hashes  # by vertex
    cdef Vec[uint32_t] colours  # by vertex plus 1: a hash of its block; 0 for no vertex
    cdef Vec[uint32_t] weights  # by vertex: a hash of itself, as a partner
    cdef Keys keys
    cdef Vec[Vertex] firsts  # by key

    def __cinit__(self, Diagram diagram):
        self.diagram, self.keys = diagram, Keys()

    cdef bint refine(self, int64_t work) except -1 nogil:
        """True if the blocks are then the classes."""
        cdef int64_t index, vertex, n_blocks = 0, before = NONE, deadline = work_done() + work
        cdef Layer* layer
        self.first.assign(self.diagram.n_vertices, 0)
        self.hashes.assign(self.diagram.n_vertices, 0)
        self.colours.assign(self.diagram.n_vertices + 1, 0)
        for vertex in range(self.diagram.n_vertices):
            self.weights.push(scramble(vertex + 1) | 1)
        for vertex in range(self.diagram.n_states):
            self.first[vertex] = self.diagram.final[vertex]
        self.split(0, self.diagram.n_states)
        while n_blocks != before:
            if work_done() > deadline:
                return False
            before, n_blocks = n_blocks, 0
            for index in range(self.diagram.layers.size() - 1, -1, -1):
                layer = self.diagram.layers.at(index)
                self.hash_edges(layer)
                n_blocks += self.split(layer.first_node, layer.first_group)
                n_blocks += self.split(layer.first_group, layer.end)
                self.hash_members(layer)
            n_blocks += self.split(0, self.diagram.n_states)
            report("blocks of equivalent states", n_blocks)
        return self.is_stable()

    cdef int64_t split(self, Vertex start, Vertex end) except -1 nogil:
        """Split the blocks of a range by `hashes`, and clear those. Gives the blocks there."""
        cdef Vertex vertex
        cdef int32_t key
        self.keys.clear()
        self.firsts.clear()
        for vertex in range(start, end):
            # The old block stands beside the hash, so that a collision can never join two.
            key = self.keys.intern(
                packed(
                    self.first[vertex],
                    (scramble(self.hashes[vertex]) & hash_bits()) % 0xFFFFFFFFULL,
                )
            )
            if key == self.firsts.size():
                self.firsts.push(vertex)
            self.first[vertex], self.hashes[vertex] = self.firsts[key], 0
            self.colours[vertex + 1] = self.weights[self.firsts[key]]
        spend(LOOKUP * (1 + end - start))
        return self.firsts.size()

    cdef int hash_edges(self, const Layer* layer) except -1 nogil:
        cdef uint64_t* columns = self.hashes.at(layer.first_group)
        cdef const uint32_t* weights = self.weights.at(layer.first_group)
        cdef const uint32_t* colours = self.colours.data()
        cdef uint64_t own, total, colour
        cdef Vertex node
        cdef Edges edges
        cdef int64_t i
        for node in range(layer.first_node, layer.first_group):
            edges, own, total = edges_from(self.diagram, node), self.weights[node], 0
            if edges.width == 1:
                total = hash_row(edges.cells, edges.count, colours, weights, own, columns)
            elif edges.width == 2:
                total = hash_row(
                    <uint16_t*>edges.cells, edges.count, colours, weights, own, columns
                )
            elif edges.width == 4:
                total = hash_row(
                    <uint32_t*>edges.cells, edges.count, colours, weights, own, columns
                )
            for i in range(0 if edges.width else edges.count):
                colour = colours[edges.listed[i].value + 1]
                total += colour * self.weights[edges.listed[i].key]
                self.hashes[edges.listed[i].key] += colour * own
            self.hashes[node] = total
            spend(HOP + (STREAM if edges.width else MERGE) * edges.count)
        return 0

    cdef int hash_members(self, const Layer* layer) except -1 nogil:
        cdef int64_t i
        cdef Pair member
        for i in range(layer.first_member, layer.end_member):
            member = self.diagram.members[i]
            self.hashes[member.key] += scramble(self.colours[member.value + 1])
        return spend(MERGE * (layer.end_member - layer.first_member))

    cdef bint is_stable(self) except -1 nogil:
        """Whether each edge and member has its like at the firsts of its blocks, and no more."""
        cdef Vec[int64_t] degree
        cdef int64_t index, i
        cdef Layer* layer
        cdef Pair member
        cdef Vertex vertex, group
        degree.assign(self.diagram.n_vertices, 0)
        for index in range(self.diagram.layers.size()):
            layer = self.diagram.layers.at(index)
            for vertex in range(layer.first_node, layer.first_group):
                if not self.has_like_edges(vertex, degree.data()):
                    return False
            for i in range(layer.first_member, layer.end_member):
                member = self.diagram.members[i]
                degree[member.key] += 1
                if self.first[member.key] != member.key:
                    group = group_of(self.diagram, layer, self.first[member.key])
                    if group == NONE or self.first[group] != self.first[member.value]:
                        return False
            spend(LOOKUP * (layer.end_member - layer.first_member))
        for vertex in range(self.diagram.n_vertices):
            if degree[vertex] != degree[self.first[vertex]]:
                return False
        return True

    cdef bint has_like_edges(self, Vertex node, int64_t* degree) except -1 nogil:
        """Compare a node with its first, group by group; and a first node's groups with theirs."""
        cdef Edges own = edges_from(self.diagram, node)
        cdef Edges firsts = edges_from(self.diagram, self.first[node])
        cdef bint is_first = self.first[node] == node
        cdef Pair edge, other
        cdef int64_t i
        spend(HOP + MERGE * own.count)
        if own.count != firsts.count:
            return False
        for i in range(own.count):
            edge, other = edge_at(&own, i), edge_at(&firsts, i)
            degree[edge.key] += edge.value != NONE
            if is_first and self.first[edge.key] != edge.key:
                other.value = head_between(self.diagram, node, self.first[edge.key])
            if edge.key != other.key or self.block_of(edge.value) != self.block_of(other.value):
                return False
        return True

    cdef inline Vertex block_of(self, Vertex vertex) noexcept nogil:
        return NONE if vertex == NONE else self.first[vertex]


cdef inline uint64_t hash_row(
    const Cell* cells, int64_t count, const uint32_t* colours, const uint32_t* weights,
    uint64_t own, uint64_t* columns,
) noexcept nogil:
    cdef uint64_t colour, total = 0
    cdef int64_t i
    for i in range(count):
        colour = colours[cells[i]]
        total += colour * weights[i]
        columns[i] += colour * own
    return total
