"""The same automaton with its variables in another order."""


@cython.final
cdef class Reordering:
    cdef Forest forest
    cdef Memo pairs, tested
    cdef Vec[Choice] copies  # by fork of the source

    def __cinit__(self):
        self.forest, self.pairs, self.tested = Forest(), Memo(), Memo()

    cdef int copy_all(self, Vec[Fork]& forks, list places) except -1:
        cdef int64_t i
        for i in range(forks.size()):
            low, high = self.copy(forks[i].low), self.copy(forks[i].high)
            self.copies.push(self.testing(places[forks[i].variable], low, high))
        return 0

    cdef inline Choice copy(self, Choice choice) noexcept:
        return choice if is_end(choice) else self.copies[number_of(choice)]

    cdef Choice testing(self, int32_t tested, Choice first, Choice second) except -1 nogil:
        """The diagram that is `first` where a variable that neither has is 0, and else `second`."""
        cdef Fork one = first_fork(self.forest.forks, first)
        cdef Fork other = first_fork(self.forest.forks, second)
        cdef int32_t variable = min(one.variable, other.variable)
        if tested < variable or first == second:
            return self.forest.choice(tested, first, second)
        cdef int32_t entry = self.tested.entry(tested, self.pairs.entry(first, second))
        if self.tested.results[entry] != NONE:
            return self.tested.results[entry]
        one, other = split_at(variable, first, one), split_at(variable, second, other)
        cdef Choice low = self.testing(tested, one.low, other.low)
        cdef Choice high = self.testing(tested, one.high, other.high)
        self.tested.results[entry] = self.forest.choice(variable, low, high)
        spend(4 * LOOKUP)
        return self.tested.results[entry]


def reordered(Automaton automaton not None, list places not None):
    """The automaton in which variable i has the number `places[i]`."""
    if sorted(places) != list(range(automaton.n_variables)):
        raise ValueError("the places are no permutation of the variables")
    cdef Draft draft = Draft.of(*automaton.parts())
    cdef Reordering letters = Reordering(), booleans = Reordering()
    cdef int64_t i
    letters.copy_all(draft.forks, places)
    booleans.copy_all(draft.boolean_forks, places)
    for i in range(draft.cells.size()):
        draft.cells[i].choice = letters.copy(draft.cells[i].choice)
    for i in range(draft.acceptance.size()):
        draft.acceptance[i] = booleans.copy(draft.acceptance[i])
    draft.forks.swap(letters.forest.forks)
    draft.boolean_forks.swap(booleans.forest.forks)
    return minimized(draft)[0]
