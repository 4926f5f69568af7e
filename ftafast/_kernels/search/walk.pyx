"""The walk: from a tuple whose image was new to its neighbours, which differ in one state.

A random tuple nearly always gives a typical subset. One that gave a new subset is untypical, and so
are its neighbours. A neighbour counts if its image is unknown and its flipped argument is known.
The neighbours that count are the next *generation*. The walk may drop any of them, since the scan
finds what it misses. Each thread has a Walker.
"""

cdef enum:
    UNARY_BLOCK = 256
    SORTED_BITS = 10
    LEAST_SORTED = 2 << SORTED_BITS
    MOST_STATES_IN_CACHE = 20  # up to here the bit set fits a core's cache, in any order
    # A larger generation leaves fewer sets to the scan, but takes more tuples for each find.
    SETS_PER_TUPLE = 256
    SMALL_GENERATION = 128
    LARGE_GENERATION = 1 << 20


cdef inline bint add_bit(uint64_t* bits, Subset subset, bint is_shared) noexcept nogil:
    """Add a subset; True if it is new. One thread needs no branch, which would be mispredicted."""
    cdef uint64_t added = bit(subset) & ~bits[subset >> 6]
    if is_shared:
        return added and not atomic_or(bits + (subset >> 6), bit(subset), RELAXED) & bit(subset)
    bits[subset >> 6] |= added
    return added != 0

cdef enum Test:
    ARGUMENT_IS_KNOWN
    IMAGE_IS_ADDED


cdef inline int64_t keep_steps(
    Walker walker, int64_t count, Test test, bint is_shared
) noexcept nogil:
    """Tests 64 before it moves any: a store whose place awaits a cache miss holds up the loads."""
    cdef uint64_t* bits = walker.known.bits.data()
    cdef uint64_t passed
    cdef uint32_t step
    cdef int64_t i, first = 0, kept = 0
    while first < count:
        passed = 0
        for i in range(min(first + 64, count) - 1, first - 1, -1):
            step = walker.steps[i]
            if test == ARGUMENT_IS_KNOWN:
                passed = 2 * passed + has(bits, walker.arguments[step >> 5] ^ 1U << (step & 31))
            else:
                passed = 2 * passed + add_bit(bits, walker.images[step], is_shared)
        while passed:
            walker.steps[kept] = walker.steps[first + lowest_bit(passed)]
            kept += 1
            passed &= passed - 1
        first += 64
    return kept


cdef inline int64_t take_steps(Walker walker, int rank, bint is_shared) noexcept nogil:
    """List the batch's neighbours that count, in room that is there. Returns how many."""
    cdef uint64_t* finds = walker.finds.at(walker.finds.size())
    cdef Subset* written = walker.waiting.at(walker.waiting.size())
    cdef uint32_t step, at, position
    cdef int64_t i, count = flip_states(walker.known.level, walker.flips, walker.steps)
    count = keep_steps(walker, count, ARGUMENT_IS_KNOWN, False)
    count = keep_steps(walker, count, IMAGE_IS_ADDED, is_shared)
    for i in range(count):
        step = walker.steps[i]
        at = step >> 5
        finds[i] = written[0] = walker.images[step]
        for position in range(<uint32_t>rank):
            written[1 + position] = walker.arguments[at - at % rank + position]
        written[1 + at % rank] = walker.arguments[at] ^ 1U << (step & 31)
        written += 1 + rank
    return count


cdef inline int64_t walk_by_rank(Walker walker, int rank) noexcept nogil:
    cdef Branching symbol = walker.symbol[0]
    cdef Subset* rows = walker.images
    cdef int tuple_number, free
    if rank > 2:
        memset(rows, 0, walker.flips.count * LANES * sizeof(Subset))
        for tuple_number in range(walker.flips.count // rank):
            for free in range(rank):
                add_to_row(&symbol, rank, walker.arguments + tuple_number * rank, free, rows)
                rows += LANES
    return take_steps(walker, rank, walker.known.is_shared)


cdef int64_t walk_batch(void* walker) noexcept nogil:
    """The usual ranks get loops of fixed length."""
    cdef int rank = (<Walker>walker).symbol.rank
    if rank == 2:
        return walk_by_rank(<Walker>walker, 2)
    return walk_by_rank(<Walker>walker, 3) if rank == 3 else walk_by_rank(<Walker>walker, rank)


cdef inline int64_t share_of_room(Walker walker, int64_t rank) noexcept nogil:
    """How many tuples a batch may add to the next generation, so that all batches have room."""
    cdef int64_t size = n_subsets(walker.known.n) // SETS_PER_TUPLE
    cdef int64_t room = min(max(SMALL_GENERATION, size), LARGE_GENERATION)
    room = max(0, room - walker.waiting.size() // (1 + rank))
    return 1 + room // (1 + walker.current.size() // BATCH)


@cython.final
cdef class Walker:
    def __cinit__(self, Known known not None, Symbols symbols not None):
        self.known = known
        self.symbols = symbols
        self.flips.arguments, self.flips.images = self.arguments, self.images
        self.flips.unseen = self.unseen

    cdef void restart(self) noexcept nogil:
        self.n_queued = 0
        self.finds.clear()
        self.unstepped.clear()
        self.current.clear()
        self.waiting.clear()

    cdef inline bint add(self, Subset subset) except -1 nogil:
        """Take a reachable subset. True if it is new."""
        if not add_bit(self.known.bits.data(), subset, self.known.is_shared):
            return False
        self.finds.push(subset)
        return True

    cdef inline int push(
        self, const Branching* symbol, const Subset* arguments, Subset found
    ) except -1 nogil:
        invariant(not self.has_tuples() or symbol == self.symbol, "a walk is under one symbol")
        self.symbol = symbol
        self.waiting.push(found)
        self.waiting.extend(arguments, symbol.rank)
        return 0

    cdef inline bint has_tuples(self) noexcept nogil:
        return self.current.size() or self.waiting.size()

    cdef inline bint has_work(self) noexcept nogil:
        return self.has_tuples() or self.unstepped.size() or (
            self.n_queued < self.finds.size() and self.symbols.automaton.unary.size()
        )

    cdef int next_generation(self) except -1 nogil:
        """Take up the waiting tuples. In the order of their images they miss the cache less."""
        cdef int32_t[(1 << SORTED_BITS) + 1] start
        cdef int64_t _, i, at, position, rank = self.symbol.rank
        cdef int64_t count = self.waiting.size() // (1 + rank)
        cdef bint sorts = count >= LEAST_SORTED and self.known.n > MOST_STATES_IN_CACHE
        cdef int n_bits = SORTED_BITS if sorts else 0, shift = self.known.n - n_bits
        cdef const Subset* waiting = self.waiting.data()
        memset(start, 0, ((1 << n_bits) + 1) * sizeof(int32_t))
        for i in range(count if sorts else 0):
            start[(<uint64_t>waiting[i * (1 + rank)] >> shift) + 1] += rank
        for i in range(1 << n_bits):
            start[i + 1] += start[i]
        self.current.resize(count * rank)
        for _ in range(count):
            at = start[<uint64_t>waiting[0] >> shift]
            start[<uint64_t>waiting[0] >> shift] += rank
            for position in range(rank):
                self.current[at + position] = waiting[1 + position]
            waiting += 1 + rank
        self.waiting.clear()
        return spend(MERGE * count)

    cdef int step(self) except -1 nogil:
        self.queue_finds()
        if self.unstepped.size():
            return self.step_unary()
        if self.current.size() == 0:
            self.next_generation()
        cdef int64_t i, found, rank = self.symbol.rank, size = self.current.size()
        cdef int64_t n_waiting = self.waiting.size()
        self.flips.count = min(size, BATCH // rank * rank)
        size -= self.flips.count
        for i in range(self.flips.count):
            self.arguments[i] = self.current[size + i]
            invariant(has(self.known.bits.data(), self.arguments[i]), "a waiting tuple is known")
        self.flips.n, self.flips.tables = self.known.n, self.symbol.rows
        self.flips.seen = self.known.bits.data()
        self.current.set_size(size)
        self.waiting.reserve_more(BATCH * LANES * (1 + rank))
        self.finds.reserve_more(BATCH * LANES)
        found = tuned(self.known.level, walk_batch, <void*>self)
        self.waiting.set_size(n_waiting + min(found, share_of_room(self, rank)) * (1 + rank))
        self.finds.set_size(self.finds.size() + found)
        return spend(HOP * found + VISIT * self.flips.count * (1 if rank == 2 else rank))

    cdef int step_unary(self) except -1 nogil:
        cdef Subset[UNARY_BLOCK + 16] unseen
        cdef int64_t i, j, count = min(UNARY_BLOCK, self.unstepped.size())
        cdef const uint64_t* subsets = self.unstepped.at(self.unstepped.size() - count)
        cdef const uint64_t* masks
        for i in range(self.symbols.automaton.unary.size()):
            masks = masks_of(self.symbols.automaton, self.symbols.automaton.unary[i])
            if count == 1:
                self.add(image(masks, subsets[0]))
                continue
            for j in range(images(
                self.known.level, single_row(masks, self.symbols.automaton.n), subsets, count,
                self.known.bits.data(), unseen,
            )):
                self.add(unseen[j])
        self.unstepped.resize(self.unstepped.size() - count)
        return spend(self.symbols.automaton.unary.size() * (SETUP + MERGE * count))

    cdef inline int queue_finds(self) except -1 nogil:
        if self.symbols.automaton.unary.size():
            self.unstepped.extend(self.finds.at(self.n_queued), self.finds.size() - self.n_queued)
        self.n_queued = self.finds.size()
        return 0

    cdef int hand_in(self) except -1 nogil:
        """Share this walker's finds. Call it when no other thread works."""
        self.queue_finds()
        self.n_queued = 0
        return self.known.take(self.finds)
