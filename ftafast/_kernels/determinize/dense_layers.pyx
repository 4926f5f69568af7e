"""Masks for symbols of any rank: the last layers of the general subset construction.

Nearly all edges are in last layers. With up to 64 states, a set of groups there is one mask and a
set of nodes is one row of masks, so a row can meet all columns at a few cycles each. That is far
cheaper than finding the pairs that an edge joins, unless those are few. So a layer starts in the
general kernel, and comes here for good once it has proved dense. The result's states and
transitions are the same either way.
"""

cdef enum:
    LEAST_DENSE_EDGES = 256  # before a last layer is judged
    MOST_CELLS_PER_DENSE_EDGE = 4  # so that its table is at most twice the size of a list


@cython.final
cdef class Grid:
    """The sets that a last layer has combined, in the order of their numbers."""

    cdef Diagram diagram  # the input
    cdef SetPool pool  # holds the sets of `rows`
    cdef Group first_group  # of the layer; bit 0 of a column
    cdef Vec[Pair] rows  # (set of nodes, how many columns it has met)
    cdef Vec[uint64_t] columns  # sets of groups
    cdef bint is_dense  # once set, the layer is no longer the general kernel's
    cdef int64_t n_met  # the cells tried so far
    cdef int64_t cursor  # the next row to catch up
    cdef int64_t n_behind  # this many rows from the cursor on, in a circle, may be behind

    def __cinit__(self, Diagram diagram not None, SetPool pool not None, int32_t layer):
        self.diagram = diagram
        self.pool = pool
        self.first_group = diagram.layers[layer].first_group

    cdef bint add(self, int32_t number) except -1 nogil:
        """Take a set up as a row or a column. True for a row."""
        cdef Set vertices = set_at(self.pool, number)
        cdef uint64_t bits, groups = 0
        cdef int64_t i, shift
        if least(vertices) < self.first_group:
            self.rows.push(pair(number, 0))
            return True
        for i in range(vertices.count):
            bits = vertices.chunks[i].bits
            shift = 64 * vertices.chunks[i].limb - self.first_group
            groups |= bits >> -shift if shift < 0 else bits << shift
        self.columns.push(groups)
        return False

    cdef bint turns_dense(self, int64_t n_edges) noexcept nogil:
        """Whether to change to rows of masks, now that all rows and columns gave `n_edges`."""
        cdef int64_t row, n_cells = self.rows.size() * self.columns.size()
        self.is_dense = (
            n_edges >= LEAST_DENSE_EDGES and n_cells <= MOST_CELLS_PER_DENSE_EDGE * n_edges
        )
        for row in range(self.rows.size() if self.is_dense else 0):
            self.rows[row].value = self.columns.size()
        self.n_met = n_cells
        return self.is_dense

    cdef int load(self, int32_t nodes, uint64_t* masks) except -1 nogil:
        """Set each group's mask to the targets of its edges from a set of nodes."""
        cdef Set vertices = set_at(self.pool, nodes)
        cdef int64_t i, j, steps = 0
        cdef uint64_t bits
        cdef Edges edges
        cdef Pair edge
        for i in range(row_stride(self.diagram.n_states)):
            masks[i] = 0
        for i in range(vertices.count):
            bits = vertices.chunks[i].bits
            while bits:
                edges = edges_from(self.diagram, 64 * vertices.chunks[i].limb + lowest_bit(bits))
                bits &= bits - 1
                for j in range(edges.count):
                    edge = edge_at(&edges, j)
                    if edge.value != NONE:
                        masks[edge.key - self.first_group] |= bit(edge.value)
                steps += 2 + edges.count
        return spend(MERGE * steps)

    cdef int write_row(self, int32_t nodes, CellWriter writer, uint8_t* cells) except -1 nogil:
        cdef uint64_t[64] masks
        self.load(nodes, masks)
        return writer.write_row(
            single_row(masks, self.diagram.n_states), self.columns.data(), self.columns.size(),
            cells,
        )


@cython.final
cdef class DenseLayers:
    cdef int32_t n  # the input's states
    cdef int32_t n_dense  # the grids that are dense
    cdef list owned_grids  # keeps those of `grids` alive
    cdef Vec[PyObject*] grids  # by layer; NULL where it can never be dense
    cdef Vec[PyObject*] behind  # the grids with rows that have not met every column
    cdef Vec[uint64_t] fresh  # new images, which the caller takes after each step
    cdef Seen seen  # the images so far
    cdef uint64_t n_seen  # how many; nothing is left to find once they are 2ⁿ - 1

    def __cinit__(self, Diagram diagram not None, SetPool pool not None):
        cdef int64_t i
        cdef Layer* layer
        self.n = diagram.n_states
        self.owned_grids = []
        self.seen = Seen(self.n)
        self.grids.assign(diagram.layers.size(), NULL)
        for i in range(diagram.layers.size() if self.n <= 64 else 0):
            layer = diagram.layers.at(i)
            if layer.is_last and layer.position > 0 and n_groups(layer) <= self.n:
                grid = Grid(diagram, pool, i)
                self.owned_grids.append(grid)
                self.grids[i] = <PyObject*>grid
            pace(i)

    cdef int add_combined(self, int32_t layer, int32_t number, int64_t n_edges) except -1 nogil:
        """Note a set that the caller has combined itself, which left the layer with `n_edges`."""
        if self.grids[layer] == NULL:
            return 0
        (<Grid>self.grids[layer]).add(number)
        if (<Grid>self.grids[layer]).turns_dense(n_edges):
            self.n_dense += 1
        return 0

    cdef int combine(self, Grid grid, int32_t number) except -1 nogil:
        """A row meets the columns at once. Columns wait for `catch_up`, to share a pass."""
        if grid.add(number):
            grid.n_behind += grid.n_behind > 0  # a pass under way has one more row to get round
            return self.meet_columns(grid, grid.rows.size() - 1)
        if grid.n_behind == 0:
            self.behind.push(<PyObject*>grid)
        grid.n_behind = grid.rows.size()
        return 0

    cdef int catch_up(self, Grid grid) except -1 nogil:
        """Let one row meet the columns that came after it. `grid` was taken from `behind`."""
        if grid.cursor == grid.rows.size():
            grid.cursor = 0
        self.meet_columns(grid, grid.cursor)
        grid.cursor += 1
        grid.n_behind -= 1
        if grid.n_behind:
            self.behind.push(<PyObject*>grid)
        return 0

    cdef int meet_columns(self, Grid grid, int64_t row) except -1 nogil:
        cdef int64_t first = grid.rows[row].value, count = grid.columns.size() - first
        cdef uint64_t[64] masks
        grid.rows[row].value += count
        grid.n_met += count
        if count == 0 or self.n_seen == low_bits(self.n):
            return spend(HOP)
        grid.load(grid.rows[row].key, masks)
        self.seen.add_images(single_row(masks, self.n), grid.columns.at(first), count, self.fresh)
        self.n_seen += self.fresh.size()
        return 0

    cdef int64_t cells_ahead(self) noexcept nogil:
        """The cells of known rows and columns that have yet to be tried."""
        cdef int64_t i, cells = 0
        for i in range(self.behind.size() if self.n_seen != low_bits(self.n) else 0):
            cells += (<Grid>self.behind[i]).rows.size() * (<Grid>self.behind[i]).columns.size()
            cells -= (<Grid>self.behind[i]).n_met
        return cells


cdef inline bint is_dense(DenseLayers layers, int32_t layer) noexcept nogil:
    return layers.n_dense and layers.grids[layer] != NULL and (<Grid>layers.grids[layer]).is_dense
