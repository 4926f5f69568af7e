"""Intersection on moves: two moves make one for the classes that both have.

The pairs are numbered as in language/product.pyx: breadth first, by class and then by their states.
"""

cdef extern from "<algorithm>" nogil:
    """
    template <class T> static void sort_arrivals(T* first, T* last) {
      std::sort(first, last, [](const T& a, const T& b) {
        uint64_t x = a.classes & -a.classes, y = b.classes & -b.classes;
        return x != y ? x < y : a.states < b.states;
      });
    }
    """
    void sort_arrivals(Arrival* first, Arrival* last)

cdef struct Arrival:
    uint64_t classes  # that lead to it
    uint64_t states  # a pair that has no number yet


def product_of(Moves a not None, Moves b not None):
    """Both are over the same classes."""
    cdef StringProduct product = StringProduct(a, b)
    with nogil:
        product.explore()
    return product.result


@cython.final
cdef class StringProduct:
    cdef Moves a  # one operand
    cdef Moves b  # the other
    cdef Moves result  # its rows need not be in the order of their classes
    cdef Keys pairs  # (state of a, state of b), numbered as the result's states
    cdef Vec[Arrival] arrivals  # the new pairs of the row at hand

    def __cinit__(self, Moves a, Moves b):
        self.a = a
        self.b = b
        self.result = Moves(a.alphabet)
        self.pairs = Keys()

    cdef int explore(self) except -1 nogil:
        cdef int64_t i, j, limb, done = 0, n_limbs = self.a.n_limbs
        cdef uint64_t states
        cdef Pair leaf
        for i in range(self.a.leaves.size()):
            leaf = self.a.leaves[i]
            j = first_with_key(self.b.leaves.data(), self.b.leaves.size(), leaf.key)
            while j < self.b.leaves.size() and self.b.leaves[j].key == leaf.key:
                states = packed(leaf.value, self.b.leaves[j].value)
                self.result.leaves.push(pair(leaf.key, self.reach(states)))
                j += 1
                spend(VISIT)
        while done < self.pairs.keys.size():
            states = self.pairs.keys[done]
            for limb in range(n_limbs):
                self.add_row(high_of(states) * n_limbs + limb, low_of(states) * n_limbs + limb)
            done += 1
        sort_unique(self.result.leaves.data(), self.result.leaves.size())
        return 0

    cdef inline int32_t reach(self, uint64_t states) except -1 nogil:
        cdef int32_t number = self.pairs.intern(states)
        if number == self.result.final.size():
            self.result.final.push(self.a.final[high_of(states)] & self.b.final[low_of(states)])
            report_states("pairs of states", number + 1)
        return number

    cdef inline int add_row(self, int64_t row_a, int64_t row_b) except -1 nogil:
        cdef int64_t i, j, first = self.b.start[row_b], end = self.b.start[row_b + 1]
        cdef int64_t n_moves = self.result.moves.size()
        cdef uint64_t classes, states
        cdef int32_t number
        self.arrivals.clear()
        for i in range(self.a.start[row_a], self.a.start[row_a + 1]):
            for j in range(first, end):
                classes = self.a.moves[i].classes & self.b.moves[j].classes
                if classes:
                    states = packed(self.a.moves[i].state, self.b.moves[j].state)
                    number = find_key(self.pairs, states)
                    if number == NONE:
                        self.arrivals.push(Arrival(classes, states))
                    else:
                        self.result.moves.push(Move(classes, number))
            if end - first > PACE:
                spend(STREAM * (end - first))
        if self.arrivals.size() > 1:
            sort_arrivals(self.arrivals.data(), self.arrivals.at(self.arrivals.size()))
        for i in range(self.arrivals.size()):
            number = self.reach(self.arrivals[i].states)
            self.result.moves.push(Move(self.arrivals[i].classes, number))
        self.result.start.push(self.result.moves.size())
        return spend(VISIT + LOOKUP * (self.result.moves.size() - n_moves))
