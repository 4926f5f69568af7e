"""What the known subsets permit, so that a search can round its bounds without listing them.

The union of the known subsets within a set depends only on the *generators*: the known subsets that
are no union of others. On complements, the same gives the intersection of a set's known supersets.
Random automata have a few dozen generators for millions of subsets, so a Hull fits the first cache.

A Hull only prunes, and the bit set of the known subsets decides. So where the generators are too
many, single states may stand in for them, until a long search pays for an exact table.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

from ftafast._kernels.base cimport (
    HOP, STEP, STREAM, TABULATE, bit, count_bits, lowest_bit, n_subsets, pair, sort_unique, spend,
)

from ftafast._kernels import choices

cdef int64_t MOST_GENERATORS = choices.MOST_GENERATORS


@cython.final
cdef class Hull:
    cdef void clear(self) noexcept nogil:
        self.singles = 0
        self.is_coarse = False
        self.generators.clear()
        self.tables.clear()
        self.spelled_out.clear()

    cdef bint extend(self, const uint64_t* sets, int64_t count, uint32_t flip) except -1 nogil:
        """Take in these sets, each XORed with `flip`. True if that changed the hull.

        Small sets go first. Among sets of middling size, nearly each would pass for a generator.
        """
        cdef int64_t i, kept
        cdef uint32_t subset
        cdef int size = 0
        self.pending.clear()
        for i in range(count):
            subset = sets[i] ^ flip
            if hull_of(self, subset) != subset:
                self.pending.push(subset)
        spend(HOP * count)
        if self.pending.size() == 0:
            return False
        self.spelled_out.clear()
        while self.pending.size():
            size, kept = size + 2, 0
            for i in range(self.pending.size()):
                subset = self.pending[i]
                if hull_of(self, subset) == subset:
                    continue
                if count_bits(subset) <= size and self.generators.size() < 2 * MOST_GENERATORS:
                    self.generators.push(subset)
                else:
                    self.pending[kept] = subset
                    kept += 1
            spend(STEP * self.pending.size())
            if kept < self.pending.size():
                self.reduce()
            self.pending.resize(kept)
        return True

    cdef int reduce(self) except -1 nogil:
        """Drop the generators that are unions of smaller ones."""
        cdef int64_t i, j, kept = 0
        cdef uint32_t subset, covered
        cdef uint32_t* generators = self.generators.data()
        self.by_size.clear()
        for i in range(self.generators.size()):
            self.by_size.push(pair(count_bits(generators[i]), generators[i]))
        for i in range(sort_unique(self.by_size.data(), self.by_size.size())):
            subset = self.by_size[i].value
            covered = subset & self.singles
            for j in range(kept):
                covered |= 0 if generators[j] & ~subset else generators[j]
            if covered == subset:
                continue
            if self.by_size[i].key > 1 and kept < MOST_GENERATORS:
                generators[kept] = subset
                kept += 1
            else:
                self.singles |= subset & ~covered
                self.is_coarse = self.is_coarse or self.by_size[i].key > 1
        spend(STREAM * kept * self.by_size.size() // 4)
        self.generators.resize(kept)
        return self.tabulate()

    cdef int tabulate(self) except -1 nogil:
        cdef int64_t i
        cdef int byte
        cdef uint32_t states
        cdef HullTables* tables
        self.tables.resize((self.generators.size() + 63) // 64)
        for i in range(self.generators.size()):
            tables = self.tables.at(i >> 6)
            if i & 63 == 0:
                memset(tables, 0, sizeof(HullTables))
            tables.n_bytes = (i & 63) // 8 + 1
            states = tables.unions[tables.n_bytes - 1][1 << (i & 7)] = self.generators[i]
            while states:
                tables.holding[lowest_bit(states) >> 3][1 << (lowest_bit(states) & 7)] |= bit(i)
                states &= states - 1
        for i in range(self.tables.size()):
            for byte in range(4):
                fill_unions(&self.tables[i].holding[byte][0], 8, 1)
            for byte in range(self.tables[i].n_bytes):
                fill_unions(&self.tables[i].unions[byte][0], 8, 1)
        return spend(4 * TABULATE * self.tables.size())

    cdef int spell_out(self, int n) except -1 nogil:
        """A table of what the generators give. n is at least 6."""
        cdef int64_t i
        cdef uint32_t subset
        if self.spelled_out.size():
            return 0
        self.spelled_out.resize(n_subsets(n))
        cdef uint32_t* table = self.spelled_out.data()
        for i in range(n_subsets(n)):
            table[i] = i & self.singles
        for i in range(self.generators.size()):
            for subset in range(8):  # the three lowest states, which vectors cannot spread
                table[self.generators[i] | subset] |= self.generators[i]
        return self.spread(n, 8)

    cdef int spell_out_exactly(self, int n, const uint64_t* known, uint32_t flip) except -1 nogil:
        """A table of what all known subsets give, for when their generators are too many."""
        cdef int64_t i
        self.spelled_out.resize(n_subsets(n))
        for i in range(n_subsets(n)):
            self.spelled_out[i] = i if known[(i ^ flip) >> 6] & bit(i ^ flip) else 0
        spend(STEP * n_subsets(n))
        return self.spread(n, 1)

    cdef int spread(self, int n, int64_t half) except -1 nogil:
        """Each entry reaches its supersets, a state at a time, from the state of value `half`."""
        cdef int64_t i, first
        cdef uint32_t* table = self.spelled_out.data()
        while half < n_subsets(n):
            first = 0
            while first < n_subsets(n):
                for i in range(first, first + half):
                    table[half + i] |= table[i]
                first += 2 * half
            half *= 2
        return spend(STREAM * n_subsets(n))


ctypedef fused Bits:
    uint32_t
    uint64_t


cdef inline void fill_unions(Bits* table, int n_bits, int width) noexcept nogil:
    """A row of `width` for each value of `n_bits`. Given those of single bits, OR the others."""
    cdef int place, value, i
    cdef Bits* upper
    for place in range(1, n_bits):
        upper = table + (width << place)
        for value in range(1, 1 << place):
            for i in range(width):
                upper[value * width + i] = upper[i] | table[value * width + i]


@cython.final
cdef class Known:
    def __cinit__(self):
        self.below = Hull.__new__(Hull)
        self.above = Hull.__new__(Hull)


cdef void fill_order() noexcept:
    cdef int subset, other
    for subset in range(64):
        for other in range(64):
            if subset & other == subset:
                ABOVE[subset] |= bit(other)
                BELOW[other] |= bit(subset)


fill_order()
