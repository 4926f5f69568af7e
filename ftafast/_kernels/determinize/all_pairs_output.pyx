"""Writes the Diagram of a subset construction on masks, given its subsets.

Subsets that agree on the states that occur at an argument share a row or a column of the table. The
table is allocated once, at its final size and width, and each cell is written once.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport (
    LOOKUP, NONE, Keys, SetList, Vec, pace, report, report_states, spend,
)
from ftafast._kernels.diagram cimport (
    LISTED, UNFILLED_TABLE, Builder, Layer, cell_at, n_groups, n_nodes,
)
from ftafast._kernels.images cimport (
    CellWriter, FoundSubsets, MaskAutomaton, fix, image, masks_of, state_of,
)
from ftafast._kernels.minimize cimport ContextMasks

cdef struct Table:
    int32_t layer  # of the result
    int64_t side  # the left side of its symbol
    int64_t first_row  # in `projections`; the columns follow the rows


@cython.final
cdef class AllPairsOutput:
    """All but the tables are written at once, those by `fill`.

    With context sets, the first subset of each signature is a state. Without, each subset is.
    """

    cdef MaskAutomaton automaton  # the input
    cdef Builder builder  # writes the result
    cdef Vec[uint64_t] states  # the subset of each state of the result
    cdef Vec[uint64_t] projections  # the rows and columns of each table
    cdef Vec[Table] tables  # one for each binary symbol
    cdef Keys keys  # room to number signatures or projections
    cdef Vec[int32_t] group_of  # by state
    cdef CellWriter writer  # turns images into cells

    def __cinit__(self, FoundSubsets subsets not None, ContextMasks contexts):
        self.automaton = subsets.automaton
        self.builder = Builder()
        self.keys = Keys()
        self.writer = CellWriter()
        with nogil:
            self.choose_states(subsets.found, contexts)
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

    cdef int choose_states(self, Vec[uint64_t]& found, ContextMasks contexts) except -1 nogil:
        cdef int64_t i
        cdef int32_t state
        for i in range(found.size()):
            state = i
            if contexts is not None:
                state = self.keys.intern(contexts.signature(found[i]))
                spend(LOOKUP + contexts.contexts.size())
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
        return self.builder.finish()

    cdef int add_unary(self, int32_t symbol) except -1 nogil:
        """Each state is a group of its own."""
        cdef const uint64_t* masks = masks_of(self.automaton, symbol)
        cdef int32_t state
        self.builder.begin_layer(symbol, 1, self.states.size(), UNFILLED_TABLE)
        for state in range(self.states.size()):
            self.builder.add_edge(0, state, state_of(self.writer, image(masks, self.states[state])))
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
        return self.writer.write_row(
            fix(self.automaton, table.side, fixed), columns, n_groups(layer),
            cell_at(self.builder.diagram, layer, row, 0),
        )
