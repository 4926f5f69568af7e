"""Numbers of any length, and *series* of them: one for each size, of which most may be zero."""

cdef extern from *:
    ctypedef unsigned long long Wide "unsigned __int128"

cdef struct Number:
    const uint64_t* limbs  # the lowest first
    int64_t length  # the highest limb is not zero, and 0 has none


cdef object as_int(Number number):
    if number.length <= 1:
        return number.limbs[0] if number.length else 0
    return int.from_bytes((<char*>number.limbs)[:8 * number.length], "little")


cdef inline int add_product(Vec[uint64_t]& total, Number a, Number b) except -1 nogil:
    cdef int64_t i, j
    cdef uint64_t carry, factor
    cdef uint64_t* row
    cdef Wide wide
    if a.length > b.length:
        a, b = b, a
    if a.length == 0:
        return 0
    total.pad(a.length + b.length + 1, 0)  # one spare limb holds the carries of 2⁶⁴ products
    for i in range(a.length):
        carry, factor, row = 0, a.limbs[i], total.at(i)
        for j in range(b.length):
            wide = <Wide>factor * b.limbs[j] + row[j] + carry
            row[j], carry = <uint64_t>wide, <uint64_t>(wide >> 64)
        j = b.length
        while carry:
            row[j] += carry
            carry = row[j] < carry
            j += 1
    return 0


cdef enum:
    LENGTH_BITS = 24  # a count of trees of a million nodes has fewer limbs than these can say

# A series from its first number that is not zero to its last, with room up to a power of two.
cdef struct Window:
    int64_t first  # where its spans start
    int32_t least  # the size of that first number
    int32_t count  # of sizes; 0 while all are zero


@cython.final
cdef class Series:
    cdef Vec[Window] windows  # by series
    cdef Vec[uint64_t] spans  # of all windows: a number's first limb, and in the low bits how many
    cdef Vec[uint64_t] limbs  # of all numbers

    def __cinit__(self, int64_t n_series):
        self.windows.assign(n_series, Window(0, 0, 0))

    cdef inline Number spanned(self, int64_t place) noexcept nogil:
        cdef uint64_t span = self.spans[place]
        return Number(self.limbs.at(span >> LENGTH_BITS), span & low_bits(LENGTH_BITS))

    cdef inline Number number(self, int32_t series, int64_t size) noexcept nogil:
        cdef Window window = self.windows[series]
        if not 0 <= size - window.least < window.count:
            return Number(NULL, 0)
        return self.spanned(window.first + size - window.least)

    cdef inline int32_t largest(self, int32_t series) noexcept nogil:
        """The last size whose number is not zero, or -1."""
        return self.windows[series].least + self.windows[series].count - 1

    cdef bint take(self, int32_t series, int64_t size, Vec[uint64_t]& total) except -1 nogil:
        """Store `total`, for a size beyond the earlier ones, and clear it. False if it was zero."""
        cdef Window* window = self.windows.at(series)
        cdef int64_t room = 1, end = self.spans.size()
        while total.size() and total[total.size() - 1] == 0:
            total.pop()
        if total.size() == 0:
            return False
        if window.count == 0:
            window.least = size
        while room <= size - window.least:
            room *= 2
        if window.count <= room // 2:
            self.spans.pad(end + room, 0)
            memcpy(self.spans.at(end), self.spans.at(window.first), window.count * sizeof(uint64_t))
            window.first = end
        window.count = size - window.least + 1
        self.spans[window.first + window.count - 1] = (
            self.limbs.size() << LENGTH_BITS | total.size()
        )
        self.limbs.extend(total.data(), total.size())
        total.clear()
        return True

    cdef int convolve(
        self, Vec[uint64_t]& total, int32_t first, int32_t second, int64_t size
    ) except -1 nogil:
        """Add the product of two series at this size."""
        cdef Window a = self.windows[first], b = self.windows[second]
        cdef int64_t i, steps = 0, both = size - a.least - b.least
        cdef Number left, right
        for i in range(max(0, both - b.count + 1), min(a.count, both + 1)):
            left, right = self.spanned(a.first + i), self.spanned(b.first + both - i)
            add_product(total, left, right)
            steps += STEP + left.length * right.length
        return spend(HOP + steps)
