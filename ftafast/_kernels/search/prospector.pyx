"""One thread's share of a round: random tuples of known subsets, or searches for unseen sets.

A failed search for X has tried to cover only some of its states. It then refutes every set between
those and X, so going from large X to small leaves few to search.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from ftafast._kernels.base cimport (
    LOOKUP, MERGE, NONE, PACE, RELAXED, SETUP, STREAM, VISIT, atomic_add, atomic_load, atomic_or,
    below, bit, leading_zeros, seeded, spend, work_done,
)
from ftafast._kernels.images cimport Fixed, fix, images, single_row

from ftafast._kernels import choices

cdef enum:
    LIMBS_PER_CLAIM = 32
    FIRST_MOST_STEPS = 4096
    LONGEST_BLOCK = 1024

cdef int64_t SAMPLED_BLOCK = min(choices.SAMPLED_BLOCK, LONGEST_BLOCK)
cdef int64_t BLOCKS_AFTER_A_FIND = choices.BLOCKS_AFTER_A_FIND


cdef void fill_listed_row(
    const uint8_t* rule, const Listed* symbol, const uint64_t* subsets, int free, uint64_t* masks
) noexcept nogil:
    """With `subsets` at the positions, add the targets for each state at `free`."""
    cdef int64_t _
    cdef int position
    cdef uint64_t enabled
    for _ in range(symbol.count):
        enabled = 1
        for position in range(symbol.rank):
            enabled &= subsets[position] >> rule[position]
        masks[rule[free]] |= enabled << rule[symbol.rank]
        rule += symbol.rank + 1


@cython.final
cdef class Prospector:
    def __cinit__(self, Saturation owner not None, int part):
        self.owner = <PyObject*>owner
        self.random = seeded(part)
        self.binary = BinarySearch(owner.known)
        self.any_rank = AnyRankSearch(owner.known)
        self.indexed = NONE

    cdef bint work(self) except -1 nogil:
        """Do a round's work. True if it searched, and nothing is left to claim."""
        cdef int64_t i, deadline = work_done() + (<Saturation>self.owner).round_work
        if not (<Saturation>self.owner).is_sampling:
            return self.search(<Saturation>self.owner, deadline)
        while work_done() < deadline:
            i = below(&self.random, (<Saturation>self.owner).symbols.size())
            self.sample_row(<Saturation>self.owner, (<Saturation>self.owner).symbols.at(i))
        return False

    cdef inline int add(self, Saturation shared, uint32_t subset) except -1 nogil:
        if not is_known(shared.known, subset):
            if not atomic_or(shared.known.bits.at(subset >> 6), bit(subset), RELAXED) & bit(subset):
                self.found.push(subset)
        return 0

    cdef inline uint64_t pick(self, Saturation shared) noexcept nogil:
        return shared.found[below(&self.random, shared.found.size())]

    cdef int sample_row(self, Saturation shared, const Listed* symbol) except -1 nogil:
        """Fix all arguments but one, and try a block of subsets there.

        Under a higher rank few such rows find anything, so one that does goes on.
        """
        cdef uint64_t[MOST_RANK] subsets
        cdef uint64_t[32] masks
        cdef uint32_t[LONGEST_BLOCK + 16] unseen
        cdef int64_t i, size, before, count = shared.found.size(), chances = 1
        cdef int64_t old = min(shared.n_hulled, count // 2)
        cdef int64_t first = old + below(&self.random, count - old)
        cdef int free = below(&self.random, symbol.rank)
        cdef Fixed fixed
        first = max(0, min(first, count - SAMPLED_BLOCK))
        if symbol.side != NONE:
            fixed = fix(shared.automaton, symbol.side + free, self.pick(shared))
        else:
            for i in range(symbol.rank):
                subsets[i] = self.pick(shared)
            subsets[free] = shared.known.all_states
            memset(masks, 0, sizeof(masks))
            fill_listed_row(shared.transitions.at(symbol.first), symbol, subsets, free, masks)
            fixed = single_row(masks, shared.n)
            chances += symbol.count // SAMPLED_BLOCK
            spend(STREAM * symbol.count * symbol.rank)
        while chances and first < count:
            size, before = min(SAMPLED_BLOCK, count - first), self.found.size()
            for i in range(images(
                shared.level, fixed, shared.found.at(first), size, shared.known.bits.data(), unseen
            )):
                self.add(shared, unseen[i])
            chances -= 1
            if self.found.size() > before and symbol.side == NONE:
                chances = max(chances, BLOCKS_AFTER_A_FIND)
            first += size
            spend(2 * SETUP + STREAM * size)
        return 0

    cdef bint search(self, Saturation shared, int64_t deadline) except -1 nogil:
        cdef const Listed* symbol = shared.symbols.at(shared.symbol)
        cdef int64_t turn = shared.n_passes * shared.symbols.size() + shared.symbol
        if self.indexed != turn:
            self.indexed = turn
            self.waiting = self.limb = self.last_limb = 0
            self.most_steps = 0  # the symbol is indexed once a set needs it
        while work_done() < deadline:
            if self.waiting:
                self.decide(shared, symbol)
            elif not self.next_limb(shared, symbol.targets):
                return True
        return False

    cdef bint next_limb(self, Saturation shared, uint32_t targets) except -1 nogil:
        """Go down to a limb with open sets, or to the end of a claim. False if none is left."""
        if self.limb <= self.last_limb:
            self.last_limb = atomic_add(&shared.cursor, -LIMBS_PER_CLAIM, RELAXED)
            self.limb = self.last_limb + LIMBS_PER_CLAIM
            self.last_limb = max(self.last_limb, 0)
            if self.limb <= 0:
                return False
            spend(STREAM * LIMBS_PER_CLAIM)
        while self.limb > self.last_limb and not self.waiting:
            self.limb -= 1
            if not self.limb << 6 & ~<int64_t>targets:
                self.waiting = (
                    atomic_load(shared.open_sets.at(self.limb), RELAXED)
                    & ~atomic_load(shared.known.bits.at(self.limb), RELAXED) & BELOW[targets & 63]
                )
        return True

    cdef int decide(self, Saturation shared, const Listed* symbol) except -1 nogil:
        """Search for the largest waiting set."""
        cdef uint32_t subset = self.limb << 6 | (63 - leading_zeros(self.waiting))
        cdef const uint8_t* rules = shared.transitions.at(symbol.first)
        cdef Attempt attempt
        cdef Interval refuted
        cdef int answer
        cdef int64_t steps
        if self.most_steps == 0:
            self.most_steps = FIRST_MOST_STEPS
            if symbol.rank == 2:
                self.binary.build(shared.n, rules, symbol.count)
            else:
                self.any_rank.build(shared.n, symbol.rank, rules, symbol.count)
        if symbol.rank == 2:
            answer = self.binary.is_image(subset, self.most_steps)
            attempt = self.binary.attempt
            steps = self.most_steps - attempt.steps_left
            spend((VISIT + LOOKUP * self.binary.fields.size()) * steps)
        else:
            answer = self.any_rank.is_image(subset, self.most_steps)
            attempt = self.any_rank.attempt
        if answer == UNDECIDED:
            self.most_steps *= 2
            return 0
        self.waiting &= ~bit(subset)
        if answer == YES:
            return self.add(shared, subset)
        refuted.least, refuted.most = attempt.reason, subset
        if attempt.may_change:
            self.doubts.push(Doubt(shared.symbol, refuted))
        self.waiting &= ~pattern_of(refuted)
        return spend(MERGE * flip_interval(shared.open_sets.data(), refuted, False))

    cdef int hand_in(self, Saturation shared) except -1 nogil:
        shared.found.extend(self.found.data(), self.found.size())
        shared.count += self.found.size()
        if shared.doubts.size() > shared.open_sets.size() + PACE:
            shared.doubts_all = True
        else:
            shared.doubts.extend(self.doubts.data(), self.doubts.size())
        self.found.clear()
        self.doubts.clear()
        return 0
