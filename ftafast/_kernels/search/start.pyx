"""How subsets are found until enough are known for a walk: by all tuples, or by random ones.

At either edge of the band, random tuples and walks can run dry at a few hundred subsets although
nearly all sets are reachable. The way out is a tuple of subsets of odd sizes, so those go first.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from ftafast._kernels.base cimport (
    HOP, PACE, SETUP, STEP, STREAM, Random, count_bits, next_bits, spend, work_done,
)
from ftafast._kernels.images cimport LANES, Fixed, fix, images, row_stride, single_row

cdef enum:
    ROW_BLOCK = 256  # subsets that one row is tried with at a time
    PAIRS_PER_STEP = 8  # in the lanes of a vector, with the look-up


cdef inline int try_row(
    Walker walker, Fixed fixed, const uint64_t* others, int64_t count, const Branching* symbol,
    Subset* arguments, int free,
) except -1 nogil:
    """Add the images of up to ROW_BLOCK others. Given a symbol, stack the tuples of new ones."""
    cdef Subset[ROW_BLOCK + 16] found
    cdef int64_t i, n_unseen = images(
        walker.known.level, fixed, others, count, walker.known.bits.data(), found
    )
    if symbol == NULL:
        for i in range(n_unseen):
            walker.add(found[i])
    elif n_unseen:
        for i in range(images(walker.known.level, fixed, others, count, NULL, found)):
            if not has(walker.known.bits.data(), found[i]) and walker.add(found[i]):
                arguments[free] = others[i]
                walker.push(symbol, arguments)
    return spend(SETUP // 2 + STEP * count // PAIRS_PER_STEP + HOP * n_unseen)


cdef inline int64_t any_below(Random* random, int64_t bound) noexcept nogil:
    return (next_bits(random) >> 32) * bound >> 32


cdef inline int fix_others(
    Walker walker, const Branching* symbol, const Subset* arguments, int free, uint64_t* masks
) except -1 nogil:
    cdef Subset[LANES] row
    cdef int state
    fill_row(symbol, arguments, free, row)
    for state in range(row_stride(walker.known.n)):
        masks[state] = row[state]
    return spend(HOP * symbol.rank * symbol.n_masks + STREAM * symbol.count // 2)


cdef int sample_row(Walker walker, Random* random) except -1 nogil:
    """Fix all arguments but one, the latest subsets preferred, and try a block of others there."""
    cdef Subset[MOST_RANK] arguments
    cdef uint64_t[LANES] masks
    cdef const Branching* symbol = walker.symbols.branching.at(
        any_below(random, walker.symbols.branching.size())
    )
    cdef const uint64_t* listed = walker.known.listed.data()
    cdef int64_t count = walker.known.listed.size(), size = min(count, ROW_BLOCK)
    cdef int i, free = any_below(random, symbol.rank)
    for i in range(symbol.rank):
        arguments[i] = listed[count - 1 - any_below(random, 1 + any_below(random, count))]
    fix_others(walker, symbol, arguments, free, masks)
    return try_row(
        walker, single_row(masks, walker.known.n),
        listed + any_below(random, count - size + 1), size, symbol, arguments, free,
    )


@cython.final
cdef class AllTuples:
    def __cinit__(self, Walker walker not None):
        self.walker = walker

    cdef void restart(self) noexcept nogil:
        self.n_done = self.symbol = self.first = self.reorder_at = 0
        memset(self.places, 0, sizeof(self.places))

    cdef inline double work_left(self) noexcept nogil:
        """For the subsets that are known by now; infinite once they are too many to list."""
        cdef double count = self.walker.known.count, rows = 1, rows_done = 1, work = 0
        cdef int rank
        if count > self.walker.known.listed.size():
            return INFINITY
        for rank in range(2, self.walker.symbols.top_rank + 1):
            rows, rows_done = rows * count, rows_done * self.n_done
            work += self.walker.symbols.n_of_rank[rank] * (
                STEP * (rows * count - rows_done * self.n_done) / PAIRS_PER_STEP
                + SETUP * (rank - 1) * (rows - rows_done)
            )
        return work

    cdef int step(self, bint walks) except -1 nogil:
        """Try the next subset with itself and all earlier ones, or do a part of that."""
        cdef int64_t deadline = work_done() + SETUP * PACE, n_done = self.n_done
        while self.n_done == n_done and self.walker.stack.size() == 0 and work_done() < deadline:
            self.try_next_row(walks)
        if walks and self.n_done > n_done and work_done() >= self.reorder_at:
            self.walker.hand_in()
            self.put_rarest_first()
            self.reorder_at = work_done() + SETUP * self.walker.known.listed.size()
        return self.walker.hand_in()

    cdef inline int try_next_row(self, bint walks) except -1 nogil:
        """The positions before `first` take only earlier subsets."""
        cdef const uint64_t* listed = self.walker.known.listed.data()
        cdef const Branching* symbol = NULL
        cdef Subset[MOST_RANK] arguments
        cdef uint64_t[LANES] masks
        cdef Fixed fixed
        cdef int position, rank = 2, free = self.first == 0
        if self.walker.symbols.touching.size():
            symbol = self.walker.symbols.branching.at(self.symbol)
            rank = symbol.rank
        for position in range(rank):
            arguments[position] = listed[self.places[position]]
        arguments[self.first] = listed[self.n_done]
        if rank == 2 and self.walker.symbols.are_matrices:
            fixed = fix(
                self.walker.symbols.automaton, 2 * self.symbol + self.first, listed[self.n_done]
            )
        else:
            fix_others(self.walker, symbol, arguments, free, masks)
            fixed = single_row(masks, self.walker.known.n)
        cdef int64_t at = 0, count = self.n_done + free
        while at < count:
            try_row(
                self.walker, fixed, listed + at, min(ROW_BLOCK, count - at),
                symbol if walks else NULL, arguments, free,
            )
            at += ROW_BLOCK
        for position in range(1 + free, rank):
            if position != self.first:
                self.places[position] += 1
                if self.places[position] < self.n_done + (position > self.first):
                    return 0
                self.places[position] = 0
        self.first = (self.first + 1) % rank if self.n_done else 0
        self.symbol += self.first == 0
        if self.symbol == self.walker.symbols.count:
            self.symbol, self.n_done = 0, self.n_done + 1
        return 0

    cdef int put_rarest_first(self) except -1 nogil:
        """Order the subsets that are yet to be tried by how far their size is from the mean."""
        cdef int64_t[LANES + 1] place
        cdef int64_t i, count = self.walker.known.listed.size() - self.n_done, total = 0, at = 0
        cdef uint64_t* subsets = self.walker.known.listed.at(self.n_done)
        cdef int size, low = 0, high = LANES
        memset(place, 0, sizeof(place))
        for i in range(count):
            place[count_bits(subsets[i])] += 1
            total += count_bits(subsets[i])
        while low <= high:
            size = low if (low + high) * count < 2 * total else high
            low, high = low + (size == low), high - (size == high)
            place[size], at = at, at + place[size]
        self.ordered.resize(count)
        for i in range(count):
            self.ordered[place[count_bits(subsets[i])]] = subsets[i]
            place[count_bits(subsets[i])] += 1
        for i in range(count):
            subsets[i] = self.ordered[i]
        return spend(STEP * count)
