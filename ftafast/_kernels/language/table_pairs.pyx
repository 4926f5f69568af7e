"""The part of a product where both operands have a table, taken row by row."""

# The two rows of a pair of nodes.
cdef struct Rows:
    const uint8_t* of_a
    const uint8_t* of_b


@cython.final
cdef class TablePair:
    cdef int32_t width_of_a, width_of_b  # of a cell
    cdef Vec[Rows] rows  # by pair of nodes
    cdef Vec[Pair] columns  # by pair of groups: its column in either table
    cdef Vec[int32_t] n_met  # by pair of nodes: the columns that it has been tried with
    cdef int64_t n_edges  # of the product, so far

    cdef int add(self, Diagram a, Diagram b, int32_t x, int32_t y) except -1 nogil:
        """Take a new pair of nodes, or of groups."""
        cdef const Layer* in_a = layer_at(a, x)
        cdef const Layer* in_b = layer_at(b, y)
        self.width_of_a, self.width_of_b = a.width, b.width
        if x < in_a.first_group:
            self.n_met.push(0)
            self.rows.push(Rows(
                cell_at(a, in_a, x - in_a.first_node, 0), cell_at(b, in_b, y - in_b.first_node, 0)
            ))
        else:
            self.columns.push(pair(x - in_a.first_group, y - in_b.first_group))
        return 0


cdef inline Pair targets_at(TablePair tables, Rows rows, int64_t column) noexcept nogil:
    """In either operand; NONE where it has none."""
    cdef Pair groups = tables.columns[column]
    return pair(
        read_cell(rows.of_a + <int64_t>groups.key * tables.width_of_a, tables.width_of_a),
        read_cell(rows.of_b + <int64_t>groups.value * tables.width_of_b, tables.width_of_b),
    )
