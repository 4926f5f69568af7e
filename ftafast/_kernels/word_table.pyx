"""Writes the Diagram of a one-word subset construction, given its subsets.

Subsets that agree on the states that occur at an argument share a row or a column of the table. The
table is allocated once, at its final size and width, and each cell is written once.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from .budget cimport import_budget, pace, report, report_states, spend
from .builder cimport LISTED, UNFILLED_TABLE, Builder
from .common cimport NONE, Vec, n_subsets
from .diagram cimport Layer, cell_at, n_groups, n_nodes, read_cell, write_cell
from .keys cimport Keys, find_key
from .sets cimport SetList
from .simd cimport NARROW, Fixed, images, simd_level
from .word_automaton cimport (
    FoundSubsets, WordAutomaton, WordRow, fix, image, load_row, masks_of, row_image,
)
from .word_contexts cimport WordContexts

import_budget()

ctypedef fused Cell:
    uint8_t
    uint16_t
    uint32_t

cdef enum:
    BLOCK = 2048

cdef struct Table:
    int32_t layer
    int64_t side
    int64_t first_row  # in `projections`; the columns follow the rows


cdef int look_up(
    Fixed fixed, const uint64_t* columns, int64_t count, Cell* cell_of, Cell* cells
) except -1 nogil:
    cdef uint32_t[BLOCK + 16] block
    cdef int64_t i, size, first = 0
    while first < count:
        size = images(simd_level(), fixed, columns + first, min(BLOCK, count - first), NULL, block)
        for i in range(0, size - 3, 4):  # unrolled, as the loop's own steps would double its cost
            cells[i] = cell_of[block[i]]
            cells[i + 1] = cell_of[block[i + 1]]
            cells[i + 2] = cell_of[block[i + 2]]
            cells[i + 3] = cell_of[block[i + 3]]
        for i in range(size & ~3, size):
            cells[i] = cell_of[block[i]]
        first += size
        cells += size
    return spend(64 + count)


@cython.final
cdef class WordLayout:
    """All but the tables are written at once, those by `fill`.

    With context sets, the first subset of each signature is a state. Without, each subset is.
    """

    cdef WordAutomaton automaton
    cdef Builder builder
    cdef Vec[uint64_t] states, projections
    cdef Vec[Table] tables
    cdef Keys keys
    cdef Vec[int32_t] group_of  # by state
    # From a subset to its state: directly, as a cell, or by way of its number in `known`.
    cdef Vec[uint8_t] cell_of
    cdef Keys known
    cdef Vec[int32_t] state_of

    def __cinit__(self, FoundSubsets subsets not None, WordContexts contexts):
        self.automaton = subsets.automaton
        self.builder = Builder()
        self.keys = Keys()
        self.known = Keys()
        with nogil:
            self.choose_states(subsets.found, contexts)
            self.builder.begin(self.states.size(), self.automaton.ranks)
            self.index_subsets(subsets.found)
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
                sets.add_word(0, self.states[state])
        return sets

    cdef int choose_states(self, Vec[uint64_t]& found, WordContexts contexts) except -1 nogil:
        cdef int64_t i
        self.state_of.resize(found.size())
        for i in range(found.size()):
            if contexts is None:
                self.state_of[i] = i
            else:
                self.state_of[i] = self.keys.intern(contexts.signature(found[i]))
                spend(16 + contexts.contexts.size())
            if self.state_of[i] == self.states.size():
                self.states.push(found[i])
        return report_states("subsets", self.states.size())

    cdef int index_subsets(self, Vec[uint64_t]& found) except -1 nogil:
        cdef int64_t i, width = self.builder.diagram.width, n = self.automaton.n
        cdef double look_ups = <double>self.states.size() * self.states.size()
        if n <= NARROW and n_subsets(n) <= 4096 + 8 * look_ups:
            self.cell_of.assign(n_subsets(n) * width, 0)
            for i in range(found.size()):
                write_cell(self.cell_of.at(found[i] * width), width, self.state_of[i])
            return spend(8 * found.size())
        for i in range(found.size()):
            self.known.intern(found[i])
            pace(i)
        return 0

    cdef inline int32_t state(self, uint64_t subset) noexcept nogil:
        cdef int32_t width = self.builder.diagram.width
        if self.cell_of.size():
            return read_cell(self.cell_of.at(subset * width), width)
        return self.state_of[find_key(self.known, subset)] if subset else NONE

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
                self.builder.add_leaf(symbol, self.state(masks_of(self.automaton, symbol)[0]))
            elif rank == 1:
                self.add_unary(symbol)
            else:
                self.add_binary(symbol, self.automaton.place[symbol])
        return self.builder.finish()

    cdef int add_unary(self, int32_t symbol) except -1 nogil:
        """Each state is a group of its own."""
        cdef int32_t state, target
        self.builder.begin_layer(symbol, 1, self.states.size(), UNFILLED_TABLE)
        for state in range(self.states.size()):
            target = self.state(image(masks_of(self.automaton, symbol), self.states[state]))
            self.builder.add_edge(0, state, target)
            self.builder.add_member(state, state)
        return self.builder.end_layer()

    cdef int add_binary(self, int32_t symbol, int64_t left) except -1 nogil:
        cdef int64_t first_row = self.projections.size()
        cdef int32_t row, rows = self.project_states(left)
        self.builder.begin_layer(symbol, 1, rows, LISTED)
        for row in range(rows):
            self.builder.add_edge(0, row, row)
        self.add_members()
        self.tables.push(Table(self.builder.diagram.layers.size(), left, first_row))
        self.builder.begin_layer(symbol, rows, self.project_states(left + 1), UNFILLED_TABLE)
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
        cdef uint8_t* cells = cell_at(self.builder.diagram, layer, row, 0)
        cdef int32_t column, width = self.builder.diagram.width
        cdef WordRow masks
        cdef Fixed argument = fix(self.automaton, table.side, fixed)
        if self.cell_of.size():
            if width == 1:
                return look_up(argument, columns, n_groups(layer), self.cell_of.data(), cells)
            if width == 2:
                return look_up(
                    argument, columns, n_groups(layer), <uint16_t*>self.cell_of.data(),
                    <uint16_t*>cells,
                )
            return look_up(
                argument, columns, n_groups(layer), <uint32_t*>self.cell_of.data(), <uint32_t*>cells
            )
        load_row(&masks, self.automaton, table.side, fixed)
        for column in range(n_groups(layer)):
            write_cell(cells, width, self.state(row_image(&masks, columns[column])))
            cells += width
        return spend(256 + 12 * <int64_t>n_groups(layer))
