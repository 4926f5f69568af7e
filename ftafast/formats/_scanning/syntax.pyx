"""What a format's characters mean, as tables for the tokenizer."""

_KINDS = {"(": OPEN, ")": CLOSE, ",": COMMA, ":": COLON, ".": DOT}


@cython.final
cdef class Syntax:
    """What a format's characters mean. `marks` are tokens, and `comments` end a line."""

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
