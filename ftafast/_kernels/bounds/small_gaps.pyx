"""Gaps of one or two literals, by Flanagan and Leino's Houdini (2001).

Every such interval that the pool misses is assumed to be a gap. One that still holds an image is
dropped, until the rest prove each other by induction.
"""


@cython.final
cdef class SmallGaps:
    cdef Gaps gaps
    cdef RuleList rules
    cdef Vec[Pair] assumed  # two literals each, or one twice
    cdef Vec[uint64_t] sets  # a tuple, and then its image

    def __init__(self, Gaps gaps not None):
        self.gaps, self.rules = gaps, gaps.rules

    def prove(self, Catalogue catalogue not None, int64_t work):
        """Start the gaps anew with these. If the work is not enough, it proves fewer or none."""
        cdef Vec[Pair] singles
        cdef Literal one, other
        cdef Vec[bint] is_gap
        cdef int64_t i
        with nogil:
            self.gaps.deadline = work_done() + work
            for one in range(2 * self.rules.n):
                self.assume_if_missed(pair(one, one), catalogue)
            if not self.settle():
                self.assumed.clear()
            singles.extend(self.assumed.data(), self.assumed.size())
            is_gap.assign(2 * self.rules.n, False)
            for i in range(singles.size()):
                is_gap[singles[i].key] = True
            for one in range(2 * self.rules.n):
                for other in range(one + 1):
                    if not (is_gap[one] or is_gap[other] or one == other ^ 1):
                        self.assume_if_missed(pair(one, other), catalogue)
            if not self.settle():
                self.assumed.swap(singles)
            self.install()  # anew, without what the solvers have learned

    cdef int assume_if_missed(self, Pair literals, Catalogue catalogue) except -1 nogil:
        cdef int64_t leaf
        for leaf in range(self.rules.n_leaves()):
            if lies_in(self.rules.leaf(leaf), small_interval(&literals)):
                return 0
        if catalogue.find(small_interval(&literals)) == NONE:
            self.assumed.push(literals)
        return 0

    cdef int install(self) except -1 nogil:
        cdef int64_t i
        self.gaps.forget()
        for i in range(self.assumed.size()):
            self.gaps.add(small_interval(self.assumed.at(i)))
        return 0

    cdef bint settle(self) except -1 nogil:
        """Drop assumptions until the rest hold. False if the work ran out first."""
        cdef int64_t i, symbol, before = NONE
        cdef int verdict
        while self.assumed.size() != before:
            before, i = self.assumed.size(), 0
            self.install()
            while i < self.assumed.size():
                verdict, symbol = NO, 0
                while verdict == NO and symbol < self.rules.symbols.size():
                    verdict = self.gaps.preimage(symbol, small_interval(self.assumed.at(i)), True)
                    symbol += 1
                if verdict == UNDECIDED or work_done() > self.gaps.deadline:
                    return False
                if verdict == YES:
                    self.drop_those_with_the_image(symbol - 1, i)
                else:
                    i += 1
        return True

    cdef int drop_those_with_the_image(self, int64_t symbol, int64_t first) except -1 nogil:
        cdef int64_t place, state, i, n = self.rules.n, n_limbs = self.rules.n_limbs
        cdef int rank = self.rules.symbols[symbol].rank
        self.sets.assign((rank + 1) * n_limbs, 0)
        for place in range(rank):
            for state in range(n):
                if self.gaps.is_true(symbol, 2 * (place * n + state)):
                    self.sets[place * n_limbs + (state >> 6)] |= bit(state)
        self.rules.image(symbol, self.sets.data(), self.sets.at(rank * n_limbs))
        for i in range(first, self.assumed.size()):
            self.assumed[first] = self.assumed[i]
            first += not lies_in(self.sets.at(rank * n_limbs), small_interval(self.assumed.at(i)))
        spend(STEP * self.assumed.size())
        self.assumed.set_size(first)
        return 0


cdef inline Interval small_interval(Pair* literals) noexcept nogil:
    return Interval(&literals.key, 1 if literals.key == literals.value else 2)
