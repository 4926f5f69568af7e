"""The targets of a deterministic Diagram: for some tuples of states, or for all as a table.

In both, the number `n_states` stands for no state.
"""


def fill_targets(Diagram diagram not None, Symbol symbol, Operands states not None):
    """A layer at a time for many tuples, so that their cache misses overlap."""
    cdef int64_t i, position, size, group, row, column
    cdef int32_t[PACE] heads
    cdef const uint64_t* children
    cdef const Layer* layer
    with nogil:
        while size := states.next_rows(PACE):
            heads[0] = start_of(diagram, symbol)
            for i in range(size):
                heads[i] = heads[0]
            for position in range(diagram.ranks[symbol]):
                layer, children = layer_for(diagram, symbol, position), states.column(position)
                for i in range(size if layer != NULL and layer.table != NONE else 0):
                    group = group_of(diagram, layer, children[i])
                    if heads[i] != NONE and group != NONE:
                        row, column = heads[i] - layer.first_node, group - layer.first_group
                        prefetch(cell_at(diagram, layer, row, column))
                for i in range(size):
                    heads[i] = head_after(diagram, layer, heads[i], children[i])
                spend(LOOKUP * size)
            for i in range(size):
                states.results()[i] = diagram.n_states if heads[i] == NONE else heads[i]
            spend(STREAM * size)


def fill_final(Diagram diagram not None, Operands states not None):
    cdef int64_t i, size
    cdef uint64_t state
    with nogil:
        while size := states.next_rows(PACE):
            for i in range(size):
                state = states.column(0)[i]
                states.results()[i] = state < <uint64_t>diagram.n_states and diagram.final[state]
            spend(STREAM * size)


def fill_table(Diagram diagram not None, Symbol symbol, table):
    """`table` has an axis for each child, of which there is at least one, and narrowest cells."""
    cdef Borrowed cells = Borrowed(table, cell_width(diagram.n_states), True)
    cdef Vec[int32_t] nodes, heads  # by tuple of the arguments so far
    cdef int64_t i, position, n = diagram.n_states, rank = diagram.ranks[symbol]
    cdef const Layer* layer
    with nogil:
        nodes.push(start_of(diagram, symbol))
        for position in range(rank - 1):
            layer = layer_for(diagram, symbol, position)
            heads.resize(nodes.size() * n)
            for i in range(heads.size()):
                heads[i] = head_after(diagram, layer, nodes[i // n], i % n)
                pace(i)
            nodes.swap(heads)
        layer = layer_for(diagram, symbol, rank - 1)
        if cells.view.itemsize == 1:
            fill_rows(diagram, layer, nodes, <uint8_t*>cells.view.buf)
        elif cells.view.itemsize == 2:
            fill_rows(diagram, layer, nodes, <uint16_t*>cells.view.buf)
        else:
            fill_rows(diagram, layer, nodes, <uint32_t*>cells.view.buf)


cdef int fill_rows(
    Diagram diagram, const Layer* layer, Vec[int32_t]& nodes, Cell* cells
) except -1 nogil:
    """Write for each node of a last layer its target by each state."""
    cdef Vec[int32_t] column_of  # by state: its group's place in the layer, or the one after
    cdef Vec[Cell] row  # by that place: the target
    cdef int64_t i, j, n = diagram.n_states, n_columns = n_groups(layer) if layer else 0
    cdef const Cell* stored
    cdef Cell* targets
    cdef Cell no_state = n
    cdef Edges edges
    column_of.assign(n, n_columns)
    for i in range(layer.first_member if layer else 0, layer.end_member if layer else 0):
        column_of[diagram.members[i].key] = diagram.members[i].value - layer.first_group
    cdef bint has_own_columns = n_columns == n  # each state has the column of its number
    for j in range(n):
        has_own_columns &= column_of[j] == j
    row.resize(n_columns + 1)
    for i in range(nodes.size()):
        targets = cells + i * n if has_own_columns else row.data()
        edges = listed_edges(NULL, 0) if nodes[i] == NONE else edges_from(diagram, nodes[i])
        if edges.width:
            stored = <const Cell*>edges.cells
            for j in range(n_columns):
                targets[j] = <Cell>(stored[j] - 1) if stored[j] else no_state
        else:
            for j in range(n_columns):
                targets[j] = no_state
            for j in range(edges.count):
                targets[edges.listed[j].key - layer.first_group] = edges.listed[j].value
        row[n_columns] = no_state
        for j in range(0 if has_own_columns else n):
            cells[i * n + j] = targets[column_of[j]]
        spend(LOOKUP + STREAM * n)
    return 0
