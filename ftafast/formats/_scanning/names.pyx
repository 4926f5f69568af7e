"""Numbered names in one block of UTF-8, so that a transition needs no Python object."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcmp

from ftafast._kernels.base cimport Keys, Vec, from_array, pace, scramble


@cython.final
cdef class Names:
    def __cinit__(self, names=()):
        """`names` are for `lines` only: `intern` does not know them."""
        cdef bytes encoded
        self.text.reserve(16)  # so that even empty names have an address
        self.start.push(0)
        self.hashes = Keys()
        for name in names:
            encoded = name.encode()
            self.append(encoded, len(encoded))

    def __len__(self):
        return self.start.size() - 1

    def to_list(self):
        cdef int64_t i
        cdef const char* text = self.text.data()
        names = []
        for i in range(self.start.size() - 1):
            names.append(text[self.start[i]:self.start[i + 1]].decode())
            pace(i)
        return names

    cdef int append(self, const char* name, int64_t length) except -1 nogil:
        self.text.extend(name, length)
        self.start.push(self.text.size())
        return pace(self.start.size())

    cdef int32_t intern(self, const char* name, int64_t length) except -1 nogil:
        cdef uint64_t hash = 0xCBF29CE484222325ULL
        cdef int64_t i
        cdef int32_t number
        for i in range(length):
            hash = (hash ^ <unsigned char>name[i]) * 0x100000001B3ULL
        while True:
            number = self.hashes.intern(hash)
            if number == self.start.size() - 1:
                self.append(name, length)
                return number
            if self.start[number + 1] - self.start[number] == length and (
                length == 0 or memcmp(self.text.at(self.start[number]), name, length) == 0
            ):
                return number
            hash = scramble(hash + 1)  # another name has this hash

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
