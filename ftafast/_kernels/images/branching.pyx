"""The symbols of rank 2 or more, in tables that take a subset a quarter at a time."""

HIGHEST_RANK = MOST_RANK


cdef inline int64_t entry_of(int size, int position, int state) noexcept nogil:
    return ((position * PARTS + state // size) << size) + (1 << state % size)


@cython.final
cdef class Symbols:
    """The symbols of every rank, as tables. `diagram` has those that `automaton` leaves out."""

    def __cinit__(self, MaskAutomaton automaton not None, Diagram diagram):
        cdef Vec[int32_t] states
        cdef int64_t i, j
        cdef Layer* layer
        self.automaton = automaton
        if diagram is not None:
            transitions = Transitions(diagram)
        for i in range(0 if diagram is None else diagram.layers.size()):
            layer = diagram.layers.at(i)
            if layer.is_last and layer.position > 0 and automaton.place[layer.symbol] == NONE:
                transitions.start(layer.symbol)
                states.clear()
                from_array(states, transitions.next_block(INT64_MAX))
                for j in range(states.size()):
                    self.transitions.push(states[j])
                self.add(layer.position + 1, self.transitions.size() - states.size())
        self.are_matrices = self.branching.size() == 0

    cdef void restart(self) noexcept nogil:
        """Take up the automaton again, of which only the matrices may have changed."""
        self.touching.clear()
        if self.are_matrices:
            self.branching.clear()
            self.transitions.clear()
        self.count = self.automaton.sides.size() // 2 + self.branching.size()

    cdef int add(self, int rank, int64_t first) except -1 nogil:
        """A symbol with the transitions from `first` on."""
        cdef int64_t count = (self.transitions.size() - first) // (rank + 1)
        self.branching.push(Branching(rank, (count + 63) // 64, 0, count, first, NULL, NULL, NULL))
        return spend(STEP * rank * count)

    cdef int list_matrices(self) except -1 nogil:
        cdef int64_t i, first
        cdef int left, right
        cdef uint64_t targets
        for i in range(self.automaton.sides.size() // 2):
            first = self.transitions.size()
            for left in range(self.automaton.n):
                for right in range(self.automaton.n):
                    targets = row_of(self.automaton, 2 * i, left)[right]
                    while targets:
                        self.transitions.push(left)
                        self.transitions.push(right)
                        self.transitions.push(lowest_bit(targets))
                        targets &= targets - 1
            self.add(2, first)
        return 0

    cdef int tabulate(self, int n) except -1 nogil:
        cdef int64_t i, n_masks = 0, n_rows = 0, entries = PARTS << part_size(n)
        cdef Branching* symbol
        self.list_matrices()
        for i in range(self.branching.size()):
            n_masks += (self.branching[i].rank + 1) * self.branching[i].n_masks
            n_rows += 2 * (self.branching[i].rank == 2)
        self.touching.assign(n_masks * entries, 0)
        self.rows.assign(n_rows * entries * row_stride(n), 0)
        for i in range(self.branching.size()):
            symbol = self.branching.at(i)
            n_masks -= (symbol.rank + 1) * symbol.n_masks
            symbol.touching = self.touching.at(n_masks * entries)
            if symbol.rank == 2:
                n_rows -= 2
                symbol.rows = self.rows.at(n_rows * entries * row_stride(n))
            symbol.transitions, symbol.part_size = self.transitions.at(symbol.first), part_size(n)
            fill_tables(symbol, row_stride(n))
            spend(STREAM * entries * (symbol.rank * symbol.n_masks + n // 4))
        return 0


cdef void fill_tables(Branching* symbol, int stride) noexcept nogil:
    cdef int position, part, size = symbol.part_size, n_masks = symbol.n_masks
    cdef int64_t i, entry
    cdef const uint8_t* states
    for i in range(symbol.count):
        states = symbol.transitions + i * (symbol.rank + 1)
        for position in range(symbol.rank + 1):
            entry = entry_of(size, position, states[position])
            symbol.touching[entry * n_masks + i // 64] |= bit(i)
        for position in range(2 if symbol.rows else 0):
            entry = entry_of(size, position, states[1 - position])
            symbol.rows[entry * stride + states[position]] |= bit(states[2])
    for part in range((symbol.rank + 1) * PARTS):
        fill_unions(symbol.touching + (part * n_masks << size), size, n_masks)
    for part in range(2 * PARTS if symbol.rows else 0):
        fill_unions(symbol.rows + (part * stride << size), size, stride)
