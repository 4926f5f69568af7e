"""Picks one transition of a run, from the root down."""


@cython.final
cdef class Backtracker:
    cdef Diagram diagram  # the automaton
    cdef Vec[Pair] came_by  # by vertex: (node, child) of the edge that first reached it
    cdef Vec[int32_t] reached  # the heads that have one, layer by layer

    def __cinit__(self, Diagram diagram not None):
        self.diagram = diagram
        self.came_by.assign(diagram.n_vertices, pair(NONE, NONE))

    def children(self, int32_t symbol, list choices, int32_t target):
        """One state out of each of `choices`, such that the symbol leads from those to `target`."""
        cdef int64_t i, position, first = 0, end = 1
        cdef int32_t state
        cdef Layer* layer
        if not choices:
            return []
        self.reached.assign(1, layer_for(self.diagram, symbol, 0).first_node)
        for position in range(len(choices)):
            layer = layer_for(self.diagram, symbol, position)
            for state in choices[position]:
                for i in range(first, end):
                    self.follow(self.reached[i], state, group_of(self.diagram, layer, state))
            first, end = end, self.reached.size()
        chosen = []
        for _ in choices:
            chosen.append(self.came_by[target].value)
            target = self.came_by[target].key
        for i in range(self.reached.size()):
            self.came_by[self.reached[i]] = pair(NONE, NONE)
        return chosen[::-1]

    cdef int follow(self, int32_t node, int32_t state, int32_t group) except -1:
        cdef int64_t i
        cdef int32_t head
        if group == NONE:
            return 0
        cdef Edges edges = edges_between(self.diagram, node, group)
        for i in range(edges.count):
            head = edge_at(&edges, i).value
            if head != NONE and self.came_by[head].key == NONE:
                self.came_by[head] = pair(node, state)
                self.reached.push(head)
        return spend(LOOKUP + STEP * edges.count)
