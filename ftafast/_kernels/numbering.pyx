"""Bottom-up reachability in a canonical order, and the canonical numbering. O(m log m).

States are numbered by their least incoming transition. Transitions are ordered by their highest
child, then by symbol, then by the same order on all children but the last, then by the last. That
order ignores how a Diagram groups states or shares nodes, so for a minimal automaton it depends on
the language and the order of the symbols alone.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from .budget cimport import_budget, pace, spend
from .common cimport NONE, Pair, Vec, pair
from .diagram cimport Diagram, Edges, Layer, edge_at, read_cell, write_cell
from .links cimport Links
from .lists cimport sort_unique

import_budget()


@cython.final
cdef class Discovery:
    def __cinit__(self, Diagram diagram not None):
        self.diagram = diagram
        self.links = Links(diagram)

    cdef int run(self, bint states_only) except -1 nogil:
        cdef int64_t i
        self.reached.assign(self.diagram.n_vertices, False)
        self.turn.assign(self.diagram.n_vertices, NONE)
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
                spend(32)
        return spend(8 + 32 * groups.count)

    cdef int take_up(self, int32_t vertex) except -1 nogil:
        """Follow the edges between a node or group and the partners that had their turn."""
        cdef Edges edges = self.links.edges_of(vertex)
        cdef Pair edge
        cdef int64_t i
        self.n_turns += 1
        self.turn[vertex] = self.n_turns
        self.offers.clear()
        for i in range(edges.count):
            if edges.width and self.turn[edges.first_partner + i] == NONE:
                continue  # spares a cache miss in a table's column
            edge = edge_at(&edges, i)
            if edge.value != NONE and not self.reached[edge.value] and self.turn[edge.key] != NONE:
                self.offers.push(pair(self.turn[edge.key], edge.value))
        if self.offers.size() > 1:
            sort_unique(self.offers.data(), self.offers.size())
        for i in range(self.offers.size()):
            self.discover(self.offers[i].value)
        return spend(4 * edges.count) if edges.count > 16 else 0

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


cdef int renumber(Diagram diagram, Vec[int32_t]& order) except -1 nogil:
    cdef Vec[int32_t] number
    cdef Vec[uint8_t] final
    cdef int64_t i
    cdef int32_t target, width = diagram.width
    cdef uint8_t* cells = diagram.cells.data()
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
    for i in range(diagram.cells.size() // width):
        target = read_cell(cells + i * width, width)
        if target != NONE:
            write_cell(cells + i * width, width, number[target])
        pace(i)
    for i in range(diagram.members.size()):
        diagram.members[i].key = number[diagram.members[i].key]
        pace(i)
    for i in range(diagram.layers.size()):
        layer = diagram.layers.at(i)
        sort_unique(diagram.members.at(layer.first_member), layer.end_member - layer.first_member)
    return 0
