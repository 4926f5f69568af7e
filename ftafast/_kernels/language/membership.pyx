"""Runs an automaton on a tree with shared subtrees. Each step between two sets is taken once."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ftafast._kernels.base cimport (
    LOOKUP, NONE, SETUP, Keys, SetPool, Union, Vec, add_bits, add_set, any_flagged, bit, from_array,
    packed, set_at, spend,
)
from ftafast._kernels.diagram cimport (
    Diagram, Edges, Layer, edge_at, edges_between, group_of, layer_for, leaves_of,
)


def accepts(Diagram diagram not None, symbols, children):
    """The tree is as `Derivations.tree` gives it, over the diagram's symbols."""
    cdef Run run = Run(diagram)
    cdef Vec[int32_t] labels, below, reached
    cdef int64_t subtree, at = 0
    cdef int32_t position, subset = NONE
    from_array(labels, symbols)
    from_array(below, children)
    with nogil:
        for subtree in range(labels.size()):
            subset = run.start(labels[subtree])
            for position in range(diagram.ranks[labels[subtree]]):
                if set_at(run.pool, subset).count:
                    subset = run.step(
                        layer_for(diagram, labels[subtree], position), subset, reached[below[at]]
                    )
                at += 1
            reached.push(subset)
            if set_at(run.pool, subset).count == 0:
                break
    return any_flagged(set_at(run.pool, subset), diagram.final.data())


@cython.final
cdef class Run:
    cdef Diagram diagram  # the automaton
    cdef SetPool pool  # the sets of vertices that were reached
    cdef Union gathered  # room for one; empty between calls
    cdef Keys steps  # (set of nodes, set of states) for each step taken
    cdef Vec[int32_t] results  # by step: its set of heads
    cdef Vec[int32_t] nodes  # room for the elements of a set of nodes
    cdef Vec[int32_t] groups  # and for those of a set of groups

    def __cinit__(self, Diagram diagram):
        self.diagram = diagram
        self.pool = SetPool()
        self.gathered = Union(diagram.n_vertices)
        self.steps = Keys()

    cdef inline void gather(self, int32_t vertex) noexcept nogil:
        if vertex != NONE:
            add_bits(self.gathered, vertex >> 6, bit(vertex))

    cdef int32_t start(self, int32_t symbol) except -1 nogil:
        """The set of a leaf symbol's targets, or of another symbol's root."""
        cdef Edges leaves = leaves_of(self.diagram, symbol)
        cdef Layer* layer = layer_for(self.diagram, symbol, 0)
        cdef int64_t i
        for i in range(leaves.count):
            self.gather(leaves.listed[i].value)
        if layer != NULL:
            self.gather(layer.first_node)
        spend(SETUP + leaves.count)
        return self.pool.intern(self.gathered)

    cdef int32_t step(self, const Layer* layer, int32_t nodes, int32_t states) except -1 nogil:
        cdef int32_t number = self.steps.intern(packed(nodes, states))
        cdef int64_t i, j, k
        cdef Edges edges
        if number < self.results.size():
            return self.results[number]
        add_set(self.gathered, set_at(self.pool, nodes))
        self.gathered.drain(self.nodes)
        add_set(self.gathered, set_at(self.pool, states))
        self.gathered.drain(self.groups)
        for i in range(self.groups.size()):
            self.gather(group_of(self.diagram, layer, self.groups[i]))
        self.gathered.drain(self.groups)
        for i in range(self.nodes.size()):
            for j in range(self.groups.size()):
                edges = edges_between(self.diagram, self.nodes[i], self.groups[j])
                for k in range(edges.count):
                    self.gather(edge_at(&edges, k).value)
            spend(LOOKUP + LOOKUP * self.groups.size())
        self.results.push(self.pool.intern(self.gathered))
        return self.results[number]
