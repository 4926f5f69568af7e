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
    MARK  # any other punctuation
    BRACKET  # [...], where that is no name

cpdef enum Feature:
    ARROWS = 1  # -> and → are tokens
    LINES = 2  # so are line ends
    JOINED_LINES = 4  # unless a backslash stands before them
    BACKSLASH_ESCAPES = 8  # for a quote or a backslash within quotes
    DOUBLED_QUOTES = 16  # stand for one
    KEPT_QUOTES = 32  # belong to the name, and three in a row are a name
    LONG_QUOTES = 64  # may hold line ends
    OCAML_COMMENTS = 128  # (* ... *), which nest
    PROLOG_COMMENTS = 256  # /* ... */, even within a name; and %@ starts no comment
    C_COMMENTS = 512  # /* ... */ and //, where a token could start
    BRACKETS_IN_NAMES = 1024  # [...] goes on a name, whatever it holds
    BRACKET_TOKENS = 2048  # [...] is a BRACKET, and ° is a MARK


@cython.final
cdef class Syntax:
    cdef readonly int features  # a sum of Features
    cdef uint8_t[256] is_plain  # by byte: whether it goes on a name, with no closer look
    cdef uint8_t[256] starts_name  # whether it also starts one
    cdef uint8_t[256] is_quote  # whether it opens a quoted name
    cdef uint8_t[256] starts_comment  # whether the rest of the line is a comment
    cdef uint8_t[256] mark  # the Kind of the token that it is by itself, or END
