"""What the known subsets permit, so that a search can round its bounds without listing them.

The union of the known subsets within a set depends only on the *generators*: the known subsets that
are no union of others. On complements, the same gives the intersection of a set's known supersets.
At the peak there are a few dozen generators for millions of subsets, and on the sparse side some
thousands. They are found on the bit set itself, a block of 512 sets at a time. A hull only prunes,
so where its generators are too many, single states may stand in for them.
"""

cdef int64_t MOST_GENERATORS = follow("MOST_GENERATORS", &MOST_GENERATORS)

cdef enum:
    ANSWER_BITS = 15  # the cache then stays in a core's own
    LEAST_TABLES_FOR_CACHE = 3

cdef Subset IN_BLOCK = n_subsets(BLOCK_STATES) - 1
cdef Subset IN_REGION = n_subsets(BLOCK_STATES + 6) - 1  # 64 blocks share a list of generators


cdef inline Subset hull_of(Hull hull, Subset states) noexcept nogil:
    """The union of the generators within `states`. Searches ask for the same few sets."""
    if hull.answers.size() == 0:
        return join_generators(hull, states)
    cdef uint64_t* slot = hull.answers.at(<Subset>(states * 0x9E3779B1U) >> (32 - ANSWER_BITS))
    cdef uint64_t answer = atomic_load(slot, RELAXED)
    if high_of(answer) != states:
        answer = packed(states, join_generators(hull, states))
        atomic_store(slot, answer, RELAXED)
    return low_of(answer)


cdef inline Subset join_generators(Hull hull, Subset states) noexcept nogil:
    cdef Subset outside = ~states & hull.span, covered = states & hull.singles
    cdef uint64_t within
    cdef const HullTables* tables
    cdef int i, byte
    for i in range(hull.tables.size()):
        tables = hull.tables.at(i)
        within = ~(
            tables.holding[0][outside & 255] | tables.holding[1][outside >> 8 & 255]
            | tables.holding[2][outside >> 16 & 255] | tables.holding[3][outside >> 24]
        )
        for byte in range(tables.n_bytes):
            covered |= tables.unions[byte][within & 255]
            within >>= 8
    return covered


cdef uint64_t[2][512][BLOCK_LIMBS] HOLDING  # by flip and states: the sets of a block that have them


cdef void fill_holding() noexcept:
    cdef int states, limb
    for states in range(IN_BLOCK + 1):
        for limb in range(BLOCK_LIMBS):
            HOLDING[0][states][limb] = 0 if states >> 6 & ~limb else ABOVE[states & 63]
            HOLDING[1][states][limb] = 0 if states >> 6 & limb else BELOW[~states & 63]


fill_holding()


cdef int64_t find_misfits(void* argument) noexcept nogil:
    """Find the known sets that have a state which none of the generators within them has."""
    cdef uint64_t[LANES][BLOCK_LIMBS] lacking
    cdef uint64_t[BLOCK_LIMBS] misfits, holding
    cdef Subset generator, states, flip = (<Hull>argument).flip
    cdef Subset most = (<Hull>argument).block ^ flip | IN_BLOCK
    cdef Subset wanted = most & ~(<Hull>argument).singles
    cdef int64_t i
    cdef int limb
    states = wanted
    while states:
        lacking[lowest_bit(states)] = HOLDING[flip & 1][states & -states & IN_BLOCK]
        states &= states - 1
    for i in range((<Hull>argument).near.size() if wanted else 0):
        generator = (<Hull>argument).near[i]
        if generator & ~most == 0:
            states, holding = generator & wanted, HOLDING[flip & 1][generator & IN_BLOCK]
            while states:
                for limb in range(BLOCK_LIMBS):
                    lacking[lowest_bit(states)][limb] &= ~holding[limb]
                states &= states - 1
    memset(misfits, 0, sizeof(misfits))
    while wanted:
        for limb in range(BLOCK_LIMBS):
            misfits[limb] |= lacking[lowest_bit(wanted)][limb]
        wanted &= wanted - 1
    (<Hull>argument).misfits = misfits
    return 0


cdef inline int test_block(Hull hull, Known known, int64_t block) except -1 nogil:
    cdef Subset first = block << BLOCK_STATES, most = first ^ hull.flip | IN_REGION
    cdef int64_t i, n_near, n_generators = hull.generators.size()
    if hull.n_sifted == 0 or (first ^ hull.block) > IN_REGION:
        hull.near.clear()
        hull.n_sifted = 0
    if hull.n_sifted < n_generators:
        n_near = hull.near.size()
        hull.near.resize(n_generators + 1)
        for i in range(hull.n_sifted, n_generators):
            hull.near[n_near] = hull.generators[i]
            n_near += hull.generators[i] & ~most == 0
        hull.near.set_size(n_near)
        spend(STREAM * (n_generators - hull.n_sifted))
    hull.block, hull.n_sifted = first, n_generators
    tuned(known.level, find_misfits, <void*>hull)
    return spend(HOP * BLOCK_LIMBS + STEP * hull.near.size())


@cython.final
cdef class Hull:
    cdef bint rebuild(self, Known known, Subset flip) except -1 nogil:
        """Find the generators anew; True if they differ. Subsets come before their supersets."""
        cdef int64_t i, j, limb, tested = -1, last = n_subsets(known.n - 6) - 1
        cdef uint64_t misfits
        cdef Subset subset, covered, former_singles = self.singles
        self.former.swap(self.generators)
        self.generators.clear()
        self.flip, self.singles, self.n_sifted = flip, 0, 0
        for i in range(last + 1):
            limb = last - i if flip else i
            if known.bits[limb] and tested != limb // BLOCK_LIMBS:
                tested = limb // BLOCK_LIMBS
                test_block(self, known, tested)
            while known.bits[limb] & self.misfits[limb % BLOCK_LIMBS]:
                misfits = known.bits[limb] & self.misfits[limb % BLOCK_LIMBS]
                subset = limb << 6 | (63 - leading_zeros(misfits) if flip else lowest_bit(misfits))
                subset ^= flip
                if count_bits(subset) > 1 and self.generators.size() < MOST_GENERATORS:
                    self.generators.push(subset)
                else:
                    covered = 0
                    for j in range(self.generators.size()):
                        covered |= 0 if self.generators[j] & ~subset else self.generators[j]
                    self.singles |= subset & ~covered
                test_block(self, known, tested)
        self.tabulate(known.n)
        return self.singles != former_singles or self.former.size() != self.generators.size() or (
            self.former.size() > 0
            and memcmp(self.former.data(), self.generators.data(), 4 * self.former.size()) != 0
        )

    cdef int tabulate(self, int n) except -1 nogil:
        cdef int64_t i
        cdef int byte
        cdef Subset states
        cdef HullTables* tables
        self.span = n_subsets(n) - 1
        self.tables.resize((self.generators.size() + 63) // 64)
        for i in range(self.generators.size()):
            tables = self.tables.at(i >> 6)
            if i & 63 == 0:
                memset(tables.holding, 0, sizeof(tables.holding))
            if i & 7 == 0:
                tables.n_bytes = (i & 63) // 8 + 1
                memset(tables.unions[tables.n_bytes - 1], 0, sizeof(tables.unions[0]))
            states = tables.unions[tables.n_bytes - 1][1 << (i & 7)] = self.generators[i]
            while states:
                tables.holding[lowest_bit(states) >> 3][1 << (lowest_bit(states) & 7)] |= bit(i)
                states &= states - 1
        for i in range(self.tables.size()):
            for byte in range(4):
                fill_unions(&self.tables[i].holding[byte][0], min(8, n - 8 * byte), 1)
            for byte in range(self.tables[i].n_bytes):
                fill_unions(&self.tables[i].unions[byte][0], 8, 1)
        self.answers.assign((self.tables.size() >= LEAST_TABLES_FOR_CACHE) << ANSWER_BITS, 0)
        return spend(4 * TABULATE * self.tables.size())


cdef int64_t count_classes(
    Known known, Signatures signatures, Hull hull, Vec[uint64_t]& largest
) except -1 nogil:
    """A class has a largest set, whose complement is a union of context sets.

    So these generate a hull, and only its misfits need a look of their own.
    """
    cdef int64_t i, limb, count = 0
    cdef uint64_t misfits
    cdef Subset rounded, everything = known.all_states
    if tells_all_apart(signatures):
        return known.count
    hull.flip, hull.n_sifted = everything, 0
    hull.singles = signatures.told_apart | everything & ~low_bits(signatures.n)
    hull.generators.clear()
    for i in range(signatures.contexts.size()):
        hull.generators.push(signatures.contexts[i])
    hull.tabulate(known.n)
    largest.assign(n_subsets(known.n - 6), 0)
    for limb in range(largest.size()):
        if limb % BLOCK_LIMBS == 0:
            test_block(hull, known, limb // BLOCK_LIMBS)
        misfits = known.bits[limb] & hull.misfits[limb % BLOCK_LIMBS]
        largest[limb] |= known.bits[limb] & ~misfits
        if misfits:
            spend((STREAM + HOP * hull.tables.size()) * count_bits(misfits))
        while misfits:
            rounded = everything ^ (limb << 6 | lowest_bit(misfits))
            rounded = everything ^ join_generators(hull, rounded)
            largest[rounded >> 6] |= bit(rounded)
            misfits &= misfits - 1
        count += count_bits(largest[limb])  # rounding only goes up, so this limb is complete
    return count - 1  # the automaton is trim, so the empty set is in a class of its own
