"""Lists of pairs: grouping by counting sort, O(m + n), and sorting that Ctrl-C can stop."""

cdef extern from "<algorithm>" nogil:
    cdef cppclass ByKeyThenValue

    void sort "std::sort"(Pair* first, Pair* last, ByKeyThenValue order)
    void nth_element "std::nth_element"(Pair* first, Pair* nth, Pair* last, ByKeyThenValue order)

cdef extern from *:
    """
    static const auto by_key_then_value = [](auto a, auto b) {
      return (int64_t(a.key) << 32 | a.value) < (int64_t(b.key) << 32 | b.value);
    };
    """
    ByKeyThenValue by_key_then_value

cdef enum:
    LONGEST_UNBROKEN_SORT = 1 << 18


@cython.final
cdef class Lists:
    """One list of pairs for each owner: `append` in any order, then `group`.

    The list of owner i is then items[start[i]:start[i + 1]], in the order of appending.
    """

    cdef int group(self, int64_t n_owners) except -1 nogil:
        cdef int64_t i
        cdef Entry entry
        self.start.assign(n_owners + 2, 0)
        self.items.resize(self.entries.size())
        for i in range(self.entries.size()):
            self.start[self.entries[i].owner + 2] += 1
            pace(i)
        for i in range(2, n_owners + 2):
            self.start[i] += self.start[i - 1]
        for i in range(self.entries.size()):
            entry = self.entries[i]
            self.items[self.start[entry.owner + 1]] = entry.item
            self.start[entry.owner + 1] += 1
            pace(i)
        self.entries.release()
        return 0

    cdef void release(self) noexcept nogil:
        self.start.release()
        self.items.release()


cdef inline bint precedes(Pair a, Pair b) noexcept nogil:
    return a.key < b.key or (a.key == b.key and a.value < b.value)


cdef int sort_pairs(Pair* pairs, int64_t count) except -1 nogil:
    cdef int64_t half = count // 2
    spend(SORT * count)
    if count <= LONGEST_UNBROKEN_SORT:
        sort(pairs, pairs + count, by_key_then_value)
    else:
        nth_element(pairs, pairs + half, pairs + count, by_key_then_value)
        sort_pairs(pairs, half)
        sort_pairs(pairs + half, count - half)
    return 0


cdef int64_t sort_unique(Pair* pairs, int64_t count) except -1 nogil:
    """Sort non-negative pairs, drop repeats, and return how many are left."""
    cdef int64_t i = 1, kept = 1
    while i < count and precedes(pairs[i - 1], pairs[i]):
        i += 1
    if i >= count:
        return count
    sort_pairs(pairs, count)
    for i in range(1, count):
        if precedes(pairs[kept - 1], pairs[i]):
            pairs[kept] = pairs[i]
            kept += 1
    return kept


cdef object as_array(Vec[int32_t]& numbers):
    result = array("i")
    if numbers.size():
        result.frombytes((<char*>numbers.data())[:numbers.size() * sizeof(int32_t)])
    return result


cdef int from_array(Vec[int32_t]& numbers, object source) except -1:
    """Append the items of a contiguous array of int32."""
    cdef Borrowed borrowed = Borrowed(source, sizeof(int32_t))
    numbers.extend(<int32_t*>borrowed.view.buf, borrowed.count)
    return 0


@cython.final
cdef class Borrowed:
    """The items of a contiguous array. A typed memoryview would swell each module that had one."""

    def __cinit__(self, source, int64_t item_size, bint writes=False):
        PyObject_GetBuffer(source, &self.view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE * writes)
        if self.view.itemsize != item_size:
            raise TypeError(f"expected an array of {item_size}-byte items")
        self.count = self.view.len // item_size

    def __dealloc__(self):
        PyBuffer_Release(&self.view)


@cython.final
cdef class Operands:
    """The arrays of an elementwise function, of 64-bit items, to be taken some rows at a time."""

    def __cinit__(self, arguments, results):
        cdef Borrowed each
        self.borrowed = [*[Borrowed(given, 8) for given in arguments], Borrowed(results, 8, True)]
        self.count = min([each.count for each in self.borrowed])
        for each in self.borrowed:
            self.arrays.push(<uint64_t*>each.view.buf)

    cdef int64_t next_rows(self, int64_t most) noexcept nogil:
        """Move on, and return how many rows are then at hand."""
        self.first, self.end = self.end, min(self.end + most, self.count)
        return self.end - self.first

    cdef const uint64_t* column(self, int64_t position) noexcept nogil:
        return self.arrays[position] + self.first

    cdef uint64_t* results(self) noexcept nogil:
        return self.arrays[self.arrays.size() - 1] + self.first
