@cython.final
cdef class Relation:
    cdef int32_t n_vertices  # above every source, key and value
    cdef Lists triples  # while it is built
    cdef Vec[Pair] slots  # (key, limb), sorted
    cdef Vec[int64_t] start  # by source: its first chunk; then the end
    cdef Vec[Chunk] chunks  # the values of each source; `limb` holds a slot

    cdef int index(self, Lists by_key, Lists by_source) except -1 nogil


@cython.final
cdef class Row:
    cdef Relation relation  # what rows are taken from
    cdef Union slots  # room to gather the sources' chunks; empty between calls
    cdef Vec[Chunk] values  # the values of each key in turn
    cdef Vec[Chunk] key_chunks  # the keys, as a Set
    cdef Vec[int32_t] keys  # the keys, ascending
    cdef Vec[Pair] span  # by key: the first of its values, and their count
    cdef Vec[uint64_t] has_key  # the keys, as a full bit set

    cdef int load(self, Set sources) except -1 nogil
    cdef int add_key(self, int32_t key) except -1 nogil
    cdef int64_t gather(self, Set keys, Union values) noexcept nogil


cdef inline Set keys_of(Row row) noexcept nogil:
    return Set(row.key_chunks.data(), row.key_chunks.size())


cdef inline Set values_of(Row row, int32_t key) noexcept nogil:
    """Empty if the row lacks the key."""
    return Set(row.values.at(row.span[key].key), row.span[key].value)
