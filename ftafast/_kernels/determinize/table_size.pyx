"""The least memory that the result of an unfinished subset construction will need.

Subsets are found much sooner than their transitions are. So these bounds, which take linear time,
can tell early that a result will not fit.
"""


cdef object least_bytes_of_layers(Layered found):
    """A set of nodes has an edge to each set that holds a group which one of its nodes leads to."""
    cdef Vec[int64_t] holders, edges, rows, columns
    cdef int64_t layer
    cdef object as_table  # it may pass 64 bits
    with nogil:
        count_holders(found, holders)
        edges.assign(found.diagram.layers.size(), 0)
        rows.assign(edges.size(), 0)
        columns.assign(edges.size(), 0)
        count_joined(found, holders, edges, rows, columns)
    total = 0
    for layer in range(edges.size()):
        as_table = rows[layer] * columns[layer]
        as_table *= cell_width(found.states.size())
        as_list = sizeof(Pair) * max(edges[layer], found.n_edges[layer])
        if is_dense(found.dense, layer):
            total += as_table
        elif found.diagram.layers[layer].is_last:
            total += min(as_table, as_list)
        else:
            total += as_list
    return total


cdef int count_holders(Layered found, Vec[int64_t]& holders) except -1 nogil:
    """Count the sets that hold each group. A node gets the most that any of its groups has."""
    cdef int64_t i
    cdef int32_t node, number
    cdef Set vertices
    cdef Chunk chunk
    cdef Edges edges
    holders.assign(found.diagram.n_vertices, 0)
    for number in range(n_sets(found.pool)):
        vertices = set_at(found.pool, number)
        for i in range(vertices.count if goes_on(found, number) else 0):
            chunk = vertices.chunks[i]
            while chunk.bits and 64 * chunk.limb + 63 >= found.diagram.n_states:
                holders[64 * chunk.limb + lowest_bit(chunk.bits)] += 1
                chunk.bits &= chunk.bits - 1
        pace(number)
    for node in range(found.diagram.n_states, found.diagram.n_vertices):
        if node < layer_at(found.diagram, node).first_group:
            holders[node] = 0
            edges = edges_from(found.diagram, node)
            for i in range(edges.count):
                if edge_at(&edges, i).value != NONE:
                    holders[node] = max(holders[node], holders[edge_at(&edges, i).key])
            spend(STEP + STEP * edges.count)
    return 0


cdef int count_joined(
    Layered found, Vec[int64_t]& holders, Vec[int64_t]& edges, Vec[int64_t]& rows,
    Vec[int64_t]& columns,
) except -1 nogil:
    cdef int32_t number, layer
    cdef int64_t i, most
    cdef uint64_t bits
    cdef Set vertices
    for number in range(n_sets(found.pool)):
        layer, vertices, most = layer_of(found, number), set_at(found.pool, number), 0
        if layer == NONE or not goes_on(found, number):
            continue
        if least(vertices) >= found.diagram.layers[layer].first_group:
            columns[layer] += 1
            continue
        for i in range(vertices.count):
            bits = vertices.chunks[i].bits
            while bits:
                most = max(most, holders[64 * vertices.chunks[i].limb + lowest_bit(bits)])
                bits &= bits - 1
        rows[layer] += 1
        edges[layer] += most
        spend(VISIT + LOOKUP * vertices.count)
    return 0
