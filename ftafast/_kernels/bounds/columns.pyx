"""Sets stored as a column of bits for each state, so that a few ANDs test 512 of them."""

ctypedef int32_t Literal  # 2q for "has q", and 2q + 1 for "lacks q"

cdef struct Interval:
    Literal* literals
    int count

cdef enum:
    BLOCK_LIMBS = 8  # a column's part in one block is a cache line
    BLOCK_SETS = 512


cdef inline Literal literal_in(const uint64_t* states, int state) noexcept nogil:
    """That of a state's two literals which is true of a set."""
    return 2 * state + 1 - has(states, state)


cdef inline bint lies_in(const uint64_t* states, Interval interval) noexcept nogil:
    cdef int i
    for i in range(interval.count):
        if literal_in(states, interval.literals[i] >> 1) != interval.literals[i]:
            return False
    return True


@cython.final
cdef class Columns:
    cdef int n, n_limbs
    cdef int64_t count  # of sets
    cdef Vec[uint64_t] sets  # one after the other
    cdef Vec[uint64_t] bits  # by block and state

    def __init__(self, int n):
        self.n, self.n_limbs = n, (n + 63) // 64

    cdef inline uint64_t* set_at(self, int64_t number) noexcept nogil:
        return self.sets.at(number * self.n_limbs)

    cdef inline uint64_t* column(self, int64_t number, int64_t state) noexcept nogil:
        """The limb of a state's column that has the bit of this set."""
        cdef int64_t block = number // BLOCK_SETS
        return self.bits.at((block * self.n + state) * BLOCK_LIMBS + number % BLOCK_SETS // 64)

    cdef int add(self, const uint64_t* states) except -1 nogil:
        cdef uint64_t rest
        cdef int limb
        if self.count % BLOCK_SETS == 0:
            self.bits.pad(self.bits.size() + BLOCK_LIMBS * self.n, 0)
        cdef uint64_t* first = self.column(self.count, 0)
        for limb in range(self.n_limbs):
            rest = states[limb]
            while rest:
                first[(64 * limb + lowest_bit(rest)) * BLOCK_LIMBS] |= bit(self.count)
                rest &= rest - 1
        self.sets.extend(states, self.n_limbs)
        self.count += 1
        return spend(VISIT + self.n // 2)

    cdef int add_batch(self, Batches batches) except -1 nogil:
        """Add its 64 sets. Use either this or `add`."""
        cdef int state
        if self.count % BLOCK_SETS == 0:
            self.bits.pad(self.bits.size() + BLOCK_LIMBS * self.n, 0)
        batches.pack(0)
        for state in range(self.n):
            self.column(self.count, state)[0] = batches.batch(0)[state]
        self.sets.extend(batches.lane(0), 64 * self.n_limbs)
        self.count += 64
        return 0

    cdef int64_t find(self, Interval interval, int64_t first, int64_t end) except -2 nogil:
        """The number of a set within the interval, or NONE. `first` is the start of a block."""
        cdef uint64_t[BLOCK_LIMBS] fitting
        cdef const uint64_t* column
        cdef uint64_t flip, any_fits
        cdef int64_t number, found = NONE, lines = 0
        cdef int i, limb
        while first < end and found == NONE:
            for limb in range(BLOCK_LIMBS):
                fitting[limb] = low_bits(64)
            i, any_fits = 0, 1
            while any_fits and i < interval.count:
                column = self.column(first, 0) + (interval.literals[i] >> 1) * BLOCK_LIMBS
                flip = -<uint64_t>(interval.literals[i] & 1)
                for limb in range(BLOCK_LIMBS):
                    fitting[limb] &= column[limb] ^ flip
                i += 1
                if i % 4 == 0:
                    any_fits = 0
                    for limb in range(BLOCK_LIMBS):
                        any_fits |= fitting[limb]
            for limb in range(BLOCK_LIMBS if any_fits else 0):
                if fitting[limb]:
                    number = first + 64 * limb + lowest_bit(fitting[limb])
                    found = number if number < end else NONE
                    break
            first += BLOCK_SETS
            lines += i + 1
        spend(MERGE * lines)
        return found
