"""A pool's subsets on shelves by size, and what it costs to find one within an interval.

On one shelf, states are taken to be independent. An interval's *price* is minus the logarithm of
the members that its best shelf can be expected to have. So an interval that only rules out states
is cheap, since the small subsets fit it.
"""

cdef int64_t DEAREST_LOOKUP = pinned.DEAREST_LOOKUP
cdef int64_t BITS_PER_DOUBLING = pinned.BITS_PER_DOUBLING

cdef enum:
    SHELVES = 16
    PER_BIT = 8  # prices count in eighths of a bit
    DEAREST_LITERAL = 12 * PER_BIT
    MOST_LITERALS = 256  # so that a price fits 16 bits
    EMPTY_SHELF = 512 * PER_BIT  # the price of looking there
    CHEAPEST = -2 * PER_BIT  # below this, a member is all but sure

cdef struct Prices:
    int16_t[SHELVES] on_shelf


cdef inline void add_prices(Prices* total, const Prices* more, int16_t sign) noexcept nogil:
    cdef Prices added = more[0]
    cdef int shelf
    for shelf in range(SHELVES):
        total.on_shelf[shelf] += sign * added.on_shelf[shelf]


cdef inline int16_t lowest_price(const Prices* prices) noexcept nogil:
    cdef int16_t lowest = 0x7FFF
    cdef int shelf
    for shelf in range(SHELVES):
        lowest = min(lowest, prices.on_shelf[shelf])
    return lowest


cdef int logarithm(uint64_t count) noexcept nogil:
    """To base 2, in the unit of prices; linear between the powers of two."""
    cdef int whole = 63 - leading_zeros(count)
    return PER_BIT * whole + (2 * PER_BIT * count >> whole) // 2 - PER_BIT


cdef int rarity(uint64_t having, uint64_t count) noexcept nogil:
    """The price of a literal that is true of so many among `count` sets."""
    if having == 0:
        return DEAREST_LITERAL
    return min(<int>DEAREST_LITERAL, logarithm((count << 16) // having) - 16 * PER_BIT)


@cython.final
cdef class Catalogue:
    """Never changes, so threads may share it."""

    cdef Columns columns
    cdef int64_t[SHELVES + 1] start  # by shelf: its first set, at the start of a block
    cdef Prices of_nothing  # those of the interval without literals
    cdef Vec[Prices] of_literal
    cdef Vec[double] efforts  # by price, from CHEAPEST on: what reaching an interval may take

    def __init__(self, Pool pool not None):
        cdef Lists shelves = Lists()
        cdef int64_t number, size, shelf, least = pool.sizes[0]
        cdef int64_t span = pool.sizes[pool.sizes.size() - 1] + 1 - least
        cdef double effort = 1
        if pool.rules.n > MOST_LITERALS:
            raise ValueError("too many states for prices of 16 bits")
        self.columns = Columns(pool.rules.n)
        with nogil:
            self.of_literal.resize(2 * pool.rules.n)
            for number in range(pool.size()):
                size = size_of(pool.set_at(number), pool.n_limbs)
                append(shelves, (size - least) * SHELVES // span, number, 0)
            shelves.group(SHELVES)
            for shelf in range(SHELVES):
                self.fill_shelf(shelf, pool, shelves)
            for _ in range(EMPTY_SHELF + pool.rules.n * DEAREST_LITERAL - CHEAPEST + 1):
                self.efforts.push(effort)
                effort = min(1e300, effort * (1 + 0.7 / PER_BIT / BITS_PER_DOUBLING))  # ln 2 is 0.7

    cdef int fill_shelf(self, int shelf, Pool pool, Lists shelves) except -1 nogil:
        cdef int64_t first = shelves.start[shelf], count = shelves.start[shelf + 1] - first
        cdef int64_t i, state, having, padded = (count + BLOCK_SETS - 1) // BLOCK_SETS * BLOCK_SETS
        for i in range(padded):
            pool.batches.put(i % 64, pool.set_at(shelves.items[first + i % count].key))
            if i % 64 == 63:
                self.columns.add_batch(pool.batches)
        self.start[shelf + 1] = self.columns.count
        self.of_nothing.on_shelf[shelf] = -logarithm(count) if count else EMPTY_SHELF
        for state in range(self.columns.n):
            having = 0
            for i in range(self.start[shelf], self.start[shelf + 1], 64):
                having += count_bits(self.columns.column(i, state)[0])
            for i in range(2):
                self.of_literal[2 * state + i].on_shelf[shelf] = rarity(having, padded)
                having = padded - having
        return 0

    cdef inline double effort(self, const Prices* prices) noexcept nogil:
        return self.efforts[max(0, lowest_price(prices) - CHEAPEST)]

    cdef int64_t find(self, Interval interval) except -2 nogil:
        """The number of a subset within the interval, or NONE. It skips unlikely shelves."""
        cdef Prices prices = self.of_nothing
        cdef uint64_t[MOST_LITERALS] by_price
        cdef Literal[MOST_LITERALS] dearest_first
        cdef int64_t i, shelf, found = NONE
        for i in range(interval.count):
            add_prices(&prices, self.of_literal.at(interval.literals[i]), 1)
        while found == NONE and lowest_price(&prices) <= DEAREST_LOOKUP * PER_BIT:
            shelf = 0
            while prices.on_shelf[shelf] != lowest_price(&prices):
                shelf += 1
            prices.on_shelf[shelf] = EMPTY_SHELF
            for i in range(interval.count):
                by_price[i] = packed(
                    DEAREST_LITERAL - self.of_literal[interval.literals[i]].on_shelf[shelf],
                    interval.literals[i],
                )
            sort(&by_price[0], &by_price[0] + interval.count)
            for i in range(interval.count):
                dearest_first[i] = <Literal>by_price[i]
            spend(SORT * interval.count)
            found = self.columns.find(
                Interval(&dearest_first[0], interval.count), self.start[shelf],
                self.start[shelf + 1],
            )
        return found
