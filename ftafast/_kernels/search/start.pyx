"""How subsets are found until enough are known for a walk: by all tuples, or by random ones.

At either edge of the band, random tuples and walks can run dry at a few hundred subsets although
nearly all sets are reachable. The way out is a tuple of subsets of odd sizes, so those go first.
"""

# Of the subsets on all arguments, for all tuples to be tried
cdef int64_t MOST_PROJECTIONS = 1 << 23
cdef int64_t TURN_OF_ALL_TUPLES = 1 << 16
# All tuples are priced exactly, by projecting the subsets, if the search has cost this much for
# each projection, and if a gain by at most this factor would make them the cheaper way.
cdef int64_t RIVAL_WORK_PER_PROJECTION = 128
cdef int64_t MOST_GAIN_OF_PROJECTING = 16

cdef enum:
    ROW_BLOCK = 256  # subsets that one row is tried with at a time


cdef inline int try_row(
    Walker walker, Fixed fixed, const uint64_t* others, int64_t count, const Branching* symbol,
    Subset* arguments, int free,
) except -1 nogil:
    """Add the images of up to ROW_BLOCK others. Given a symbol, walk from the new ones."""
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
                walker.push(symbol, arguments, found[i])
    return spend(SETUP // 2 + count + HOP * n_unseen)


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
        self.walker, self.arguments = walker, Arguments()

    cdef int restart(self) except -1 nogil:
        self.at = self.reorder_at = 0
        memset(self.places, 0, sizeof(self.places))
        return self.arguments.restart(self.walker.symbols)

    cdef inline double work_left(self, double rival_work) except -1 nogil:
        """The work left on the subsets known by now; infinite once they are too many to list.

        It is a guess, unless their projections cost little beside `rival_work` and may matter.
        """
        cdef int64_t count = self.walker.known.count, size = count * self.arguments.positions.size()
        if count > self.walker.known.listed.size() or size > MOST_PROJECTIONS:
            return INFINITY
        cdef double work = self.arguments.work_left(count)
        cdef bint is_cheap = RIVAL_WORK_PER_PROJECTION * size <= rival_work
        cdef bint may_matter = work <= MOST_GAIN_OF_PROJECTING * rival_work
        if self.arguments.n_taken < count and is_cheap and may_matter:
            self.arguments.take(self.walker.known.listed.data(), count)
            return self.arguments.work_left(count)
        return work

    cdef int step(self, bint walks) except -1 nogil:
        """Try the next subset of each position with those that are done, or do a part of that."""
        cdef int64_t at, deadline = work_done() + TURN_OF_ALL_TUPLES
        cdef Position* positions = self.arguments.positions.data()
        self.arguments.take(self.walker.known.listed.data(), self.walker.known.listed.size())
        while not self.walker.has_tuples() and work_done() < deadline:
            if positions[self.at].n_done < positions[self.at].size:
                if self.try_next_row(walks):
                    continue
                positions[self.at].n_done += 1
            self.at += 1
            if self.at == self.arguments.positions.size():
                self.at = 0
                if walks and work_done() >= self.reorder_at:
                    for at in range(self.arguments.positions.size()):
                        self.arguments.put_rarest_first(at)
                    self.reorder_at = work_done() + SETUP * self.walker.known.listed.size()
                break
        spend(SETUP)
        return self.walker.hand_in()

    cdef inline bint try_next_row(self, bint walks) except -1 nogil:
        """Try the next row of tuples. True if its subset has more rows."""
        cdef Position own = self.arguments.positions[self.at]
        cdef const Position* positions = self.arguments.positions.at(self.at - own.index)
        cdef int64_t stride = self.arguments.stride
        cdef const uint64_t* lists = self.arguments.lists.at((self.at - own.index) * stride)
        cdef const Branching* symbol = NULL
        cdef Subset[MOST_RANK] arguments
        cdef uint64_t[LANES] masks
        cdef Fixed fixed
        cdef int index, free = own.index == 0
        if self.walker.symbols.touching.size():
            symbol = self.walker.symbols.branching.at(own.symbol)
        for index in range(own.rank):
            if index != own.index and positions[index].n_done == 0:
                return False
            arguments[index] = lists[index * stride + self.places[index]]
        arguments[own.index] = lists[own.index * stride + own.n_done]
        if self.walker.symbols.are_matrices:
            fixed = fix(self.walker.symbols.automaton, self.at, arguments[own.index])
        else:
            fix_others(self.walker, symbol, arguments, free, masks)
            fixed = single_row(masks, self.walker.known.n)
        cdef int64_t at = 0, count = positions[free].n_done
        if count > ROW_BLOCK and self.walker.symbols.are_matrices:  # or each block would merge it
            memset(masks, 0, sizeof(masks))
            fill_masks(fixed, masks)
            fixed = single_row(masks, self.walker.known.n)
        while at < count:
            try_row(
                self.walker, fixed, lists + free * stride + at, min(ROW_BLOCK, count - at),
                symbol if walks else NULL, arguments, free,
            )
            at += ROW_BLOCK
        for index in range(1 + free, own.rank):
            if index != own.index:
                self.places[index] += 1
                if self.places[index] < positions[index].n_done:
                    return True
                self.places[index] = 0
        return False
