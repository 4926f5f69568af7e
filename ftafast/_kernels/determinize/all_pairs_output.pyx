"""Writes the Diagram of a subset construction on masks, given its subsets.

Subsets that agree on the states that occur at an argument share a row or a column of the table. The
table is allocated once, at its final size and width, and each cell is written once.
"""

# Of 64; below that, a look-up for each cell is faster than shuffles.
cdef int64_t LEAST_COLUMNS_PER_BLOCK = 16

cdef struct Table:
    int32_t layer  # of the result
    int64_t side  # the left side of its symbol
    int64_t first_row  # in `projections`; the columns follow the rows
    int64_t first_block  # its columns are those of blocks[first_block:end_block]
    int64_t end_block  # or, if there are none, too scattered for blocks


@cython.final
cdef class AllPairsOutput:
    """The Diagram of the subsets found. `fill` writes its tables; the rest is written at once.

    With signatures, the first subset of each signature is a state. Without, each subset is.
    """

    cdef MaskAutomaton automaton  # the input
    cdef Builder builder  # writes the result
    cdef Vec[uint64_t] states  # the subset of each state of the result
    cdef Vec[uint64_t] projections  # the rows and columns of each table
    cdef Vec[uint64_t] blocks  # what a run of columns shares: all but the six lowest states
    cdef Vec[uint64_t] patterns  # by block: which values of those six its columns have
    cdef Vec[Table] tables  # one for each binary symbol
    cdef Keys keys  # room to number signatures or projections
    cdef Vec[int32_t] group_of  # by state
    cdef CellWriter writer  # turns images into cells

    def __cinit__(self, FoundSubsets subsets not None, Signatures signatures):
        self.automaton = subsets.automaton
        self.builder = Builder()
        self.keys = Keys()
        self.writer = CellWriter()
        with nogil:
            self.choose_states(subsets.found, signatures)
            self.builder.begin(self.states.size(), self.automaton.ranks)
            self.writer.index(
                subsets.found, self.automaton.n, self.builder.diagram.width,
                <double>self.states.size() * self.states.size(),
            )
            self.build()

    @property
    def diagram(self):
        return self.builder.diagram

    @property
    def work(self):
        return self.builder.diagram.cells.size() // self.builder.diagram.width

    def subsets(self):
        """The set behind each state of the result."""
        cdef SetList sets = SetList()
        cdef int64_t state
        with nogil:
            for state in range(self.states.size()):
                sets.add_mask(0, self.states[state])
        return sets

    cdef int choose_states(self, Vec[uint64_t]& found, Signatures signatures) except -1 nogil:
        cdef int64_t i
        cdef int32_t state
        for i in range(found.size()):
            state = i
            if signatures is not None:
                state = self.keys.intern(signature_of(signatures, found[i]))
                spend(LOOKUP + STREAM * signatures.contexts.size())
            self.writer.states.push(state)
            if state == self.states.size():
                self.states.push(found[i])
            pace(i)
        return report_states("subsets", self.states.size())

    cdef int build(self) except -1 nogil:
        cdef int64_t i
        cdef int32_t symbol, rank
        report("subsets, writing their transitions", self.states.size())
        for i in range(self.states.size()):
            self.builder.diagram.final[i] = self.states[i] & self.automaton.final != 0
        self.group_of.resize(self.states.size())
        for symbol in range(self.automaton.ranks.size()):
            if self.automaton.place[symbol] == NONE:
                continue
            rank = self.automaton.ranks[symbol]
            if rank == 0:
                self.builder.add_leaf(
                    symbol, state_of(self.writer, masks_of(self.automaton, symbol)[0])
                )
            elif rank == 1:
                self.add_unary(symbol)
            else:
                self.add_binary(symbol, self.automaton.place[symbol])
        for symbol in range(self.automaton.firsts.size()):
            self.builder.share(symbol, self.automaton.firsts[symbol])
        return self.builder.finish()

    cdef int add_unary(self, int32_t symbol) except -1 nogil:
        """Write a unary symbol's layer, with each state as a group of its own."""
        cdef const uint64_t* masks = masks_of(self.automaton, symbol)
        cdef int32_t state
        self.builder.begin_layer(symbol, 1, self.states.size(), UNFILLED_TABLE)
        for state in range(self.states.size()):
            self.builder.add_edge(0, state, state_of(self.writer, image(masks, self.states[state])))
            self.builder.add_member(state, state)
        return self.builder.end_layer()

    cdef int add_binary(self, int32_t symbol, int64_t left) except -1 nogil:
        cdef int64_t first_block, first_row = self.projections.size()
        cdef int32_t columns, row, rows = self.project_states(left)
        self.builder.begin_layer(symbol, 1, rows, LISTED)
        for row in range(rows):
            self.builder.add_edge(0, row, row)
        self.add_members()
        columns = self.project_states(left + 1)
        first_block = self.blocks.size()
        if self.writer.cell_of.size() and self.writer.width == 2:
            self.cut_into_blocks(self.projections.at(first_row + rows), columns)
        cdef int32_t layer = self.builder.diagram.layers.size()
        self.tables.push(Table(layer, left, first_row, first_block, self.blocks.size()))
        self.builder.begin_layer(symbol, rows, columns, UNFILLED_TABLE)
        return self.add_members()

    cdef int32_t project_states(self, int64_t side) except -1 nogil:
        cdef int64_t state
        cdef uint64_t projection
        self.keys.clear()
        for state in range(self.states.size()):
            projection = self.states[state] & self.automaton.sides[side].used
            self.group_of[state] = self.keys.intern(projection) if projection else NONE
            pace(state)
        self.projections.extend(self.keys.keys.data(), self.keys.keys.size())
        return self.keys.keys.size()

    cdef int cut_into_blocks(self, uint64_t* columns, int32_t count) except -1 nogil:
        """Sort the columns, and list their blocks if those are full enough to pay."""
        cdef Vec[Pair] order
        cdef Vec[int32_t] place
        cdef int64_t i, first = self.blocks.size()
        for i in range(count):
            order.push(pair(columns[i], i))
        sort_unique(order.data(), count)
        place.resize(count)
        for i in range(count):
            columns[i], place[order[i].value] = order[i].key, i
            if i == 0 or columns[i] >> 6 != columns[i - 1] >> 6:
                self.blocks.push(columns[i] >> 6 << 6)
                self.patterns.push(0)
            self.patterns[self.patterns.size() - 1] |= bit(columns[i])
        for i in range(self.states.size()):
            if self.group_of[i] != NONE:
                self.group_of[i] = place[self.group_of[i]]
        if count < LEAST_COLUMNS_PER_BLOCK * (self.blocks.size() - first):
            self.blocks.resize(first)
            self.patterns.resize(first)
        return 0

    cdef int add_members(self) except -1 nogil:
        cdef int32_t state
        for state in range(self.states.size()):
            if self.group_of[state] != NONE:
                self.builder.add_member(state, self.group_of[state])
        return self.builder.end_layer()

    def fill(self, int64_t part, int64_t n_parts):
        """Fill one share of each table's rows. Threads may fill different shares at once."""
        cdef int64_t i, row, rows
        with nogil:
            for i in range(self.tables.size()):
                rows = n_nodes(self.builder.diagram.layers.at(self.tables[i].layer))
                for row in range(rows * part // n_parts, rows * (part + 1) // n_parts):
                    self.fill_row(self.tables[i], row)

    cdef int fill_row(self, Table table, int64_t row) except -1 nogil:
        cdef Layer* layer = self.builder.diagram.layers.at(table.layer)
        cdef uint64_t fixed = self.projections[table.first_row + row]
        cdef const uint64_t* columns = self.projections.at(table.first_row + n_nodes(layer))
        if table.first_block < table.end_block and simd_level():
            block_cells(
                simd_level(), fix(self.automaton, table.side, fixed),
                self.blocks.at(table.first_block), self.patterns.at(table.first_block),
                table.end_block - table.first_block, <uint16_t*>self.writer.cell_of.data(),
                <uint16_t*>cell_at(self.builder.diagram, layer, row, 0), n_groups(layer),
            )
            return spend(TABULATE + STREAM * n_groups(layer) // 2)
        return self.writer.write_row(
            fix(self.automaton, table.side, fixed), columns, n_groups(layer),
            cell_at(self.builder.diagram, layer, row, 0),
        )
