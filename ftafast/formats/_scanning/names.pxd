cdef struct NameSlot:
    uint64_t key  # a name of up to 8 bytes itself, so that one cache miss finds it; or its hash
    uint32_t length  # of the name
    int32_t number  # of the name, or NONE in an empty slot


@cython.final
cdef class Names:
    cdef Vec[char] text  # all names, one after the other
    cdef Vec[int64_t] start  # by name: where it starts in `text`; then the end
    cdef Vec[NameSlot] slots  # a power of two in size, and at most half full
    cdef int64_t n_hashed  # the slots in use
    cdef Vec[char] stem  # of the first name that ended in a number, such as the q of q17
    cdef Vec[int32_t] by_suffix  # for names with that stem, by their number: theirs, or NONE
    cdef int64_t suffix_limit  # names with a higher number go to `slots`

    cdef int32_t intern(self, const char* name, int64_t length) except -1 nogil
    cdef int32_t* place_of(self, const char* name, int64_t length) except NULL nogil
    cdef int64_t suffix_of(self, const char* name, int64_t length, int64_t* stem) noexcept nogil
    cdef NameSlot* slot_of(self, const char* name, int64_t length) noexcept nogil
    cdef int grow(self) except -1 nogil
    cdef int append(self, const char* name, int64_t length) except -1 nogil
    cdef int copy_to(self, Vec[char]& out, int32_t number) except -1 nogil
