"""Hollows: intervals that hold no known subset, and cannot be widened.

A search asks at each branch whether its bounds still hold a known subset. The bit set can tell, but
a no takes a look at each limb. The few hundred hollows that it learns from those answer nearly all
later questions. A refutation stays true for as long as the hollows that it has used stay empty, so
each hollow has a *mark*, one of 64 bits, for a refutation to remember it by.
"""

cdef int64_t MOST_HOLLOWS = follow("MOST_HOLLOWS", &MOST_HOLLOWS)


cdef inline uint64_t literals_of(Hollows hollows, Interval interval) noexcept nogil:
    """The states that it requires and, in the high half, those that it rules out."""
    return packed(hollows.known.all_states ^ interval.most, interval.least)


cdef inline Interval interval_of(Hollows hollows, uint64_t literals) noexcept nogil:
    return Interval(low_of(literals), hollows.known.all_states ^ high_of(literals))


cdef inline void move_forward(uint64_t* learned, int64_t place) noexcept nogil:
    learned[place // 2], learned[place] = learned[place], learned[place // 2]


cdef inline bint find_witness(Hollows hollows, Argument* argument) noexcept nogil:
    """Find a known subset within the bounds, a small one by preference, or else a hollow."""
    cdef const uint64_t* bits = hollows.known.bits.data()
    cdef Interval bounds = argument.bounds
    cdef uint64_t members = bits[bounds.least >> 6] & pattern_of(bounds)
    if members:
        argument.witness = bounds.least & ~63U | lowest_bit(members)
        return True
    if is_within(argument.witness, bounds):
        return True
    members = bits[bounds.most >> 6] & pattern_of(bounds)
    if members:
        argument.witness = bounds.most & ~63U | lowest_bit(members)
        return True
    cdef uint64_t* learned = hollows.literals.data()
    cdef uint64_t others = ~literals_of(hollows, bounds)
    cdef int64_t i = 0, count = hollows.literals.size()
    while i < count and learned[i] & others:
        i += 1
    hollows.n_looks += i // 4
    if i == count:
        i = member_of(hollows.known, bounds, &hollows.n_looks)
        if i != NONE:
            argument.witness = i
            return True
        i = learn_hollow(hollows, bounds)
    hollows.used |= bit(scramble(learned[i]))
    move_forward(learned, i)  # one that has just served is likely to again
    return False


cdef int64_t learn_hollow(Hollows hollows, Interval hollow) noexcept nogil:
    """Free each state whose other value leaves the interval empty too. Returns its place."""
    cdef Subset state, fixed = hollows.known.all_states & (hollow.least | ~hollow.most)
    cdef int64_t i, count = hollows.literals.size()
    while fixed:
        state = fixed & -fixed
        fixed ^= state
        if NONE == member_of(
            hollows.known, Interval(hollow.least ^ state, hollow.most ^ state), &hollows.n_looks
        ):
            hollow = Interval(hollow.least & ~state, hollow.most | state)
    if count == MOST_HOLLOWS:
        for i in range(count // 2, count):
            hollows.forgotten |= bit(scramble(hollows.literals[i]))
        count //= 2
    hollows.literals.set_size(count + 1)
    hollows.literals[count] = literals_of(hollows, hollow)
    return count


@cython.final
cdef class Hollows:
    cdef Known known  # whose hollows they are
    cdef Vec[uint64_t] literals  # of each hollow, as `literals_of` gives them; much used ones first
    cdef uint64_t used  # the marks of the hollows that the search under way rests on
    cdef uint64_t forgotten  # the marks of those that were dropped for room
    cdef int64_t n_looks  # at limbs and masks, whose work is yet to be spent

    def __cinit__(self, Known known not None):
        self.known = known
        self.literals.reserve(MOST_HOLLOWS)

    cdef void restart(self) noexcept nogil:
        self.literals.clear()
        self.forgotten = 0

    cdef inline int spend_looks(self) except -1 nogil:
        spend(MERGE * self.n_looks)
        self.n_looks = 0
        return 0

    cdef int drop_filled(self, uint64_t* marks) except -1 nogil:
        """Drop the hollows that hold a known subset by now, and add the marks that are void."""
        cdef int64_t i, kept = 0
        cdef Interval hollow
        marks[0] |= self.forgotten
        self.forgotten = 0
        for i in range(self.literals.size()):
            hollow = interval_of(self, self.literals[i])
            if member_of(self.known, hollow, &self.n_looks) == NONE:
                self.literals[kept] = self.literals[i]
                kept += 1
            else:
                marks[0] |= bit(scramble(self.literals[i]))
            self.spend_looks()
        self.literals.resize(kept)
        return 0
