cdef extern from "<strings.h>" nogil:
    int strncasecmp(const char* a, const char* b, size_t length)

# A name stays valid while it is the current token or the one before.
cdef struct Name:
    const char* text  # UTF-8, without escapes
    int64_t length  # in bytes
    int64_t at  # where its token starts


@cython.final
cdef class Tokens:
    cdef readonly bytes data  # the whole text
    cdef const uint8_t* bytes  # the same, and then a zero
    cdef int64_t size  # of the text
    cdef readonly Syntax syntax  # how to split it
    cdef bint has_arrows  # whether they are tokens just now
    cdef Vec[char] unescaped  # the latest quoted name
    cdef Vec[char] unescaped_before  # and the one before it
    cdef int64_t unclosed_start  # from this bracket on, none is closed
    cdef int64_t unclosed_end  # up to this end of a line
    cdef readonly Kind kind  # of the current token
    cdef readonly int64_t start, end  # its bytes
    cdef readonly bint is_quoted  # whether it is a name in quotes
    cdef Name name  # if it is a name

    cdef int advance(self) except -1 nogil
    cdef int advance_slowly(self) except -1 nogil
    cdef int64_t skip_blanks(self, int64_t at) except -1 nogil
    cdef int64_t skip_line(self, int64_t at) except -1 nogil
    cdef int64_t skip_block_comment(self, int64_t start) except -1 nogil
    cdef int64_t end_of_joint(self, int64_t at) noexcept nogil
    cdef int64_t end_of_bracket(self, int64_t start) except -1 nogil
    cdef int read_bare(self) except -1 nogil
    cdef int read_quoted(self) except -1 nogil
    cdef int expect(self, Kind kind, const char* what) except -1 nogil
    cdef int take(self, Kind kind, const char* what) except -1 nogil
    cdef int unexpected(self, const char* what) except -1 with gil


cdef inline bint is_keyword(Tokens tokens, const char* keyword) noexcept nogil:
    return (
        tokens.kind == NAME and not tokens.is_quoted
        and tokens.name.length == <int64_t>strlen(keyword)
        and strncasecmp(tokens.name.text, keyword, strlen(keyword)) == 0
    )
