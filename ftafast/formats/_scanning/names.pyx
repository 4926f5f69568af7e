"""Numbered names in one block of UTF-8, so that a transition needs no Python object.

With many states, reading is bound by cache misses. So the usual names, a stem and a number, are
found in a plain array of 4 bytes each, and other short ones within their slot of the hash table.
"""

cdef struct NameSlot:
    uint64_t key  # a name of up to 8 bytes itself, so that one cache miss finds it; or its hash
    uint32_t length  # of the name
    int32_t number  # of the name, or NONE in an empty slot

cdef enum:
    BYTES_PER_STRING = 72  # that Python needs beside the characters


cdef inline uint64_t key_of(const char* name, int64_t length) noexcept nogil:
    cdef uint64_t key = 0
    cdef int64_t i
    for i in range(length):
        if i & 7 == 0 and i:
            key = scramble(key)
        key = (key << 8 | key >> 56) ^ <unsigned char>name[i]
    return key


@cython.final
cdef class Names:
    cdef Vec[char] text  # all names, one after the other
    cdef Vec[int64_t] start  # by name: where it starts in `text`; then the end
    cdef Vec[NameSlot] slots  # a power of two in size, and at most half full
    cdef int64_t n_hashed  # the slots in use
    cdef Vec[char] stem  # of the first name that ended in a number, such as the q of q17
    cdef Vec[int32_t] by_suffix  # for names with that stem, by their number: theirs, or NONE
    cdef int64_t suffix_limit  # names with a higher number go to `slots`

    def __cinit__(self, names=(), int64_t suffix_limit=0):
        """Start a table. `names` are for `lines` only: `intern` does not know them."""
        cdef bytes encoded
        self.text.reserve(16)  # so that even empty names have an address
        self.stem.reserve(16)
        self.start.push(0)
        self.slots.assign(64, NameSlot(0, 0, NONE))
        self.suffix_limit = suffix_limit
        for name in names:
            encoded = name.encode()
            self.append(encoded, len(encoded))

    def __len__(self):
        return self.start.size() - 1

    def find(self, str name):
        """A name's number, or -1."""
        cdef bytes encoded = name.encode()
        return self.place_of(encoded, len(encoded))[0]

    def to_list(self):
        """A name that starts with a NUL is a key and no text, and is given as that NUL."""
        cdef int64_t i, first, end
        cdef const char* text = self.text.data()
        require_memory(self.text.size() + BYTES_PER_STRING * self.start.size())
        names = []
        for i in range(self.start.size() - 1):
            first, end = self.start[i], self.start[i + 1]
            names.append("\0" if end > first and text[first] == 0 else text[first:end].decode())
            pace(i)
        return names

    cdef int append(self, const char* name, int64_t length) except -1 nogil:
        self.text.extend(name, length)
        self.start.push(self.text.size())
        return pace(self.start.size())

    cdef inline int32_t intern(self, const char* name, int64_t length) except -1 nogil:
        cdef int32_t* place = self.place_of(name, length)
        if place[0] == NONE:
            self.append(name, length)
            place[0] = self.start.size() - 2
        return place[0]

    cdef inline int32_t* place_of(self, const char* name, int64_t length) except NULL nogil:
        """Where the name's number is kept, or is to be."""
        cdef int64_t i, stem, suffix = self.suffix_of(name, length, &stem)
        cdef bint has_stem
        cdef NameSlot* slot
        if suffix != NONE:
            if self.by_suffix.size() == 0:
                self.stem.extend(name, stem)
            has_stem = stem == self.stem.size()
            for i in range(stem):
                has_stem = has_stem and name[i] == self.stem[i]
            if has_stem:
                self.by_suffix.pad(suffix + 1, NONE)
                return self.by_suffix.at(suffix)
        if 2 * self.n_hashed >= self.slots.size():
            self.grow()
        slot = self.slot_of(name, length)
        self.n_hashed += slot.number == NONE
        return &slot.number

    cdef inline int64_t suffix_of(
        self, const char* name, int64_t length, int64_t* stem
    ) noexcept nogil:
        """The number that a name ends in, or NONE if that is of no use. Sets the stem's length."""
        cdef int64_t at = length, suffix = 0, scale = 1
        while at and c"0" <= name[at - 1] <= c"9" and scale < 1000000000:
            at -= 1
            suffix += scale * (name[at] - c"0")
            scale *= 10
        stem[0] = at
        if at < length and suffix < self.suffix_limit and (name[at] != c"0" or scale == 10):
            return suffix
        return NONE

    cdef inline NameSlot* slot_of(self, const char* name, int64_t length) noexcept nogil:
        cdef uint64_t key = key_of(name, length)
        cdef int64_t i = scramble(key)
        cdef NameSlot* slot
        while True:
            slot = self.slots.at(i & (self.slots.size() - 1))
            if slot.number == NONE:
                slot.key, slot.length = key, length
                return slot
            if slot.key == key and slot.length == length and (
                length <= 8 or memcmp(self.text.at(self.start[slot.number]), name, length) == 0
            ):
                return slot
            i = (i & (self.slots.size() - 1)) + 1

    cdef int grow(self) except -1 nogil:
        cdef Vec[NameSlot] grown
        cdef int64_t i, at
        grown.assign(2 * self.slots.size(), NameSlot(0, 0, NONE))
        self.n_hashed = 0
        for i in range(self.slots.size()):
            if self.slots[i].number != NONE:
                at = scramble(self.slots[i].key) & (grown.size() - 1)
                while grown[at].number != NONE:
                    at = (at + 1) & (grown.size() - 1)
                grown[at] = self.slots[i]
                self.n_hashed += 1
            pace(i)
        self.slots.swap(grown)
        return 0

    cdef int copy_to(self, Vec[char]& out, int32_t number) except -1 nogil:
        out.extend(self.text.at(self.start[number]), self.start[number + 1] - self.start[number])
        return 0

    def lines(self, block, int rank, pieces, bint target_first):
        """Format a block of transitions, each its children and then its target.

        Each line is the `rank + 1` names with the `rank + 2` pieces of text around them.
        """
        cdef Names glue = Names(pieces)
        cdef Vec[int32_t] numbers
        cdef Vec[char] out
        cdef int64_t row
        cdef int i, column
        from_array(numbers, block)
        with nogil:
            for row in range(numbers.size() // (rank + 1)):
                for i in range(rank + 1):
                    column = (i - 1 if i else rank) if target_first else i
                    glue.copy_to(out, i)
                    self.copy_to(out, numbers[row * (rank + 1) + column])
                glue.copy_to(out, rank + 1)
        return out.data()[:out.size()] if out.size() else b""
