"""The subsets that are worth trying at each position of each symbol.

An image depends only on the states of an argument that some transition has at that position. So of
the subsets with the same such *projection*, the first stands for all. Where transitions are few,
that spares most tuples.
"""


@cython.final
cdef class Arguments:
    def __cinit__(self):
        self.projections = Keys()

    cdef int restart(self, Symbols symbols) except -1 nogil:
        """Forget all arguments. Call it before the symbols are tabulated."""
        cdef int64_t symbol, i
        cdef int index
        cdef Subset used
        cdef Branching listed
        self.positions.clear()
        for symbol in range(symbols.branching.size()):
            listed = symbols.branching[symbol]
            for index in range(listed.rank):
                used = 0
                for i in range(listed.count):
                    used |= bit(symbols.transitions[listed.first + i * (listed.rank + 1) + index])
                self.positions.push(Position(used, index, listed.rank, symbol, 0, 0))
        for i in range(symbols.automaton.sides.size()):
            symbol = symbols.branching.size() + i // 2
            self.positions.push(Position(symbols.automaton.sides[i].used, i & 1, 2, symbol, 0, 0))
        self.n_taken, self.all_states = 0, low_bits(symbols.automaton.n)
        self.lists.resize(self.positions.size() * self.stride)
        return self.projections.clear() if self.projections.keys.size() else 0

    cdef int take(self, const uint64_t* subsets, int64_t count) except -1 nogil:
        """Project those of so many subsets that are new since the last call."""
        cdef int64_t at, i, number
        cdef Position* position
        for at in range(self.positions.size()):
            position = self.positions.at(at)
            for i in range(self.n_taken, count):
                if position.used != self.all_states:
                    number = self.projections.keys.size()
                    if self.projections.intern(packed(at, subsets[i] & position.used)) < number:
                        continue
                if position.size == self.stride:
                    self.widen()
                self.lists[at * self.stride + position.size] = subsets[i]
                position.size += 1
            spend(LOOKUP * (count - self.n_taken))
        self.n_taken = count
        return 0

    cdef int widen(self) except -1 nogil:
        cdef int64_t at, stride = max(64, 2 * self.stride)
        self.spare.resize(self.positions.size() * stride)
        for at in range(self.positions.size() if self.stride else 0):
            memcpy(
                self.spare.at(at * stride), self.lists.at(at * self.stride),
                self.positions[at].size * sizeof(uint64_t),
            )
        self.lists.swap(self.spare)
        self.spare.release()
        self.stride = stride
        return 0

    cdef double work_left(self, int64_t n_subsets) noexcept nogil:
        """To try all tuples of so many, if those not yet taken are like the others."""
        cdef double tuples = 1, done = 1, growth = n_subsets / <double>max(1, self.n_taken)
        cdef double work = LOOKUP * (n_subsets - self.n_taken)
        cdef Position* position
        cdef int64_t at
        for at in range(self.positions.size()):
            position = self.positions.at(at)
            if position.index == position.rank - 1:
                work += SETUP * position.index * (tuples - done)
            tuples, done = tuples * position.size * growth, done * position.n_done
            if position.index == position.rank - 1:
                work += tuples - done
                tuples = done = 1
        return work

    cdef int put_rarest_first(self, int64_t at) except -1 nogil:
        """Order a position's untried subsets by how far their size is from the mean."""
        cdef int64_t[LANES + 1] place
        cdef int64_t i, count = self.positions[at].size - self.positions[at].n_done
        cdef uint64_t* subsets = self.lists.at(at * self.stride + self.positions[at].n_done)
        cdef int64_t total = 0, first = 0
        cdef int size, low = 0, high = LANES
        memset(place, 0, sizeof(place))
        for i in range(count):
            place[count_bits(subsets[i])] += 1
            total += count_bits(subsets[i])
        while low <= high:
            size = low if (low + high) * count < 2 * total else high
            low, high = low + (size == low), high - (size == high)
            place[size], first = first, first + place[size]
        self.spare.resize(count)
        for i in range(count):
            self.spare[place[count_bits(subsets[i])]] = subsets[i]
            place[count_bits(subsets[i])] += 1
        for i in range(count):
            subsets[i] = self.spare[i]
        return spend(SETUP + STEP * count)
