"""What counting and unranking need of an automaton: the ways into each vertex."""


cdef class Ways:
    cdef Diagram diagram
    cdef Lists members  # by group: its states
    cdef Lists arrivals_at  # by head: (node, group), with those of one node together
    cdef Lists leaves_at  # by state: the leaf symbols that lead there
    cdef Vec[uint64_t] weights  # by layer: the symbols in its class, each with all its letters
    cdef readonly int64_t largest  # the size of the largest tree so far that reaches a state

    def __init__(self, Diagram diagram not None):
        self.index(diagram, [0] * diagram.ranks.size())

    def arrivals(self, int32_t head):
        """(the class's first symbol, node, last child) for the ways into it, with -1 in a leaf."""
        cdef int64_t i, j
        cdef Pair edge
        ways = [
            (self.leaves_at.items[i].key, NONE, NONE)
            for i in range(self.leaves_at.start[head], self.leaves_at.start[head + 1])
        ]
        for i in range(self.arrivals_at.start[head], self.arrivals_at.start[head + 1]):
            edge = self.arrivals_at.items[i]
            symbol = layer_at(self.diagram, edge.key).symbol
            for j in range(self.members.start[edge.value], self.members.start[edge.value + 1]):
                ways.append((symbol, edge.key, self.members.items[j].key))
        return ways

    def symbols_by_class(self):
        cdef int32_t symbol
        classes = {}
        for symbol in range(self.diagram.ranks.size()):
            classes.setdefault(first_in_class(self.diagram, symbol), []).append(symbol)
        return classes

    cdef int index(self, Diagram diagram, weights) except -1:
        """List the ways into each vertex. `weights` has the letters of each symbol."""
        cdef int64_t i
        cdef int32_t vertex, symbol
        cdef Edges edges
        self.diagram = diagram
        self.members, self.arrivals_at, self.leaves_at = Lists(), Lists(), Lists()
        self.weights.assign(diagram.layers.size(), 0)
        for symbol in range(diagram.ranks.size()):
            if diagram.first_layer[symbol] != NONE:
                i = diagram.first_layer[symbol] + diagram.ranks[symbol] - 1
                self.weights[i] += <uint64_t>weights[symbol]
        with nogil:
            list_members(diagram, self.members)
            for i in range(diagram.leaves.size()):
                append(self.leaves_at, diagram.leaves[i].value, diagram.leaves[i].key, 0)
            self.leaves_at.group(diagram.n_vertices)
            for vertex in range(diagram.n_states, diagram.n_vertices):
                if vertex >= layer_at(diagram, vertex).first_group:
                    continue
                edges = edges_from(diagram, vertex)
                for i in range(edges.count):
                    if edge_at(&edges, i).value != NONE:
                        append(
                            self.arrivals_at, edge_at(&edges, i).value, vertex,
                            edge_at(&edges, i).key,
                        )
                spend(HOP * edges.count)
            self.arrivals_at.group(diagram.n_vertices)
        return 0
