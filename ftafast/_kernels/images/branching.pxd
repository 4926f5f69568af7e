ctypedef uint32_t Subset  # of up to 32 states

cdef enum:
    MOST_RANK = 12

# A symbol of rank 2 or more. A *table* has a union for each value of each of the PARTS of a subset.
cdef struct Branching:
    int rank  # of the symbol
    int n_masks  # in a bit set of its transitions
    int part_size  # states in a part
    int64_t count  # of its transitions
    int64_t first  # where they start in `Symbols.transitions`
    const uint8_t* transitions  # that place: the children and target of each
    uint64_t* touching  # by position, then the target, a table: the transitions with a state there
    Subset* rows  # if binary, by position, a table: with the other argument fixed, the row


@cython.final
cdef class Symbols:
    cdef MaskAutomaton automaton  # has the leaves, the unary symbols and maybe the binary ones
    cdef Vec[Branching] branching  # after `tabulate`, all; before, those that `automaton` lacks
    cdef Vec[uint8_t] transitions  # of those, symbol by symbol
    cdef Vec[uint64_t] touching  # holds their tables of transitions
    cdef Vec[Subset] rows  # and of rows
    cdef bint are_matrices  # whether `automaton` has all symbols
    cdef int64_t count  # of the symbols of rank 2 or more

    cdef void restart(self) noexcept nogil
    cdef int add(self, int rank, int64_t first) except -1 nogil
    cdef int list_matrices(self) except -1 nogil
    cdef int tabulate(self, int n) except -1 nogil


ctypedef fused Bits:
    Subset
    uint64_t


cdef inline void fill_unions(Bits* table, int n_bits, int width) noexcept nogil:
    """A row of `width` for each value of `n_bits`. Given those of single bits, OR the others."""
    cdef int place, value, i
    cdef Bits* upper
    for place in range(1, n_bits):
        upper = table + (width << place)
        for value in range(1, 1 << place):
            for i in range(width):
                upper[value * width + i] = upper[i] | table[value * width + i]


cdef inline uint64_t touching(
    const Branching* symbol, int n_masks, int position, Subset states, int limb
) noexcept nogil:
    """A mask of the transitions with one of these states at the position."""
    cdef uint64_t transitions = 0
    cdef int part, size = symbol.part_size
    cdef const uint64_t* table = symbol.touching + (position * PARTS * n_masks << size) + limb
    for part in range(PARTS):
        transitions |= table[((part << size) + (states & ((1 << size) - 1))) * n_masks]
        states >>= size
    return transitions


cdef inline const uint8_t* first_of(
    const Branching* symbol, int rank, int limb, uint64_t transitions
) noexcept nogil:
    """The children and target of the first transition in a mask."""
    return symbol.transitions + (64 * limb + lowest_bit(transitions)) * (rank + 1)


cdef inline void fill_row(
    const Branching* symbol, const Subset* arguments, int free, Subset* row
) noexcept nogil:
    """Write the targets for each state at the position `free`, with the other arguments fixed."""
    memset(row, 0, LANES * sizeof(Subset))
    add_to_row(symbol, symbol.rank, arguments, free, row)


cdef inline void add_to_row(
    const Branching* symbol, int rank, const Subset* arguments, int free, Subset* row
) noexcept nogil:
    cdef int limb, position
    cdef uint64_t enabled
    cdef const uint8_t* states
    for limb in range(symbol.n_masks):
        enabled = ~<uint64_t>0
        for position in range(rank):
            if position != free:
                enabled &= touching(symbol, symbol.n_masks, position, arguments[position], limb)
        while enabled:
            states = first_of(symbol, rank, limb, enabled)
            row[states[free]] |= bit(states[rank])
            enabled &= enabled - 1
