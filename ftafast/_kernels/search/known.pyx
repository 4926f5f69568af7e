"""The subsets found so far, as a bit for each of the 2ⁿ sets."""

cdef int64_t LONGEST_LIST = follow("LONGEST_LIST", &LONGEST_LIST)


@cython.final
cdef class Known:
    cdef int restart(self, int n) except -1 nogil:
        self.n = max(n, BLOCK_STATES)
        self.all_states = low_bits(self.n)
        self.level = simd_level()
        self.count = 0
        self.listed.clear()
        clear_seen(self.bits, self.n)
        return spend(STREAM * self.bits.size())

    cdef int take(self, Vec[uint64_t]& finds) except -1 nogil:
        """Count and list subsets whose bits are set already."""
        cdef int64_t i, fitting = min(finds.size(), LONGEST_LIST - self.listed.size())
        self.listed.extend(finds.data(), fitting)
        for i in range(fitting, finds.size()):
            self.listed[(self.count + i) & (LONGEST_LIST - 1)] = finds[i]
        self.count += finds.size()
        finds.clear()
        return 0


cdef inline int64_t n_limbs_in(Interval interval) noexcept nogil:
    return <int64_t>1 << count_bits((interval.most & ~interval.least) >> 6)


cdef inline Interval limbs_of(Interval interval) noexcept nogil:
    """The numbers of its limbs, which are an interval too."""
    return Interval(interval.least >> 6, interval.most >> 6)


cdef inline Subset next_within(Interval interval, Subset member) noexcept nogil:
    """The next larger member; after the last, the first."""
    cdef Subset free = interval.most & ~interval.least
    return interval.least | ((member & free) - free) & free


cdef inline Interval part_up_to(Interval interval, Subset member) noexcept nogil:
    """The least interval with all of its sets that are no larger than `member`, as numbers."""
    cdef int n_lower = 64 - leading_zeros(member & ~interval.least | 1)
    return Interval(interval.least, interval.least | interval.most & low_bits(n_lower))


cdef int summarize(Vec[uint64_t]& bits, Vec[uint64_t]& occupied) except -1 nogil:
    """A bit for each limb that is not empty. Where sets are few, that spares most limbs a look."""
    cdef int64_t group, limb
    cdef uint64_t flags
    occupied.resize((bits.size() + 63) // 64)
    for group in range(occupied.size()):
        flags = 0
        for limb in range(min(64 * group + 64, bits.size()) - 1, 64 * group - 1, -1):
            flags = 2 * flags + (bits[limb] != 0)
        occupied[group] = flags
    return spend(STREAM * bits.size())


cdef inline int64_t member_of(Known known, Interval interval, int64_t* n_looks) noexcept nogil:
    """A known subset in the interval, or NONE. It may miss those found during the pass."""
    cdef Interval limbs = limbs_of(interval), groups = limbs_of(limbs)
    cdef uint64_t flags, members, pattern = pattern_of(interval)
    cdef Subset limb, group = groups.least
    while True:
        flags = known.occupied[group] & pattern_of(limbs)
        n_looks[0] += 1 + count_bits(flags)
        while flags:
            limb = group << 6 | lowest_bit(flags)
            members = known.bits[limb] & pattern
            if members:
                return limb << 6 | lowest_bit(members)
            flags &= flags - 1
        group = next_within(groups, group)
        if group == groups.least:
            return NONE


cdef inline int add_interval(uint64_t* bits, Interval interval) except -1 nogil:
    cdef Interval limbs = limbs_of(interval)
    cdef Subset limb = limbs.least
    cdef int64_t _
    for _ in range(n_limbs_in(interval)):
        bits[limb] |= pattern_of(interval)
        limb = next_within(limbs, limb)
    return spend(MERGE * n_limbs_in(interval))


cdef inline int remove_interval(
    uint64_t* bits, uint64_t* occupied, Interval interval
) except -1 nogil:
    """Two threads may overwrite each other. That only leaves a set to be searched."""
    cdef Interval limbs = limbs_of(interval), groups = limbs_of(limbs)
    cdef uint64_t flags, emptied, rest, others = ~pattern_of(interval)
    cdef Subset limb, group = groups.least
    cdef int64_t _, n_looks = 0
    for _ in range(n_limbs_in(limbs)):
        flags, emptied = atomic_load(occupied + group, RELAXED) & pattern_of(limbs), 0
        n_looks += 1 + count_bits(flags)
        while flags:
            limb = group << 6 | lowest_bit(flags)
            rest = atomic_load(bits + limb, RELAXED) & others
            atomic_store(bits + limb, rest, RELAXED)
            emptied |= <uint64_t>(rest == 0) << lowest_bit(flags)
            flags &= flags - 1
        atomic_store(occupied + group, atomic_load(occupied + group, RELAXED) & ~emptied, RELAXED)
        group = next_within(groups, group)
    return spend(MERGE * n_looks)


cdef void fill_order() noexcept:
    cdef int subset, other
    for subset in range(64):
        for other in range(64):
            if subset & other == subset:
                ABOVE[subset] |= bit(other)
                BELOW[other] |= bit(subset)


fill_order()
