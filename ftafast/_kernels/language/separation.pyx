"""A smallest context that tells two states of a deterministic automaton apart.

Knuth's search first finds the smallest tree for every vertex. It then goes on from the hole, over
*twins*: the two vertices that one context reaches, from either state. One of them may be NONE.
"""


def smallest_context(Diagram diagram not None, int32_t first, int32_t second):
    """A smallest context that tells two states apart, or None. Its hole is a last, new symbol."""
    cdef Links links = Links(diagram)
    cdef Separation search = Separation(Knuth(links, 1))
    cdef int32_t root
    while True:
        with nogil:
            root = search.run(first, second)
        if root != NONE:
            return search.trees.derivations.tree(root)
        if not search.trees.overflowed:
            return None
        search = Separation(Knuth(links, 2 * search.trees.width))


@cython.final
cdef class Separation:
    cdef Knuth trees  # its vertices go on with the twins, after the diagram's
    cdef Diagram diagram  # deterministic
    cdef Keys twins  # (one vertex + 1, a higher one + 1), in the order of their numbers

    def __cinit__(self, Knuth trees):
        self.trees = trees
        self.diagram = trees.diagram
        self.twins = Keys()

    cdef int32_t run(self, int32_t first, int32_t second) except -2 nogil:
        cdef int32_t derivation, twin, low, high
        cdef uint64_t key
        self.trees.run(NONE)
        self.offer(first, second, self.diagram.ranks.size(), NONE, NONE)
        while self.trees.heap.size():
            derivation = self.trees.take_smallest()
            twin = self.trees.vertex_of[derivation]
            if self.trees.settled[twin]:
                continue
            self.trees.settled[twin] = True
            key = self.twins.keys[twin - self.diagram.n_vertices]
            low, high = <int32_t>high_of(key) - 1, <int32_t>low_of(key) - 1
            if high >= self.diagram.n_states:
                self.combine(low, high, derivation)
            elif self.diagram.final[high] != (0 if low == NONE else self.diagram.final[low]):
                return derivation
            else:
                self.enter(low, high, derivation)
        return NONE

    cdef int offer(
        self, int32_t one, int32_t other, int32_t symbol, int32_t prefix, int32_t last
    ) except -1 nogil:
        if one == other:
            return 0
        cdef int32_t twin = self.twins.intern(packed(min(one, other) + 1, max(one, other) + 1))
        report_states("pairs of states", self.twins.keys.size())
        twin += self.diagram.n_vertices
        self.trees.best.pad(twin + 1, NONE)
        self.trees.settled.pad(twin + 1, False)
        return 0 if self.trees.settled[twin] else self.trees.offer(twin, symbol, prefix, last)

    cdef int enter(self, int32_t low, int32_t high, int32_t derivation) except -1 nogil:
        """The context so far becomes a child, after each tuple of siblings that some edge has."""
        cdef int64_t i, j
        cdef int32_t side, state, other, own, rival, node
        cdef Edges groups, edges
        cdef Layer* layer
        for side in range(1 + (low != NONE)):
            state, other = (low if side else high), (high if side else low)
            groups = self.trees.links.groups_of(state)
            for i in range(groups.count):
                layer, own = self.diagram.layers.at(groups.listed[i].key), groups.listed[i].value
                rival = NONE if other == NONE else group_of(self.diagram, layer, other)
                edges = self.trees.links.edges_of(own)
                for j in range(edges.count if rival != own else 0):
                    node = edge_at(&edges, j).key
                    if self.trees.settled[node]:
                        self.offer(
                            edge_at(&edges, j).value, head_between(self.diagram, node, rival),
                            layer.symbol, self.trees.best[node], derivation,
                        )
                spend(LOOKUP + LOOKUP * edges.count)
        return 0

    cdef int combine(self, int32_t low, int32_t high, int32_t derivation) except -1 nogil:
        """Both are nodes, and get one more sibling."""
        cdef int64_t i
        cdef int32_t side, group, symbol = layer_at(self.diagram, high).symbol
        cdef Edges edges
        for side in range(1 + (low != NONE)):
            edges = edges_from(self.diagram, low if side else high)
            for i in range(edges.count):
                group = edge_at(&edges, i).key
                if self.trees.settled[group]:
                    self.offer(
                        edge_at(&edges, i).value,
                        head_between(self.diagram, high if side else low, group), symbol,
                        derivation, self.trees.best[group],
                    )
            spend(LOOKUP + LOOKUP * edges.count)
        return 0
