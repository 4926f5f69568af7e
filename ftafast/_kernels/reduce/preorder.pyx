"""A relation on states, in one bit for each pair. Only the span of a row with bits is touched."""


@cython.final
cdef class Preorder:
    cdef int64_t n  # states
    cdef int64_t width  # limbs in a row
    cdef Vec[uint64_t] bits  # by state, a row of those above it; not initialised outside its span
    cdef Vec[Pair] span  # by state: the first limb of its row and the end; (0, 0) until it is set

    def __cinit__(self, int64_t n):
        self.n = n
        self.width = (n + 63) // 64
        self.bits.reserve(n * self.width)
        self.bits.resize(n * self.width)
        self.span.assign(n, pair(0, 0))

    def fill(self, matrix):
        """Set matrix[p, q] where q is above p. It must be all false."""
        cdef Borrowed borrowed = Borrowed(matrix, 1, True)
        cdef uint8_t* cells = <uint8_t*>borrowed.view.buf
        cdef int64_t state, limb
        cdef uint64_t bits
        if borrowed.count != self.n * self.n:
            raise ValueError("the matrix has the wrong size")
        with nogil:
            for state in range(self.n):
                for limb in range(self.span[state].key, self.span[state].value):
                    bits = self.bits[state * self.width + limb]
                    while bits:
                        cells[state * self.n + 64 * limb + lowest_bit(bits)] = True
                        bits &= bits - 1
                spend(STREAM * self.width)

    def covers(self, lower, upper):
        """Whether each state of `lower` is below some state of `upper`."""
        cdef Vec[int32_t] lows, ups
        cdef int64_t i, j
        from_array(lows, lower)
        from_array(ups, upper)
        for i in range(lows.size()):
            j = 0
            while j < ups.size() and not is_below(self, lows[i], ups[j]):
                j += 1
            spend(STREAM * (1 + j))
            if j == ups.size():
                return False
        return True

    cdef bint narrow(self, int32_t state, Set allowed) noexcept nogil:
        """Keep only these above the state, which is one of them. True if that changed its row."""
        cdef uint64_t* row = self.bits.at(state * self.width)
        cdef Pair* span = self.span.at(state)
        cdef int64_t i, limb = span.key
        cdef uint64_t lost = 0
        if span.value == 0:
            span[0] = pair(allowed.chunks[0].limb, allowed.chunks[allowed.count - 1].limb + 1)
            memset(row + span.key, 0, (span.value - span.key) * sizeof(uint64_t))
            for i in range(allowed.count):
                row[allowed.chunks[i].limb] = allowed.chunks[i].bits
            return True
        for i in range(allowed.count):
            if allowed.chunks[i].limb >= span.value:
                break
            if allowed.chunks[i].limb >= limb:
                lost |= cleared(row, limb, allowed.chunks[i].limb)
                limb = allowed.chunks[i].limb
                lost |= row[limb] & ~allowed.chunks[i].bits
                row[limb] &= allowed.chunks[i].bits
                limb += 1
        lost |= cleared(row, limb, span.value)
        while lost and row[span.key] == 0:
            span.key += 1
        while lost and row[span.value - 1] == 0:
            span.value -= 1
        return lost != 0

    cdef void allow_all(self, int32_t state) noexcept nogil:
        cdef uint64_t* row = self.bits.at(state * self.width)
        memset(row, 0xFF, self.width * sizeof(uint64_t))
        row[self.width - 1] = low_bits(self.n - 64 * (self.width - 1))
        self.span[state] = pair(0, self.width)

    cdef void gather(self, int32_t state, Union above) noexcept nogil:
        cdef const uint64_t* row = self.bits.at(state * self.width)
        cdef int32_t limb
        for limb in range(self.span[state].key, self.span[state].value):
            if row[limb]:
                add_bits(above, limb, row[limb])


cdef inline uint64_t cleared(uint64_t* row, int64_t first, int64_t end) noexcept nogil:
    """Gives the OR of what was there."""
    cdef uint64_t lost = 0
    cdef int64_t limb
    for limb in range(first, end):
        lost |= row[limb]
    if lost:
        memset(row + first, 0, (end - first) * sizeof(uint64_t))
    return lost


cdef inline bint is_below(Preorder order, State state, int32_t other) noexcept nogil:
    cdef Pair span = order.span[state]
    return span.key <= other >> 6 < span.value and (
        order.bits[state * order.width + (other >> 6)] & bit(other) != 0
    )
