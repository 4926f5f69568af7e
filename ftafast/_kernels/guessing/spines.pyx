"""Recognizes automata on lists: trees that go on at one child of each node, with leaves beside."""

from libc.stdint cimport int64_t, uint8_t

from ftafast._kernels.base cimport NONE, STEP, Node, Symbol, Vec, spend
from ftafast._kernels.diagram cimport Diagram, Edges, Layer, edge_at, edges_from


cdef int mark_inner_targets(Diagram diagram, Vec[uint8_t]& is_inner) except -1 nogil:
    cdef int64_t i, j
    cdef Node node
    cdef Edges edges
    is_inner.assign(diagram.n_states + 1, False)
    for i in range(diagram.layers.size()):
        if diagram.layers[i].is_last:
            for node in range(diagram.layers[i].first_node, diagram.layers[i].first_group):
                edges = edges_from(diagram, node)
                for j in range(edges.count):
                    is_inner[edge_at(&edges, j).value - NONE] = True
                spend(STEP * edges.count)
    return 0


def spines_of(Diagram diagram not None):
    """By symbol, the one position whose children need not be leaves; None if one has two such."""
    cdef Vec[uint8_t] is_inner  # by state + 1
    cdef Layer* layer
    cdef int64_t i
    cdef Symbol symbol
    cdef int position
    with nogil:
        mark_inner_targets(diagram, is_inner)
    spines = []
    for symbol in range(diagram.ranks.size()):
        positions = []
        for position in range(diagram.ranks[symbol] if diagram.first_layer[symbol] != NONE else 0):
            layer = diagram.layers.at(diagram.first_layer[symbol] + position)
            for i in range(layer.first_member, layer.end_member):
                if is_inner[diagram.members[i].key + 1]:
                    positions.append(position)
                    break
        if len(positions) > 1:
            return None
        spines.append(positions[0] if positions else 0)
    return spines
