"""The reachable part of the product of two automata, under any connective.

A class of the product is a pair of classes. Where a sink settles the result alone, all pairs with
it are one state, and only the cells that its automaton lists are looked at.
"""


@cython.final
cdef class Factor:
    """One of the two automata."""

    cdef Automaton automaton
    cdef Vec[int32_t] places  # by variable: the product's
    cdef Choice settling  # the end with its sink if that settles the result, or else NONE
    cdef Vec[Choice] line  # by class: the cell of the line at hand; else the end with the sink
    cdef Vec[int32_t] newest  # by class and side: the latest of the joined pairs with it, or NONE
    cdef Vec[int32_t] older  # by the product's class and side: the one before that

    def __cinit__(self, Automaton automaton not None, bytes pattern not None, int flag):
        cdef int32_t place, most = max(automaton.n_classes[LEFT], automaton.n_classes[RIGHT])
        cdef const char* flags = pattern
        self.automaton, self.settling = automaton, NONE
        for place in range(len(pattern)):
            if flags[place] & flag:
                self.places.push(place)
        if self.places.size() != automaton.n_variables:
            raise ValueError("the pattern does not fit the automaton")
        self.line.assign(most, end(automaton.sink))
        self.newest.assign(2 * most, NONE)

    cdef inline Fork placed_fork(self, Vec[Fork]& forks, Choice choice) noexcept nogil:
        cdef Fork fork = first_fork(forks, choice)
        if not is_end(choice):
            fork.variable = self.places[fork.variable]
        return fork

    cdef inline int64_t spread(self, int side, int32_t own, bint is_on) noexcept nogil:
        """Write a line into `line`, or wipe it. Gives its length."""
        cdef Pair* cells = self.automaton.line(side, own)
        cdef int64_t i, count = self.automaton.line(side, own + 1) - cells
        for i in range(count):
            self.line[cells[i].key] = cells[i].value if is_on else end(self.automaton.sink)
        return count

    cdef inline int file(self, int side, int32_t own, int32_t pair) except -1 nogil:
        self.older.pad(2 * pair + 2, NONE)
        self.older[sided(pair, side)] = self.newest[sided(own, side)]
        self.newest[sided(own, side)] = pair
        return 0


@cython.final
cdef class Product:
    """`pattern` has a byte for each variable: 1 if only `first` has it, 2 if `second`, 3 if both.

    With `stops`, it ends at the first state that can accept. The draft then accepts only some of
    the trees, but none only if there are none.
    """

    cdef Factor first, second
    cdef int truth
    cdef bint stops, has_stopped
    cdef Choice at_sink  # its acceptance
    cdef Keys lefts, rights  # pairs of classes
    cdef int32_t[2] n_joined  # by side: the classes that have met each other
    cdef Memo cells, accepting
    cdef readonly Draft draft

    def __cinit__(self, first, second, bytes pattern, int truth, bint stops=False):
        self.first = Factor.__new__(Factor, first, pattern, 1)
        self.second = Factor.__new__(Factor, second, pattern, 2)
        self.truth, self.draft = truth, Draft.__new__(Draft, len(pattern))
        self.lefts, self.rights = Keys.__new__(Keys), Keys.__new__(Keys)
        self.cells, self.accepting = Memo.__new__(Memo), Memo.__new__(Memo)
        cdef Choice one = self.first.automaton.at_sink(), other = self.second.automaton.at_sink()
        self.at_sink = NO if one == NONE or other == NONE else self.acceptance(one, other)
        if one in (NO, YES) and holds(truth, one == YES, 0) == holds(truth, one == YES, 1):
            self.first.settling = end(self.first.automaton.sink)
            self.at_sink = end(holds(truth, number_of(one), 0))
        if other in (NO, YES) and holds(truth, 0, other == YES) == holds(truth, 1, other == YES):
            self.second.settling = end(self.second.automaton.sink)
            self.at_sink = end(holds(truth, 0, number_of(other)))
        self.stops = stops and self.at_sink == NO
        self.cell(end(0), end(0))

    def advance(self, int64_t work):
        """Go on for about so much work. True once the draft is whole."""
        cdef int64_t deadline = work_done() + work
        cdef int side
        with nogil:
            while not self.has_stopped and (
                self.n_joined[LEFT] < self.lefts.count or self.n_joined[RIGHT] < self.rights.count
            ):
                if work_done() > deadline:
                    with gil:
                        return False
                side = self.n_joined[LEFT] == self.lefts.count or (
                    self.n_joined[RIGHT] < min(self.n_joined[LEFT], self.rights.count)
                )
                self.join(side, self.n_joined[side])
                self.n_joined[side] += 1
            self.draft.close(self.at_sink)
        return True

    cdef inline Pair parts_of(self, int side, int32_t pair) noexcept nogil:
        cdef int64_t key = self.rights.keys[pair] if side == RIGHT else self.lefts.keys[pair]
        return Pair(high_of(key), low_of(key))

    cdef int join(self, int side, int32_t pair) except -1 nogil:
        """Find the cells of a class with all joined ones of the other side."""
        cdef Pair own = self.parts_of(side, pair)
        cdef int64_t one = self.first.spread(side, own.key, True)
        cdef int64_t other = self.second.spread(side, own.value, True)
        cdef bint is_second_sparser = (
            other * self.first.automaton.n_classes[1 - side]
            < one * self.second.automaton.n_classes[1 - side]
        )
        if self.second.settling != NONE and (self.first.settling == NONE or is_second_sparser):
            self.follow(self.second, own.value, side, pair, False)
        else:
            self.follow(self.first, own.key, side, pair, False)
            if self.first.settling == NONE and self.first.automaton.sink != NONE:
                self.follow(self.second, own.value, side, pair, True)
        self.first.spread(side, own.key, False)
        self.second.spread(side, own.value, False)
        self.first.file(side, own.key, pair)
        self.second.file(side, own.value, pair)
        return spend(STEP * (one + other))

    cdef int follow(
        self, Factor factor, int32_t own, int side, int32_t pair, bint only_missed
    ) except -1 nogil:
        """Those where one factor lists a cell; if `only_missed`, where the first one does not."""
        cdef Pair* cells = factor.automaton.line(side, own)
        cdef int64_t i, count = 0
        cdef int32_t other
        cdef Pair parts
        cdef Choice choice
        for i in range(factor.automaton.line(side, own + 1) - cells):
            other = factor.newest[sided(cells[i].key, 1 - side)]
            while other != NONE:
                parts = self.parts_of(1 - side, other)
                choice = self.first.line[parts.key]
                if not only_missed or choice == end(self.first.automaton.sink):
                    choice = self.cell(choice, self.second.line[parts.value])
                    self.draft.add_cell(side, pair, other, choice)
                other = factor.older[sided(other, 1 - side)]
                count += 1
        return spend(2 * HOP * count)

    cdef inline Choice cell(self, Choice one, Choice other) except -1 nogil:
        if one == self.first.settling or other == self.second.settling:
            return self.draft.to_sink(self.at_sink)
        cdef int32_t entry = self.cells.entry(one, other)
        cdef Choice choice = self.cells.results[entry]
        if choice == NONE:
            choice = self.new_cell(one, other)
            self.cells.results[entry] = choice
        return choice

    cdef Choice new_cell(self, Choice first, Choice second) except -1 nogil:
        if is_end(first & second):
            return self.new_state(number_of(first), number_of(second))
        cdef Fork one = self.first.placed_fork(self.first.automaton.forks, first)
        cdef Fork other = self.second.placed_fork(self.second.automaton.forks, second)
        cdef int32_t variable = min(one.variable, other.variable)
        one, other = split_at(variable, first, one), split_at(variable, second, other)
        cdef Choice low = self.cell(one.low, other.low), high = self.cell(one.high, other.high)
        spend(3 * LOOKUP)
        return add_fork(self.draft.forks, Fork(variable, low, high))

    cdef Choice new_state(self, State one, State other) except -1 nogil:
        if one == self.first.automaton.sink and other == self.second.automaton.sink:
            return self.draft.to_sink(self.at_sink)
        cdef Choice acceptance = self.acceptance(
            self.first.automaton.acceptance[one], self.second.automaton.acceptance[other]
        )
        self.has_stopped |= self.stops and acceptance != NO
        cdef int32_t left = intern_key(self.lefts, self.classes_of(one, other, LEFT))
        cdef int32_t right = intern_key(self.rights, self.classes_of(one, other, RIGHT))
        spend(3 * LOOKUP)
        return end(self.draft.add_state(left, right, acceptance))

    cdef inline int64_t classes_of(self, State one, State other, int side) noexcept nogil:
        return packed(
            self.first.automaton.class_of(one, side), self.second.automaton.class_of(other, side)
        )

    cdef Choice acceptance(self, Choice first, Choice second) except -1 nogil:
        if is_end(first & second):
            return end(holds(self.truth, number_of(first), number_of(second)))
        cdef int32_t entry = self.accepting.entry(first, second)
        if self.accepting.results[entry] != NONE:
            return self.accepting.results[entry]
        cdef Fork one = self.first.placed_fork(self.first.automaton.boolean_forks, first)
        cdef Fork other = self.second.placed_fork(self.second.automaton.boolean_forks, second)
        cdef int32_t variable = min(one.variable, other.variable)
        one, other = split_at(variable, first, one), split_at(variable, second, other)
        cdef Choice low = self.acceptance(one.low, other.low)
        cdef Choice high = self.acceptance(one.high, other.high)
        self.accepting.results[entry] = add_fork(
            self.draft.boolean_forks, Fork(variable, low, high)
        )
        spend(3 * LOOKUP)
        return self.accepting.results[entry]


def aligned(tuple first not None, tuple second not None):
    """The union of two ascending tuples of numbers, and the pattern for their `Product`."""
    cdef list merged = []
    cdef bytearray pattern = bytearray()
    cdef Py_ssize_t i = 0, j = 0
    cdef int flags
    while i < len(first) or j < len(second):
        flags = (i < len(first)) + 2 * (j < len(second))
        if flags == 3 and <int64_t>first[i] != <int64_t>second[j]:
            flags = 1 if <int64_t>first[i] < <int64_t>second[j] else 2
        merged.append(first[i] if flags & 1 else second[j])
        pattern.append(flags)
        i, j = i + (flags & 1), j + (flags >> 1)
    return tuple(merged), bytes(pattern)
