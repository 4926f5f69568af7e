"""A minimal automaton, and the draft that a construction fills."""

cdef enum:
    LEFT = 0  # a side
    RIGHT = 1

cdef struct Cell:
    int32_t left, right  # classes
    Choice choice


cdef inline int64_t sided(int64_t number, int side) noexcept nogil:
    """Its place in an array that is by state or class, and then by side."""
    return 2 * number + side


@cython.final
cdef class Automaton:
    """Complete, deterministic and minimal, and dependent on each of its variables."""

    cdef readonly int32_t n_variables, n_states
    cdef readonly State sink  # or NONE, and then all cells are listed
    cdef readonly int64_t size  # its states, listed cells and forks
    cdef int32_t[2] n_classes  # by side
    cdef Vec[int32_t] classes  # by state and side
    cdef Lists rows, columns  # by left class: (right class, cell); and the other way round
    cdef Vec[Fork] forks  # of the cells
    cdef Vec[int32_t] acceptance  # by state: a choice
    cdef Vec[Fork] boolean_forks  # of those

    cdef inline int32_t class_of(self, State state, int side) noexcept nogil:
        return self.classes[sided(state, side)]

    cdef inline Pair* line(self, int side, int32_t own) noexcept nogil:
        """A row or a column. It ends where that of the next class starts."""
        if side == LEFT:
            return self.rows.items.at(self.rows.start[own])
        return self.columns.items.at(self.columns.start[own])

    cdef inline Choice at_sink(self) noexcept nogil:
        """The sink's acceptance, or NONE."""
        return NONE if self.sink == NONE else self.acceptance[self.sink]

    cdef int finish(self) except -1 nogil:
        """Derive the other fields from the grouped rows."""
        cdef int32_t left
        cdef int64_t i
        self.columns.entries.reserve(self.rows.items.size())
        for left in range(self.n_classes[LEFT]):
            for i in range(self.rows.start[left], self.rows.start[left + 1]):
                append(self.columns, self.rows.items[i].key, left, self.rows.items[i].value)
                pace(i)
        self.columns.group(self.n_classes[RIGHT])
        self.n_states = self.acceptance.size()
        self.size = self.n_states + self.rows.items.size()
        self.size += self.forks.size() + self.boolean_forks.size()
        return 0

    @property
    def verdict_of_sink(self):
        """Whether the sink accepts; None if there is none, or if Boolean variables decide that."""
        return {NO: False, YES: True}.get(self.at_sink())

    def target(self, State left, State right, ones):
        """The state above two others, on the letter that has a 1 for these variables."""
        self.check_state(left), self.check_state(right)
        cdef int32_t row = self.class_of(left, LEFT)
        cdef Pair* cell = self.line(LEFT, row)
        while cell < self.line(LEFT, row + 1):
            if cell.key == self.class_of(right, RIGHT):
                return value_at(self.forks, cell.value, ones)
            cell += 1
        return self.sink

    def accepts_in(self, State state, ones):
        """Whether a state accepts if just these Boolean variables are true."""
        self.check_state(state)
        return value_at(self.boolean_forks, self.acceptance[state], ones) == 1

    cdef check_state(self, State state):
        if not 0 <= state < self.n_states:
            raise IndexError(state)

    def parts(self):
        """The arguments for `Draft.of` that give it again."""
        cdef Vec[int32_t] cells
        cdef int32_t left
        cdef int64_t i
        for left in range(self.n_classes[LEFT]):
            for i in range(self.rows.start[left], self.rows.start[left + 1]):
                cells.push(left)
                cells.push(self.rows.items[i].key)
                cells.push(self.rows.items[i].value)
        return (
            self.n_variables,
            self.sink,
            as_array(self.classes),
            as_array(cells),
            fork_array(self.forks),
            as_array(self.acceptance),
            fork_array(self.boolean_forks),
        )


cdef int32_t value_at(Vec[Fork]& forks, Choice choice, ones) except -1:
    while not is_end(choice):
        fork = forks[number_of(choice)]
        choice = fork.high if fork.variable in ones else fork.low
    return number_of(choice)


cdef fork_array(Vec[Fork]& forks):
    return array("i", PyBytes_FromStringAndSize(<char*>forks.data(), forks.size() * sizeof(Fork)))


cdef int add_forks(Vec[Fork]& forks, numbers) except -1:
    cdef Borrowed borrowed = Borrowed(numbers, sizeof(int32_t))
    forks.extend(<Fork*>borrowed.view.buf, borrowed.count // 3)
    return 0


@cython.final
cdef class Draft:
    """An automaton in the making. Its diagrams may repeat forks, and its cells are in any order."""

    cdef int32_t n_variables
    cdef State sink  # or NONE so far. Its classes are NONE until `close`.
    cdef int32_t[2] n_classes
    cdef Vec[int32_t] classes
    cdef Vec[Cell] cells
    cdef Vec[Fork] forks, boolean_forks
    cdef Vec[int32_t] acceptance

    def __cinit__(self, int32_t n_variables):
        self.n_variables, self.sink = n_variables, NONE

    @staticmethod
    def of(int32_t n_variables, State sink, classes, cells, forks, acceptance, boolean_forks):
        """From flat arrays of int32, which must describe an automaton."""
        cdef Draft draft = Draft(n_variables)
        cdef Borrowed borrowed = Borrowed(cells, sizeof(int32_t))
        cdef int64_t i
        draft.sink = sink
        draft.cells.extend(<Cell*>borrowed.view.buf, borrowed.count // 3)
        from_array(draft.classes, classes)
        from_array(draft.acceptance, acceptance)
        add_forks(draft.forks, forks)
        add_forks(draft.boolean_forks, boolean_forks)
        for i in range(draft.classes.size()):
            draft.n_classes[i & 1] = max(draft.n_classes[i & 1], draft.classes[i] + 1)
        return draft

    def unminimized(self):
        """The automaton as it stands, for one that is minimal or only enters a product."""
        cdef Automaton result = new_automaton(self.n_variables, self.sink)
        cdef int64_t i
        for i in range(self.cells.size()):
            append(result.rows, self.cells[i].left, self.cells[i].right, self.cells[i].choice)
        result.n_classes = self.n_classes
        result.rows.group(self.n_classes[LEFT])
        result.classes.swap(self.classes)
        result.forks.swap(self.forks)
        result.acceptance.swap(self.acceptance)
        result.boolean_forks.swap(self.boolean_forks)
        result.finish()
        return result

    cdef inline State add_state(
        self, int32_t left, int32_t right, Choice acceptance
    ) except -1 nogil:
        self.classes.push(left)
        self.classes.push(right)
        self.acceptance.push(acceptance)
        self.n_classes[LEFT] = max(self.n_classes[LEFT], left + 1)
        self.n_classes[RIGHT] = max(self.n_classes[RIGHT], right + 1)
        report_states("states", self.acceptance.size())
        return self.acceptance.size() - 1

    cdef inline Choice to_sink(self, Choice acceptance) except -1 nogil:
        if self.sink == NONE:
            self.sink = self.add_state(NONE, NONE, acceptance)
        return end(self.sink)

    cdef inline int add_cell(
        self, int side, int32_t own, int32_t other, Choice choice
    ) except -1 nogil:
        if choice != end(self.sink):
            self.cells.push(Cell(own, other, choice) if side == LEFT else Cell(other, own, choice))
        return 0

    cdef int close(self, Choice at_sink) except -1 nogil:
        """Add the sink, if a cell is not listed, and give it classes of its own."""
        cdef int side
        if self.cells.size() < <int64_t>self.n_classes[LEFT] * self.n_classes[RIGHT]:
            self.to_sink(at_sink)
        if self.sink != NONE:
            for side in range(2):
                self.classes[sided(self.sink, side)] = self.n_classes[side]
                self.n_classes[side] += 1
        return 0


cdef Automaton new_automaton(int32_t n_variables, State sink):
    cdef Automaton result = Automaton.__new__(Automaton)
    result.n_variables, result.sink = n_variables, sink
    result.rows, result.columns = Lists.__new__(Lists), Lists.__new__(Lists)
    return result
