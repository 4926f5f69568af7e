"""Completion: a sink state for every tuple that has no target. O(nodes × groups) for each layer.

Each layer gains one group, of the states that were in none, and one node, from which every path
leads to the sink. So no symbol is expanded, whatever its rank.
"""


def completed(Diagram source not None, ranks, symbols_in_source, bint swap_final):
    """The automaton with a sink, so that every tree has a run.

    `symbols_in_source` has the source's number for each symbol of the result, or -1.

    The sink is the last state, and is added only if a tuple needs it.
    """
    cdef Builder builder = Builder()
    cdef Vec[int32_t] all_ranks, symbols
    cdef Keys classes = Keys()
    cdef Vec[int32_t] firsts, first_of
    cdef int32_t symbol, position, state
    cdef uint64_t key
    cdef int64_t i
    cdef bint has_sink = False
    cdef Edges leaves
    from_array(all_ranks, ranks)
    from_array(symbols, symbols_in_source)
    with nogil:
        for symbol in range(symbols.size()):
            key = packed(class_of(source, symbols[symbol]), all_ranks[symbol])
            first_of.push(first_with(classes, firsts, key, symbol) if all_ranks[symbol] else symbol)
            if first_of[symbol] == symbol and not has_sink:
                has_sink = has_gaps(source, symbols[symbol], all_ranks[symbol])
        report_states("states", source.n_states + has_sink)
        builder.begin(source.n_states + has_sink, all_ranks)
        for state in range(builder.diagram.n_states):
            builder.diagram.final[state] = swap_final != (
                state < source.n_states and source.final[state] != 0
            )
        for symbol in range(symbols.size()):
            if first_of[symbol] != symbol:
                builder.share(symbol, first_of[symbol])
                continue
            leaves = leaves_of(source, symbols[symbol])
            for i in range(leaves.count):
                builder.add_leaf(symbol, leaves.listed[i].value)
            if all_ranks[symbol] == 0 and leaves.count == 0:
                builder.add_leaf(symbol, source.n_states)
            for position in range(all_ranks[symbol] if builder.diagram.n_states else 0):
                fill_layer(
                    builder, symbol, position, source, layer_for(source, symbols[symbol], position)
                )
        builder.finish()
    return builder.diagram


cdef bint has_gaps(Diagram source, int32_t symbol, int32_t rank) except -1 nogil:
    cdef int32_t position, node, group
    cdef int64_t i
    cdef Layer* layer
    cdef Edges edges
    cdef Pair edge
    if rank == 0:
        return leaves_of(source, symbol).count == 0
    for position in range(rank if source.n_states else 0):
        layer = layer_for(source, symbol, position)
        if layer == NULL or layer.end_member - layer.first_member < source.n_states:
            return True
        for node in range(layer.first_node, layer.first_group):
            edges = edges_from(source, node)
            group = layer.first_group
            for i in range(edges.count):
                edge = edge_at(&edges, i)
                group += edge.key == group and edge.value != NONE
            if group < layer.end:
                return True
            spend(STEP + MERGE * edges.count)
    return False


cdef void copy_row(Edges row, uint8_t* cells, int32_t sink) noexcept nogil:
    """Copy a row of a table into cells of the same width, with the sink in the empty ones."""
    if row.width == 1:
        copy_cells(row.cells, cells, row.count, sink)
    elif row.width == 2:
        copy_cells(<const uint16_t*>row.cells, <uint16_t*>cells, row.count, sink)
    else:
        copy_cells(<const uint32_t*>row.cells, <uint32_t*>cells, row.count, sink)


cdef inline void copy_cells(
    const Cell* row, Cell* cells, int64_t count, int32_t sink
) noexcept nogil:
    cdef Cell filler = sink + 1
    cdef int64_t i
    for i in range(count):
        cells[i] = row[i] if row[i] else filler


cdef int fill_layer(
    Builder builder, int32_t symbol, int32_t position, Diagram source, const Layer* layer
) except -1 nogil:
    """Write a layer with its sinks. `layer` is NULL for a symbol without transitions."""
    cdef bint has_sink = builder.diagram.n_states > source.n_states
    cdef bint is_last = position == builder.diagram.ranks[symbol] - 1
    cdef int32_t node, group, state, old_nodes = n_nodes(layer) if layer else 0
    cdef int32_t rest = n_groups(layer) if layer else 0
    cdef int32_t nodes = old_nodes + has_sink if position else 1
    cdef int32_t sink = source.n_states if is_last else n_nodes(layer + 1) if layer else 0
    cdef int64_t i = layer.first_member if layer else 0
    cdef Edges edges
    cdef Pair edge
    cdef bint is_filled
    builder.begin_layer(
        symbol, nodes, rest + has_sink, UNFILLED_TABLE if source.is_deterministic else LISTED
    )
    for state in range(builder.diagram.n_states):
        if layer and i < layer.end_member and source.members[i].key == state:
            builder.add_member(state, source.members[i].value - layer.first_group)
            i += 1
        else:
            builder.add_member(state, rest)
    for node in range(nodes):
        edges.count = i = 0
        if node < old_nodes:
            edges = edges_from(source, layer.first_node + node)
        if edges.count and edges.width == builder.diagram.width and builder.layer.table != NONE:
            copy_row(edges, cell_at(builder.diagram, builder.layer, node, 0), sink)
            i = edges.count
        for group in range(i, rest + has_sink):
            is_filled = False
            while i < edges.count and edge_at(&edges, i).key == layer.first_group + group:
                edge = edge_at(&edges, i)
                i += 1
                if edge.value != NONE:
                    builder.add_edge(node, group, edge.value - (0 if is_last else layer.end))
                    is_filled = True
            if not is_filled:
                builder.add_edge(node, group, sink)
        spend(STEP + MERGE * <int64_t>rest)
    return builder.end_layer()
