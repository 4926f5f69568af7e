"""What a format's characters mean, as tables for the tokenizer."""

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

_KINDS = {"(": OPEN, ")": CLOSE, ",": COMMA, ":": COLON, ".": DOT}


@cython.final
cdef class Syntax:
    """What a format's characters mean. `marks` are tokens, and `comments` end a line."""

    cdef readonly int features  # a sum of Features
    cdef uint8_t[256] is_plain  # by byte: whether it goes on a name, with no closer look
    cdef uint8_t[256] starts_name  # whether it also starts one
    cdef uint8_t[256] is_quote  # whether it opens a quoted name
    cdef uint8_t[256] starts_comment  # whether the rest of the line is a comment
    cdef uint8_t[256] mark  # the Kind of the token that it is by itself, or END

    def __cinit__(self, str marks, str quotes, str comments, int features):
        cdef int byte
        doubtful = marks + comments + "-" * bool(features & ARROWS)
        doubtful += "[" * bool(features & (BRACKETS_IN_NAMES | BRACKET_TOKENS))
        doubtful += "/" * bool(features & PROLOG_COMMENTS) + "\\" * bool(features & JOINED_LINES)
        doubtful += quotes * bool(features & KEPT_QUOTES)
        at_start = doubtful + quotes + "/" * bool(features & C_COMMENTS)
        self.features = features
        for byte in range(33, 127):
            character = chr(byte)
            self.is_plain[byte] = character not in doubtful
            self.starts_name[byte] = character not in at_start
            self.is_quote[byte] = character in quotes
            self.starts_comment[byte] = character in comments
            self.mark[byte] = _KINDS.get(character, MARK) if character in marks else END
