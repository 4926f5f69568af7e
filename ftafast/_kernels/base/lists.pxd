cdef struct Entry:
    int32_t owner  # whose list the item goes to
    Pair item  # what goes there


@cython.final
cdef class Lists:
    cdef Vec[Entry] entries  # appended and not yet grouped
    cdef Vec[int64_t] start  # by owner, after `group`: its first item; then the end
    cdef Vec[Pair] items  # after `group`: the lists, one after the other

    cdef int group(self, int64_t n_owners) except -1 nogil
    cdef void release(self) noexcept nogil


@cython.final
cdef class Borrowed:
    cdef Py_buffer view  # held until this object dies
    cdef int64_t count  # of items


@cython.final
cdef class Operands:
    cdef list borrowed  # keeps the arrays alive
    cdef Vec[uint64_t*] arrays  # the arguments, and then the results
    cdef int64_t count  # of items in each
    cdef int64_t first, end  # the rows at hand

    cdef int64_t next_rows(self, int64_t most) noexcept nogil
    cdef const uint64_t* column(self, int64_t position) noexcept nogil
    cdef uint64_t* results(self) noexcept nogil


cdef inline int append(Lists lists, int32_t owner, int32_t key, int32_t value) except -1 nogil:
    cdef Entry entry
    entry.owner = owner
    entry.item.key = key
    entry.item.value = value
    lists.entries.push(entry)
    return 0


cdef inline int64_t first_with_key(const Pair* pairs, int64_t count, int32_t key) noexcept nogil:
    """The index of the first of the sorted pairs whose key is at least `key`."""
    cdef int64_t low = 0, middle
    while low < count:
        middle = (low + count) >> 1
        if pairs[middle].key < key:
            low = middle + 1
        else:
            count = middle
    return low


cdef inline bint has_repeated_key(const Pair* pairs, int64_t count) noexcept nogil:
    """Among sorted pairs."""
    cdef int64_t i
    cdef bint found = False
    for i in range(1, count):
        found |= pairs[i].key == pairs[i - 1].key
    return found


cdef int64_t sort_unique(Pair* pairs, int64_t count) except -1 nogil
cdef object as_array(Vec[int32_t]& numbers)
cdef int from_array(Vec[int32_t]& numbers, object source) except -1
