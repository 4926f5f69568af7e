"""Union: two Diagrams side by side, sharing only their roots. O(m)."""

# Where one automaton's vertices start in the current layer of the result.
cdef struct Offsets:
    int32_t state  # added to its states
    int32_t node  # to its nodes
    int32_t group  # to its groups
    int32_t head  # to the next layer's nodes


def unite(Diagram a not None, Diagram b not None, ranks, symbols_in_a, symbols_in_b):
    """Both side by side, a's states first. `symbols_in_a` has a's number for each symbol, or -1."""
    cdef Builder builder = Builder()
    cdef Vec[int32_t] all_ranks, in_a, in_b
    cdef Keys classes = Keys()
    cdef Vec[int32_t] firsts
    cdef int32_t symbol, position, first
    cdef uint64_t key
    from_array(all_ranks, ranks)
    from_array(in_a, symbols_in_a)
    from_array(in_b, symbols_in_b)
    with nogil:
        report_states("states", <int64_t>a.n_states + b.n_states)
        builder.begin(<int64_t>a.n_states + b.n_states, all_ranks)
        builder.diagram.final.clear()
        builder.diagram.final.extend(a.final.data(), a.n_states)
        builder.diagram.final.extend(b.final.data(), b.n_states)
        for symbol in range(all_ranks.size()):
            copy_leaves(builder, symbol, leaves_of(a, in_a[symbol]), 0)
            copy_leaves(builder, symbol, leaves_of(b, in_b[symbol]), a.n_states)
            key = packed(class_of(a, in_a[symbol]), class_of(b, in_b[symbol]))
            first = first_with(classes, firsts, key, symbol)
            builder.share(symbol, first)
            for position in range(all_ranks[symbol] if first == symbol else 0):
                join_layers(
                    builder, symbol, a, layer_for(a, in_a[symbol], position),
                    b, layer_for(b, in_b[symbol], position),
                )
        builder.finish()
    return builder.diagram


cdef int copy_leaves(Builder builder, int32_t symbol, Edges leaves, int32_t offset) except -1 nogil:
    cdef int64_t i
    for i in range(leaves.count):
        builder.add_leaf(symbol, offset + leaves.listed[i].value)
    return 0


cdef int join_layers(
    Builder builder, int32_t symbol, Diagram a, const Layer* of_a, Diagram b, const Layer* of_b
) except -1 nogil:
    cdef Offsets offsets = Offsets(a.n_states, 0, 0, 0)
    if of_a == NULL and of_b == NULL:
        return 0
    if of_a != NULL:
        offsets.node = n_nodes(of_a) if of_a.position or of_b == NULL else 0
        offsets.group = n_groups(of_a)
        offsets.head = 0 if of_a.is_last else n_nodes(of_a + 1)
    builder.begin_layer(
        symbol, <int64_t>offsets.node + (n_nodes(of_b) if of_b else 0),
        <int64_t>offsets.group + (n_groups(of_b) if of_b else 0), LISTED,
    )
    if of_a != NULL:
        copy_layer(builder, a, of_a, Offsets(0, 0, 0, 0))
    if of_b != NULL:
        copy_layer(builder, b, of_b, offsets)
    return builder.end_layer()


cdef int copy_layer(
    Builder builder, Diagram diagram, const Layer* layer, Offsets offsets
) except -1 nogil:
    cdef int32_t node, to_group = offsets.group - layer.first_group
    cdef int32_t to_head = offsets.state if layer.is_last else offsets.head - layer.end
    cdef int64_t i
    cdef Edges edges
    cdef Pair item
    for i in range(layer.first_member, layer.end_member):
        item = diagram.members[i]
        builder.add_member(offsets.state + item.key, to_group + item.value)
    for node in range(n_nodes(layer)):
        edges = edges_from(diagram, layer.first_node + node)
        for i in range(edges.count):
            item = edge_at(&edges, i)
            if item.value != NONE:
                builder.add_edge(offsets.node + node, to_group + item.key, to_head + item.value)
        spend(STEP + edges.count)
    return 0
