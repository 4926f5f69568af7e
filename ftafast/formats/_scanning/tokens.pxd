cimport cython
from libc.stdint cimport int64_t, uint8_t

from ftafast._kernels.base cimport Vec

cdef extern from "<strings.h>" nogil:
    int strncasecmp(const char* a, const char* b, size_t length)

cpdef enum Kind:
    END
    NAME
    OPEN
    CLOSE
    COMMA
    COLON
    ARROW
    DOT
    LINE_END

cpdef enum Dialect:
    TIMBUK
    VTF
    DFTA


@cython.final
cdef class Tokens:
    cdef readonly bytes data
    cdef const uint8_t* bytes
    cdef int64_t size
    cdef readonly Dialect dialect
    cdef uint8_t[256] is_plain
    cdef Vec[char] unescaped
    # The current token.
    cdef readonly Kind kind
    cdef readonly int64_t start, end
    cdef readonly bint is_quoted
    cdef const char* name
    cdef int64_t length

    cdef int advance(self) except -1 nogil
    cdef int64_t skip_blanks(self, int64_t at) except -1 nogil
    cdef int64_t skip_block_comment(self, int64_t start) except -1 nogil
    cdef int read_bare(self) except -1 nogil
    cdef int read_quoted(self) except -1 nogil
    cdef int expect(self, Kind kind, const char* what) except -1 nogil
    cdef int unexpected(self, const char* what) except -1 with gil


cdef inline bint is_keyword(Tokens tokens, const char* keyword, int64_t length) noexcept nogil:
    return (
        tokens.kind == NAME and not tokens.is_quoted and tokens.length == length
        and strncasecmp(tokens.name, keyword, length) == 0
    )
