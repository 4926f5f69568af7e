"""Builds a Diagram, and keeps its invariants.

Layers come in the order of symbols and positions. Within a layer, members and edges come in any
order, repeats allowed, and nodes and groups count from 0, as do the next layer's nodes.
"""


cdef bint is_ascending(const Pair* pairs, int64_t count) noexcept nogil:
    cdef int64_t i
    for i in range(1, count):
        if packed(pairs[i].key, pairs[i].value) <= packed(pairs[i - 1].key, pairs[i - 1].value):
            return False
    return True


cdef void check_diagram(Diagram diagram) noexcept nogil:
    """Assert a Diagram's invariants, but for the cells of tables, which may be filled later."""
    cdef int64_t i
    cdef Vertex end = diagram.n_states
    invariant(diagram.final.size() == diagram.n_states, "each state is final or not")
    for i in range(diagram.leaves.size()):
        invariant(0 <= diagram.leaves[i].value < diagram.n_states, "a leaf leads to a state")
    for i in range(diagram.layers.size()):
        invariant(diagram.layers[i].first_node == end, "the layers' vertices follow each other")
        end = diagram.layers[i].end
        check_layer(diagram, diagram.layers.at(i))
    invariant(end == diagram.n_vertices == diagram.layer_of.size(), "and they are all vertices")


cdef void check_layer(Diagram diagram, const Layer* layer) noexcept nogil:
    cdef const Pair* members = diagram.members.at(layer.first_member)
    cdef int64_t i, count = layer.end_member - layer.first_member
    cdef Vertex node, low = 0 if layer.is_last else layer.end
    cdef Vertex high = diagram.n_states if layer.is_last else layer[1].first_group
    cdef Edges edges
    invariant(is_ascending(members, count), "members are sorted")
    invariant(not has_repeated_key(members, count), "a state is in one group of a layer")
    for i in range(count):
        invariant(0 <= members[i].key < diagram.n_states, "a member is a state")
        invariant(layer.first_group <= members[i].value < layer.end, "of one of its groups")
    for node in range(layer.first_node, layer.first_group if layer.table == NONE else 0):
        edges = edges_from(diagram, node)
        invariant(is_ascending(edges.listed, edges.count), "a node's edges are sorted")
        invariant(
            not diagram.is_deterministic or not has_repeated_key(edges.listed, edges.count),
            "in a deterministic diagram, a node and a group have one head",
        )
        for i in range(edges.count):
            invariant(layer.first_group <= edges.listed[i].key < layer.end, "edges stay in a layer")
            invariant(low <= edges.listed[i].value < high, "and lead to the next")


@cython.final
cdef class Builder:
    def __cinit__(self):
        self.diagram = Diagram.__new__(Diagram)
        self.edges = Lists.__new__(Lists)

    cdef int begin(self, int64_t n_states, Vec[int32_t]& ranks) except -1 nogil:
        if n_states >= INT32_MAX:
            refuse_size("states")
        self.diagram.n_states = self.diagram.n_vertices = n_states
        self.diagram.is_deterministic = True
        self.diagram.width = cell_width(n_states)
        self.diagram.final.assign(n_states, False)
        self.diagram.ranks.extend(ranks.data(), ranks.size())
        self.diagram.first_layer.assign(ranks.size(), NONE)
        self.diagram.layer_of.assign(n_states, NONE)
        self.diagram.first_edge.assign(n_states + 1, 0)
        return 0

    cdef int add_leaf(self, Symbol symbol, State target) except -1 nogil:
        invariant(self.diagram.ranks[symbol] == 0, "a leaf has rank 0")
        self.diagram.leaves.push(pair(symbol, target))
        return 0

    cdef Storage smaller_storage(self, int64_t n_cells, int64_t n_edges) noexcept nogil:
        """A table or a list, whichever is smaller, for a last layer without two edges a cell."""
        return TABLE if n_cells <= n_edges * <int64_t>sizeof(Pair) // self.diagram.width else LISTED

    cdef int begin_layer(
        self, Symbol symbol, int64_t nodes, int64_t groups, Storage storage
    ) except -1 nogil:
        cdef int32_t index = self.diagram.layers.size()
        cdef Layer layer
        if self.diagram.n_vertices + nodes + groups >= INT32_MAX:
            refuse_size("states, groups and nodes in one automaton")
        if self.diagram.first_layer[symbol] == NONE:
            self.diagram.first_layer[symbol] = index
        layer.symbol = symbol
        layer.position = index - self.diagram.first_layer[symbol]
        invariant(layer.position < self.diagram.ranks[symbol], "a symbol's layers are in a row")
        layer.is_last = layer.position == self.diagram.ranks[symbol] - 1
        layer.first_node = self.diagram.n_vertices
        layer.first_group = layer.first_node + nodes
        layer.end = self.diagram.n_vertices = layer.first_group + groups
        layer.first_member = layer.end_member = self.diagram.members.size()
        layer.table = NONE
        self.diagram.layers.push(layer)
        self.diagram.layer_of.pad(layer.end, index)
        self.layer = self.diagram.layers.at(index)
        if storage != LISTED and layer.is_last:
            self.add_table(storage == TABLE)
        return spend(SETUP + nodes + groups)

    cdef int add_table(self, bint emptied) except -1 nogil:
        cdef int64_t row, size, row_bytes = <int64_t>n_groups(self.layer) * self.diagram.width
        self.layer.table = self.diagram.cells.size() // self.diagram.width
        size = self.diagram.cells.size() + n_nodes(self.layer) * row_bytes
        if 16 * (size - self.diagram.cells.size()) > size:  # no spare room after a large table
            self.diagram.cells.reserve(size)
        self.diagram.cells.resize(size)
        if emptied and row_bytes:
            for row in range(n_nodes(self.layer)):
                memset(cell_at(self.diagram, self.layer, row, 0), 0, row_bytes)
                spend(STREAM * row_bytes)
        return 0

    cdef int add_member(self, State state, Group group) except -1 nogil:
        invariant(0 <= group < n_groups(self.layer), "a member's group is in its layer")
        self.diagram.members.push(pair(state, self.layer.first_group + group))
        return pace(self.diagram.members.size())

    cdef int add_edge(self, Node node, Group group, Vertex head) except -1 nogil:
        invariant(0 <= node < n_nodes(self.layer), "an edge's node is in its layer")
        invariant(0 <= group < n_groups(self.layer), "and so is its group")
        if self.layer.table != NONE:
            write_cell(cell_at(self.diagram, self.layer, node, group), self.diagram.width, head)
            return 0
        if not self.layer.is_last:
            head += self.layer.end
        append(self.edges, node, self.layer.first_group + group, head)
        return pace(self.edges.entries.size())

    cdef int add_node(self, const Pair* edges, int64_t count) except -1 nogil:
        """In place of `add_edge`, for each node of a listed layer in turn: its sorted edges."""
        cdef int64_t i, first = self.diagram.edges.size()
        cdef int32_t first_group = self.layer.first_group
        cdef int32_t first_head = 0 if self.layer.is_last else self.layer.end
        self.diagram.edges.resize(first + count)
        cdef Pair* written = self.diagram.edges.at(first)
        for i in range(count):
            written[i] = pair(first_group + edges[i].key, first_head + edges[i].value)
        if self.diagram.is_deterministic and has_repeated_key(edges, count):
            self.diagram.is_deterministic = False
        self.diagram.first_edge.push(first + count)
        return spend(HOP + count)

    cdef int end_layer(self) except -1 nogil:
        cdef int64_t node, count, first = self.layer.first_member
        cdef Pair* edges
        count = sort_unique(self.diagram.members.at(first), self.diagram.members.size() - first)
        self.layer.end_member = first + count
        self.diagram.members.resize(first + count)
        if self.layer.table == NONE and self.diagram.first_edge.size() == self.layer.first_node + 1:
            self.edges.group(n_nodes(self.layer))
            for node in range(n_nodes(self.layer)):
                edges = self.edges.items.at(self.edges.start[node])
                count = sort_unique(edges, self.edges.start[node + 1] - self.edges.start[node])
                if has_repeated_key(edges, count):
                    self.diagram.is_deterministic = False
                self.diagram.edges.extend(edges, count)
                self.diagram.first_edge.push(self.diagram.edges.size())
                spend(HOP + count)
        self.diagram.first_edge.pad(self.layer.end + 1, self.diagram.edges.size())
        return 0

    cdef void share(self, Symbol symbol, Symbol earlier) noexcept nogil:
        """Put `symbol` in the class of one whose layers are written."""
        self.diagram.first_layer[symbol] = self.diagram.first_layer[earlier]

    cdef void share_as_in(self, Diagram source) noexcept nogil:
        cdef int32_t symbol
        for symbol in range(source.ranks.size()):
            self.share(symbol, first_in_class(source, symbol))

    cdef int finish(self) except -1 nogil:
        cdef int64_t count = sort_unique(self.diagram.leaves.data(), self.diagram.leaves.size())
        self.diagram.leaves.resize(count)
        if has_repeated_key(self.diagram.leaves.data(), count):
            self.diagram.is_deterministic = False
        self.edges.release()
        if CHECKING:
            check_diagram(self.diagram)
        return 0
