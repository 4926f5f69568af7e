ctypedef double (*Ratio)(const double* parameters, double value) noexcept nogil


@cython.final
cdef class Distribution:
    cdef int64_t first  # the least value
    cdef Vec[double] cumulative  # the weights from `first` on, summed up; not normalized

    cdef int tabulate(
        self, Ratio ratio, const double* parameters, int64_t least, int64_t most
    ) except -1 nogil
    cdef int poisson(self, double mean, int64_t least) except -1 nogil
    cdef double probability(self, int64_t index) noexcept nogil
    cdef double mean(self) noexcept nogil


cdef inline int64_t weighted_index(Vec[double]& cumulative, double fraction) noexcept nogil:
    cdef double point = fraction * cumulative[cumulative.size() - 1]
    cdef int64_t half, first = 0, count = cumulative.size()
    while count > 1:
        half = count >> 1
        first += half if cumulative[first + half - 1] <= point else 0
        count -= half
    return first
