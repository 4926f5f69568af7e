"""Ordered decision diagrams with numbers at their ends (Bryant; Clarke and others).

A *fork* tests one variable. A *choice* is a whole diagram: an even one is twice the number of its
first fork, and an odd one is an *end*, with its value in the other bits. A fork comes after those
that it leads to, and tests a lower variable than they do.
"""

ctypedef int32_t Choice

cdef enum:
    NO = 1  # the end with value 0
    YES = 3
    MOST_NUMBERED = (1 << 30) - 1  # forks, or values of ends

cdef struct Fork:
    int32_t variable
    Choice low, high  # where its bit is 0, and 1


cdef inline bint is_end(Choice choice) noexcept nogil:
    return choice & 1


cdef inline Choice end(int32_t value) noexcept nogil:
    return 2 * value + 1


cdef inline int32_t number_of(Choice choice) noexcept nogil:
    """An end's value, or else the number of its first fork."""
    return choice >> 1


cdef inline Choice from_fork(int32_t number) noexcept nogil:
    return 2 * number


cdef inline Fork first_fork(Vec[Fork]& forks, Choice choice) noexcept nogil:
    """For an end, one that comes after all others and leads to that end."""
    return Fork(INT32_MAX, choice, choice) if is_end(choice) else forks[number_of(choice)]


cdef inline Fork split_at(int32_t variable, Choice choice, Fork first) noexcept nogil:
    """What a choice is for each bit of a variable that is not after that of its first fork."""
    return first if first.variable == variable else Fork(variable, choice, choice)


cdef inline Choice add_fork(Vec[Fork]& forks, Fork fork) except -1 nogil:
    if fork.low == fork.high:
        return fork.low
    if forks.size() == MOST_NUMBERED:
        refuse_size("branches in decision diagrams")
    forks.push(fork)
    return from_fork(forks.size() - 1)


cdef inline bint holds(int truth, bint first, bint second) noexcept nogil:
    """A *truth table* has the value of a connective at bit 2 × first + second."""
    return truth >> (2 * first + second) & 1


@cython.final
cdef class Forest:
    """Diagrams that share their forks, so that equal functions are equal choices."""

    cdef Vec[Fork] forks
    cdef Keys numbers

    def __cinit__(self):
        self.numbers = Keys.__new__(Keys, 2)

    cdef inline Choice choice(self, int32_t variable, Choice low, Choice high) except -1 nogil:
        if low == high:
            return low
        cdef uint64_t[2] key
        key[0], key[1] = variable, packed(low, high)
        cdef int32_t* slot = slot_of(self.numbers, key, 2)
        if slot[0] != NONE:
            return from_fork(slot[0])
        self.numbers.insert(slot, key)
        return add_fork(self.forks, Fork(variable, low, high))


@cython.final
cdef class Memo:
    """What an operation has given for pairs of choices."""

    cdef Keys pairs
    cdef Vec[int32_t] results

    def __cinit__(self):
        self.pairs = Keys.__new__(Keys)

    cdef inline int32_t entry(self, int32_t first, int32_t second) except -1 nogil:
        """The place of their result, which is NONE at first."""
        cdef int32_t number = intern_key(self.pairs, packed(first, second))
        if number == self.results.size():
            self.results.push(NONE)
        return number

    cdef int clear(self) except -1 nogil:
        self.results.clear()
        return self.pairs.clear()


@cython.final
cdef class Copier:
    """Copies diagrams into a forest of its own, with other ends."""

    cdef Vec[Fork]* source
    cdef const int32_t* values  # for each end's, or NULL to keep them
    cdef Forest forest
    cdef Vec[Choice] copies  # by fork of the source, or NONE

    cdef inline Choice copy(self, Choice choice) except -1 nogil:
        if is_end(choice):
            return choice if self.values == NULL else end(self.values[number_of(choice)])
        if self.copies[number_of(choice)] == NONE:
            self.copy_fork(number_of(choice))
        return self.copies[number_of(choice)]

    cdef int copy_fork(self, int64_t number) except -1 nogil:
        cdef Fork fork = self.source[0][number]
        cdef Choice low = self.copy(fork.low), high = self.copy(fork.high)
        self.copies[number] = self.forest.choice(fork.variable, low, high)
        return 0


cdef Copier copier(Vec[Fork]& source, const int32_t* values):
    cdef Copier result = Copier.__new__(Copier)
    result.source, result.values, result.forest = &source, values, Forest.__new__(Forest)
    result.copies.assign(source.size(), NONE)
    return result
