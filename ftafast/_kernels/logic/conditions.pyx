"""Conditions: functions from one letter, or from the Boolean variables, to yes or no."""

cdef enum:
    OR = 0b1110  # a truth table


@cython.final
cdef class Conditions:
    """A forest whose ends are NO and YES."""

    cdef Forest forest
    cdef Memo memo  # for each truth table, the pair of that and the memo of the two choices
    cdef Keys operands

    def __cinit__(self):
        self.forest, self.memo, self.operands = Forest(), Memo(), Keys()

    def bit(self, int32_t variable):
        return self.forest.choice(variable, NO, YES)

    def connected(self, int truth, Choice first, Choice second):
        return self.connect(truth, first, second)

    def holds_of_zero(self, Choice condition):
        return value_at(self.forest.forks, condition, ()) == 1

    cdef Choice connect(self, int truth, Choice first, Choice second) except -1 nogil:
        if is_end(first) and is_end(second):
            return end(holds(truth, number_of(first), number_of(second)))
        cdef int rest = NONE  # the truth table of the other choice, if one is an end
        if is_end(first):
            rest = truth >> 2 * number_of(first) & 3
        elif is_end(second):
            rest = holds(truth, 0, number_of(second)) + 2 * holds(truth, 1, number_of(second))
        if rest == 0 or rest == 3:
            return end(rest & 1)
        if rest == 2:
            return second if is_end(first) else first
        cdef int32_t entry = self.memo.entry(
            truth, self.operands.intern(packed(first, second))
        )
        if self.memo.results[entry] != NONE:
            return self.memo.results[entry]
        cdef Fork one = first_fork(self.forest.forks, first)
        cdef Fork other = first_fork(self.forest.forks, second)
        cdef int32_t variable = min(one.variable, other.variable)
        one, other = split_at(variable, first, one), split_at(variable, second, other)
        cdef Choice low = self.connect(truth, one.low, other.low)
        cdef Choice high = self.connect(truth, one.high, other.high)
        self.memo.results[entry] = self.forest.choice(variable, low, high)
        spend(3 * LOOKUP)
        return self.memo.results[entry]

    def extracted(self, Choice condition):
        """Its variables, ascending; and its own forks on their places, as bytes. The first is last.

        Conditions that differ only in the names of their variables give the same bytes.
        """
        cdef Vec[Fork] forks
        cdef Vec[Pair] variables
        cdef Keys places = Keys.__new__(Keys)
        cdef int64_t i
        self.extract(condition, Memo.__new__(Memo), forks)
        for i in range(forks.size()):
            variables.push(Pair(forks[i].variable, 0))
        for i in range(sort_unique(variables.data(), variables.size())):
            places.intern(variables[i].key)
        for i in range(forks.size()):
            forks[i].variable = find_key(places, forks[i].variable)
        return tuple([variables[i].key for i in range(places.count)]), bytes(fork_array(forks))

    cdef Choice extract(self, Choice choice, Memo copies, Vec[Fork]& forks) except -1:
        if is_end(choice):
            return choice
        cdef int32_t entry = copies.entry(choice, 0)
        cdef Fork fork = self.forest.forks[number_of(choice)]
        if copies.results[entry] == NONE:
            fork.low = self.extract(fork.low, copies, forks)
            fork.high = self.extract(fork.high, copies, forks)
            copies.results[entry] = add_fork(forks, fork)
        return copies.results[entry]


def checking(int32_t n_variables, bytes forks not None, bint of_letters):
    """The automaton for which an extracted condition, with at least one fork, holds.

    Either it holds of all letters, and then it must hold of zero; or of the Boolean variables.
    """
    cdef Draft draft = Draft(n_variables)
    cdef Vec[Fork]* own = &draft.forks if of_letters else &draft.boolean_forks
    own.extend(<Fork*><char*>forks, len(forks) // sizeof(Fork))
    cdef Choice condition = from_fork(own.size() - 1)
    cdef int64_t i
    draft.add_state(0, 0, YES if of_letters else condition)
    draft.cells.push(Cell(0, 0, condition if of_letters else end(0)))
    if of_letters:  # YES is state 0, and NO the sink
        draft.to_sink(NO)
        for i in range(own.size()):
            own[0][i].low ^= 2 * is_end(own[0][i].low)
            own[0][i].high ^= 2 * is_end(own[0][i].high)
    draft.close(NO)
    return minimized(draft)[0]
