"""The upward simulation of an automaton that has lost some variables (Abdulla and others).

A state is *below* another if that accepts whenever it does, and, beside any sibling and on any
letter, has a target above each of its own. A class is below another if the latter holds of them.
A subset accepts in the same contexts with the states below its own as without them.

Each sweep tests all pairs of classes that are left, until one drops none.
"""

cdef enum:
    IMPLIES = 0b1011  # a truth table


@cython.final
cdef class Preorder:
    """A matrix of bits: for each element, those below it."""

    cdef int64_t size, n_limbs
    cdef Vec[uint64_t] masks

    def __cinit__(self, int64_t size):
        self.size, self.n_limbs = size, (size + 63) // 64
        self.masks.assign(size * self.n_limbs, ~<uint64_t>0)

    cdef inline uint64_t* row(self, int64_t upper) noexcept nogil:
        return self.masks.at(upper * self.n_limbs)

    cdef inline bint has(self, int64_t lower, int64_t upper) noexcept nogil:
        return self.row(upper)[lower >> 6] & bit(lower) != 0

    cdef inline void drop(self, int64_t lower, int64_t upper) noexcept nogil:
        self.row(upper)[lower >> 6] &= ~bit(lower)

    cdef SetList sets(self):
        cdef SetList result = SetList()
        cdef Union gathered = Union(self.size)
        cdef int64_t upper, limb
        cdef uint64_t mask
        for upper in range(self.size):
            for limb in range(self.n_limbs):
                mask = self.row(upper)[limb]
                if limb == self.size >> 6:
                    mask &= bit(self.size) - 1
                if mask:
                    add_bits(gathered, limb, mask)
            result.take(gathered)
        return result


@cython.final
cdef class Simulation:
    cdef Images images
    cdef Automaton automaton
    cdef Preorder states, lefts, rights
    cdef Memo compared  # in this sweep
    cdef Vec[Choice] upper_line, lower_line  # by class: the cell, or NONE where none is listed
    cdef int64_t step  # in the sweep: the states, the left classes, and then the right ones
    cdef bint is_first, has_dropped

    def __cinit__(self, Automaton automaton not None, bint negated, bytes kept not None):
        self.images, self.automaton = Images(automaton, negated, kept, None), automaton
        self.states = Preorder(automaton.n_states)
        self.lefts = Preorder(automaton.n_classes[LEFT])
        self.rights = Preorder(automaton.n_classes[RIGHT])
        self.upper_line.assign(max(self.lefts.size, self.rights.size), NONE)
        self.lower_line.assign(self.upper_line.size(), NONE)
        self.compared, self.is_first = Memo(), True

    def advance(self, int64_t work):
        """Go on for about so much work. True once it is the simulation."""
        cdef int64_t deadline = work_done() + work, first_left = self.states.size
        cdef int64_t first_right = first_left + self.lefts.size
        while work_done() <= deadline:
            if self.step < first_left:
                self.sift_states(self.step)
            elif not (self.has_dropped or self.is_first):
                return True
            elif self.step < first_right:
                self.sift_classes(self.lefts, LEFT, self.step - first_left)
            elif self.step < first_right + self.rights.size:
                self.sift_classes(self.rights, RIGHT, self.step - first_right)
            else:
                self.step, self.is_first, self.has_dropped = -1, False, False
                self.compared.clear()
            self.step += 1
        return False

    def orders(self):
        """For each state, left class and right class, the set of those below it."""
        return self.states.sets(), self.lefts.sets(), self.rights.sets()

    cdef int sift_states(self, State upper) except -1 nogil:
        cdef State lower
        cdef bint stays
        for lower in range(self.states.size):
            if not self.states.has(lower, upper):
                continue
            if self.is_first:
                stays = self.images.conditions.connect(
                    IMPLIES, self.images.acceptance[lower], self.images.acceptance[upper]
                ) == YES
            else:
                stays = self.lefts.has(
                    self.automaton.class_of(lower, LEFT), self.automaton.class_of(upper, LEFT)
                ) and self.rights.has(
                    self.automaton.class_of(lower, RIGHT), self.automaton.class_of(upper, RIGHT)
                )
            if not stays:
                self.states.drop(lower, upper)
                self.has_dropped = True
        return spend(STEP * self.states.size)

    cdef int sift_classes(self, Preorder order, int side, int32_t upper) except -1 nogil:
        cdef int32_t lower
        self.spread(self.upper_line, side, upper, True)
        for lower in range(order.size):
            if lower != upper and order.has(lower, upper):
                if not self.is_line_below(side, lower, upper):
                    order.drop(lower, upper)
        self.spread(self.upper_line, side, upper, False)
        return spend(STREAM * order.size)

    cdef void spread(self, Vec[Choice]& line, int side, int32_t own, bint is_on) noexcept nogil:
        cdef Pair* cells = self.automaton.line(side, own)
        cdef int64_t i
        for i in range(self.automaton.line(side, own + 1) - cells):
            line[cells[i].key] = cells[i].value if is_on else NONE

    cdef inline Choice image_of(self, Choice cell) except -1 nogil:
        return self.images.unlisted if cell == NONE else self.images.image(cell)

    cdef bint is_line_below(self, int side, int32_t lower, int32_t upper) except -1 nogil:
        cdef Pair* cells = self.automaton.line(side, lower)
        cdef int64_t i
        cdef bint is_below = True
        for i in range(self.automaton.line(side, lower + 1) - cells):
            spend(LOOKUP)
            if not self.is_below(
                self.image_of(cells[i].value), self.image_of(self.upper_line[cells[i].key])
            ):
                return False
        if self.images.unlisted == NONE or self.images.unlisted == NOTHING:
            return True
        self.spread(self.lower_line, side, lower, True)
        cells = self.automaton.line(side, upper)
        for i in range(self.automaton.line(side, upper + 1) - cells):
            if is_below and self.lower_line[cells[i].key] == NONE:
                is_below = self.is_below(self.images.unlisted, self.image_of(cells[i].value))
        self.spread(self.lower_line, side, lower, False)
        spend(STEP * (self.automaton.line(side, upper + 1) - cells))
        return is_below

    cdef bint is_below(self, Choice lower, Choice upper) except -1 nogil:
        """Whether, on each letter, each state of one image is below one of the other's."""
        if lower == upper or lower == NOTHING or upper == self.images.everything:
            return True
        cdef int32_t variable, entry = self.compared.entry(lower, upper)
        cdef Fork one, other
        cdef bint answer
        if self.compared.results[entry] != NONE:
            return self.compared.results[entry]
        if is_end(lower & upper):
            answer = self.covers(
                set_at(self.images.subsets, number_of(upper)),
                set_at(self.images.subsets, number_of(lower))
            )
        else:
            one = first_fork(self.images.forest.forks, lower)
            other = first_fork(self.images.forest.forks, upper)
            variable = min(one.variable, other.variable)
            one, other = split_at(variable, lower, one), split_at(variable, upper, other)
            answer = self.is_below(one.low, other.low) and self.is_below(one.high, other.high)
        self.compared.results[entry] = answer
        spend(2 * LOOKUP)
        return answer

    cdef bint covers(self, Set upper, Set lower) except -1 nogil:
        cdef int64_t i, j
        cdef uint64_t missing, members
        cdef int64_t n_members = cardinality(upper)
        for i in range(lower.count):
            spend(STEP * n_members)
            missing = lower.chunks[i].bits
            for j in range(upper.count):
                members = upper.chunks[j].bits
                while members and missing:
                    missing &= ~self.states.row(upper.chunks[j].limb * 64 + lowest_bit(members))[
                        lower.chunks[i].limb
                    ]
                    members &= members - 1
            if missing:
                return False
        return True
