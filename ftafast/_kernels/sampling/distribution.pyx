"""A distribution on whole numbers, as a table built with + × ÷ alone.

Those are exact to the last bit on every machine, which exp and log are not. The weights spread from
the mode, so none overflows, and end where they fall below 10⁻²⁰ of it.
"""

ctypedef double (*Ratio)(const double* parameters, double value) noexcept nogil

cdef double NEGLIGIBLE = 1e-20


cdef double poisson_ratio(const double* mean, double value) noexcept nogil:
    return mean[0] / value


@cython.final
cdef class Distribution:
    cdef int64_t first  # the least value
    cdef Vec[double] cumulative  # the weights from `first` on, summed up; not normalized

    cdef int tabulate(
        self, Ratio ratio, const double* parameters, int64_t least, int64_t most
    ) except -1 nogil:
        """`ratio` gives P(value) / P(value - 1), and falls as the value grows."""
        cdef Vec[double] lower
        cdef int64_t middle, value, mode = least, top = most
        cdef double weight = 1, total = 0
        while mode < top:
            middle = mode + (top - mode + 1) // 2
            if ratio(parameters, middle) >= 1:
                mode = middle
            else:
                top = middle - 1
        self.first = mode
        while self.first > least and weight > NEGLIGIBLE:
            weight /= ratio(parameters, self.first)
            lower.push(weight)
            self.first -= 1
            pace(lower.size())
        self.cumulative.clear()
        while lower.size():
            total += lower.pop()
            self.cumulative.push(total)
        value, weight = mode, 1
        while value <= most and weight > NEGLIGIBLE:
            total += weight
            self.cumulative.push(total)
            value += 1
            weight *= ratio(parameters, value)
            pace(value)
        return 0

    cdef int poisson(self, double mean, int64_t least) except -1 nogil:
        """Given that the value is at least `least`."""
        return self.tabulate(poisson_ratio, &mean, least, <int64_t>1 << 52)

    cdef double probability(self, int64_t index) noexcept nogil:
        """The probability of the value `first + index`."""
        cdef double before = self.cumulative[index - 1] if index else 0
        return (self.cumulative[index] - before) / self.cumulative[self.cumulative.size() - 1]

    cdef double mean(self) noexcept nogil:
        cdef int64_t i
        cdef double total = 0
        for i in range(self.cumulative.size()):
            total += (self.first + i) * self.probability(i)
        return total


cdef inline int64_t weighted_index(Vec[double]& cumulative, double fraction) noexcept nogil:
    cdef double point = fraction * cumulative[cumulative.size() - 1]
    cdef int64_t half, first = 0, count = cumulative.size()
    while count > 1:
        half = count >> 1
        first += half if cumulative[first + half - 1] <= point else 0
        count -= half
    return first
