"""Context sets of strings: the states that accept a word. Each is computed once, as a bit set."""

ctypedef int32_t Context

cdef enum:
    FINAL = 0  # the context set of the empty word
    LIVE = 1  # all states; it tells the empty set from the others, and has no word


@cython.final
cdef class Contexts:
    cdef Arcs arcs  # the input
    cdef int64_t width  # masks in a set
    cdef Vec[uint64_t] bits  # of all sets, one after the other
    cdef Vec[Pair] words  # by set: (its first class, the set of the rest of its word)
    cdef Keys known  # those pairs

    def __cinit__(self, Arcs arcs not None):
        cdef int64_t state
        self.arcs, self.width, self.known = arcs, arcs.n // 64 + 1, Keys()
        self.words.assign(2, pair(NONE, NONE))
        self.bits.assign(self.width, 0)
        self.bits.pad(2 * self.width, ~<uint64_t>0)
        for state in range(arcs.n):
            self.bits[state >> 6] |= bit(state) * arcs.source.final[state]

    cdef inline bint meets(self, Context context, States states) noexcept nogil:
        cdef const uint64_t* bits = self.bits.at(context * self.width)
        cdef int64_t i
        for i in range(states.count):
            if bits[states.items[i] >> 6] >> (states.items[i] & 63) & 1:
                return True
        return False

    cdef Context before(self, Class letter, Context rest) except -1 nogil:
        cdef Context context = LIVE + 1 + self.known.intern(packed(letter, rest))
        if context < self.words.size():
            return context
        self.words.push(pair(letter, rest))
        self.bits.pad((context + 1) * self.width, 0)
        cdef const uint64_t* targets = self.bits.at(rest * self.width)
        cdef uint64_t* sources = self.bits.at(context * self.width)
        cdef uint64_t mask = 0
        cdef int64_t i, limb = 0, first = self.arcs.by_class.start[letter]
        cdef const Pair* arcs = self.arcs.by_class.items.at(first)
        cdef int64_t count = self.arcs.by_class.start[letter + 1] - first
        for i in range(count):  # ascending by source, so that a mask can wait in a register
            if arcs[i].key >> 6 != limb:
                sources[limb], limb, mask = mask, arcs[i].key >> 6, 0
            mask |= (targets[arcs[i].value >> 6] >> (arcs[i].value & 63) & 1) << (arcs[i].key & 63)
        sources[limb] = mask
        spend(MERGE * count + STREAM * self.width)
        return context
