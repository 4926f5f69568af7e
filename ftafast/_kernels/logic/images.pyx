"""An automaton without some of its variables: its cells as diagrams from a letter to a subset."""

cdef enum:
    NOTHING = 1  # the end with the empty subset


@cython.final
cdef class Images:
    """`kept` has a flag for each variable. If `negated`, the automaton stands for its complement.

    With `below`, each subset also has the states that one of its own simulates.
    """

    cdef Automaton automaton
    cdef bint negated
    cdef int32_t n_variables  # that are kept
    cdef Vec[int32_t] places  # by variable: its number among those, or NONE
    cdef SetList below  # by state; or None
    cdef SetPool subsets  # the values of the ends
    cdef Union gathered
    cdef Forest forest
    cdef Memo unions
    cdef Vec[Choice] images  # by the automaton's choice, or NONE so far
    cdef Choice unlisted  # the image of a cell that is not listed, or NONE
    cdef Choice everything  # the same if the sink accepts, and then any subset with it; else NONE
    cdef Conditions conditions
    cdef Vec[Choice] acceptance  # by state, among those conditions

    def __cinit__(self, Automaton automaton not None, bint negated, bytes kept, SetList below):
        cdef Vec[Choice] dropped
        cdef int64_t i
        if len(kept) != automaton.n_variables:
            raise ValueError("the flags do not fit the automaton")
        self.automaton, self.negated, self.below = automaton, negated, below
        for i in range(automaton.n_variables):
            self.places.push(self.n_variables if kept[i] else NONE)
            self.n_variables += kept[i] != 0
        self.subsets, self.gathered = SetPool.__new__(SetPool), Union(automaton.n_states)
        self.forest, self.unions, self.conditions = Forest(), Memo(), Conditions()
        dropped.assign(automaton.boolean_forks.size(), NONE)
        for i in range(automaton.n_states):
            self.acceptance.push(self.accepted(automaton.acceptance[i], dropped))
        self.subsets.intern(self.gathered)
        self.images.assign(2 * max(automaton.n_states, automaton.forks.size()), NONE)
        self.unlisted = self.everything = NONE
        if automaton.sink != NONE:
            if self.acceptance[automaton.sink] == NO:
                self.images[end(automaton.sink)] = NOTHING
            self.unlisted = self.image(end(automaton.sink))
            if self.acceptance[automaton.sink] == YES:
                self.everything = self.unlisted

    cdef Choice accepted(self, Choice choice, Vec[Choice]& dropped) except -1 nogil:
        if is_end(choice):
            return choice ^ 2 * self.negated
        if dropped[number_of(choice)] != NONE:
            return dropped[number_of(choice)]
        cdef Fork fork = self.automaton.boolean_forks[number_of(choice)]
        cdef Choice low = self.accepted(fork.low, dropped), high = self.accepted(fork.high, dropped)
        if self.places[fork.variable] == NONE:
            dropped[number_of(choice)] = self.conditions.connect(OR, low, high)
        else:
            dropped[number_of(choice)] = self.conditions.forest.choice(
                self.places[fork.variable], low, high
            )
        return dropped[number_of(choice)]

    cdef inline Choice image(self, Choice cell) except -1 nogil:
        if self.images[cell] == NONE:
            self.images[cell] = self.new_image(cell)
        return self.images[cell]

    cdef Choice new_image(self, Choice cell) except -1 nogil:
        cdef State state = number_of(cell)
        if is_end(cell):
            if self.below is None:
                add_bits(self.gathered, state >> 6, bit(state))
            else:
                add_set(self.gathered, listed_set(self.below, state))
            return self.gathered_end()
        cdef Fork fork = self.automaton.forks[number_of(cell)]
        cdef Choice low = self.image(fork.low), high = self.image(fork.high)
        spend(2 * LOOKUP)
        if self.places[fork.variable] == NONE:
            return self.union(low, high)
        return self.forest.choice(self.places[fork.variable], low, high)

    cdef Choice gathered_end(self) except -1 nogil:
        spend(INTERN + 2 * MERGE * self.gathered.count)
        cdef int32_t subset = self.subsets.intern(self.gathered)
        if subset == MOST_NUMBERED:
            refuse_size("sets of states, with their diagrams")
        return end(subset)

    cdef inline Choice union(self, Choice one, Choice other) except -1 nogil:
        if one == other or other == NOTHING or one == self.everything:
            return one
        if one == NOTHING or other == self.everything:
            return other
        cdef int32_t entry = self.unions.entry(min(one, other), max(one, other))
        cdef Choice choice = self.unions.results[entry]
        if choice == NONE:
            choice = self.new_union(one, other)
            self.unions.results[entry] = choice
        return choice

    cdef Choice new_union(self, Choice first, Choice second) except -1 nogil:
        if is_end(first & second):
            add_set(self.gathered, set_at(self.subsets, number_of(first)))
            add_set(self.gathered, set_at(self.subsets, number_of(second)))
            return self.gathered_end()
        cdef Fork one = first_fork(self.forest.forks, first)
        cdef Fork other = first_fork(self.forest.forks, second)
        cdef int32_t variable = min(one.variable, other.variable)
        one, other = split_at(variable, first, one), split_at(variable, second, other)
        cdef Choice low = self.union(one.low, other.low), high = self.union(one.high, other.high)
        spend(5 * LOOKUP)
        return self.forest.choice(variable, low, high)
