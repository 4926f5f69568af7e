"""The tokenizer of the formats that are not read by lines. It reads valid UTF-8 without NULs."""

cdef extern from "<strings.h>" nogil:
    int strncasecmp(const char* a, const char* b, size_t length)

# A name stays valid while it is the current token or the one before.
cdef struct Name:
    const char* text  # UTF-8, without escapes
    int64_t length  # in bytes
    int64_t at  # where its token starts


class ScanError(Exception):
    """A fault in a file. Its arguments are the cause and the offset in the UTF-8 text."""


cdef int fail(const char* cause, int64_t at) except -1 with gil:
    raise ScanError(cause.decode(), at)


# The text ends with a zero byte, so looking ahead is safe for as long as the bytes match.

cdef inline int line_end_length(const uint8_t* at) noexcept nogil:
    if 10 <= at[0] <= 13:
        return 1
    if at[0] == 0xC2:
        return 2 * (at[1] == 0x85)
    return 3 * (at[0] == 0xE2 and at[1] == 0x80 and (at[2] == 0xA8 or at[2] == 0xA9))


cdef inline int space_length(const uint8_t* at) noexcept nogil:
    """Unicode's spaces, and the invisible marks that editors leave behind."""
    cdef int code
    if at[0] < 0x80:
        return at[0] == 32 or at[0] == 9
    if at[0] == 0xC2:
        return 2 * (at[1] == 0xA0)
    if at[0] & 0xF0 != 0xE0:
        return 0
    code = (at[0] & 15) << 12 | (at[1] & 63) << 6 | at[2] & 63
    return 3 * (
        0x2000 <= code <= 0x200B
        or code in (0x1680, 0x200E, 0x200F, 0x202F, 0x205F, 0x2060, 0x3000, 0xFEFF)
    )


cdef inline int arrow_length(const uint8_t* at) noexcept nogil:
    if at[0] == c"-":
        return 2 * (at[1] == c">")
    return 3 * (at[0] == 0xE2 and at[1] == 0x86 and at[2] == 0x92)


cdef inline bint is_degree_sign(const uint8_t* at) noexcept nogil:
    return at[0] == 0xC2 and at[1] == 0xB0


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

    def __cinit__(self, bytes data not None, Syntax syntax not None, bint starts=True):
        self.data = data
        self.bytes = <const uint8_t*><const char*>data
        self.size = len(data)
        self.syntax = syntax
        self.has_arrows = syntax.features & ARROWS
        if starts:
            self.advance()

    def next(self):
        self.advance()

    def seek(self, int64_t start):
        """Go to the token at `start`."""
        self.end = min(max(start, 0), self.size)
        self.advance()

    def peek(self, int ahead=1):
        """The kind and keyword of a later token."""
        start = self.start
        for _ in range(ahead):
            self.advance()
        later = self.kind, self.keyword
        self.seek(start)
        return later

    def finds(self, *keywords):
        """Move on to a bare name that is one of `keywords`, in any letter case, if there is one."""
        cdef bytes keyword
        while self.kind != END:
            for keyword in keywords:
                if is_keyword(self, keyword):
                    return True
            self.advance()
            spend(VISIT)
        return False

    @property
    def text(self):
        if self.kind != NAME:
            return self.data[self.start:self.end].decode()
        return self.name.text[:self.name.length].decode()

    @property
    def keyword(self):
        """A bare name in lower case, or else the empty string."""
        return self.text.lower() if self.kind == NAME and not self.is_quoted else ""

    def refuse(self, str expected):
        self.unexpected(expected.encode())

    cdef int unexpected(self, const char* what) except -1 with gil:
        if self.kind == END:
            found = "the end of the file; is it cut off?"
        elif self.kind == LINE_END:
            found = "the end of the line"
        else:
            found = repr(self.text[:60])
        raise ScanError(f"expected {what.decode()}, found {found}", self.start)

    cdef inline int expect(self, Kind kind, const char* what) except -1 nogil:
        return 0 if self.kind == kind else self.unexpected(what)

    cdef inline int take(self, Kind kind, const char* what) except -1 nogil:
        return self.advance() if self.kind == kind else self.unexpected(what)

    cdef inline int advance(self) except -1 nogil:
        """Most tokens are a plain name or a mark, after at most one space."""
        cdef int64_t start = self.end + (self.bytes[self.end] == 32), end = start + 1
        cdef uint8_t byte = self.bytes[start]
        if self.syntax.starts_name[byte]:
            while self.syntax.is_plain[self.bytes[end]]:
                end += 1
            if self.bytes[end] > 32 and not self.syntax.mark[self.bytes[end]]:
                return self.advance_slowly()
            self.kind = NAME
            self.name = Name(<const char*>self.bytes + start, end - start, start)
        elif byte == 10 and self.syntax.features & LINES:
            self.kind = LINE_END
        elif self.syntax.mark[byte] and self.bytes[end] != c"*":
            self.kind = <Kind>self.syntax.mark[byte]
        else:
            return self.advance_slowly()
        self.start, self.end, self.is_quoted = start, end, False
        return 0

    cdef int advance_slowly(self) except -1 nogil:
        cdef int64_t length = 1, at = self.skip_blanks(self.end)
        cdef const uint8_t* here = self.bytes + at
        cdef int features = self.syntax.features
        self.start = at
        self.is_quoted = False
        if self.syntax.starts_name[here[0]]:
            return self.read_bare()
        if self.syntax.is_quote[here[0]]:
            return self.read_quoted()
        if at == self.size:
            self.kind, length = END, 0
        elif self.syntax.mark[here[0]]:
            self.kind = <Kind>self.syntax.mark[here[0]]
        elif self.has_arrows and arrow_length(here):
            self.kind, length = ARROW, arrow_length(here)
        elif line_end_length(here):
            self.kind, length = LINE_END, line_end_length(here)
        elif features & BRACKET_TOKENS and is_degree_sign(here):
            self.kind, length = MARK, 2
        elif features & BRACKET_TOKENS and here[0] == c"[":
            self.kind, length = BRACKET, self.end_of_bracket(at) - at
            if length == 1:
                fail("this bracket is not closed on its line", at)
        else:
            return self.read_bare()
        self.end = at + length
        return 0

    cdef int64_t skip_blanks(self, int64_t at) except -1 nogil:
        cdef const uint8_t* here
        cdef int length, features = self.syntax.features
        while not self.syntax.starts_name[self.bytes[at]]:
            here = self.bytes + at
            length = space_length(here) or (not features & LINES and line_end_length(here))
            if length:
                at += length
            elif features & PROLOG_COMMENTS and here[0] == c"%" and here[1] == c"@":
                at += 2
            elif self.syntax.starts_comment[here[0]]:
                at = self.skip_line(at)
            elif features & C_COMMENTS and here[0] == c"/" and here[1] == c"/":
                at = self.skip_line(at)
            elif features & OCAML_COMMENTS and here[0] == c"(" and here[1] == c"*":
                at = self.skip_block_comment(at)
            elif features & (PROLOG_COMMENTS | C_COMMENTS) and here[0] == c"/" and here[1] == c"*":
                at = self.skip_block_comment(at)
            elif features & JOINED_LINES and here[0] == c"\\" and self.end_of_joint(at):
                at = self.end_of_joint(at)
            else:
                break
            pace(at)
        return at

    cdef int64_t skip_line(self, int64_t at) except -1 nogil:
        while at < self.size and not line_end_length(self.bytes + at):
            at += 1
            pace(at)
        return at

    cdef int64_t skip_block_comment(self, int64_t start) except -1 nogil:
        cdef int64_t at = start + 2, depth = 1
        cdef bint nests = self.bytes[start] == c"("
        while depth:
            if at >= self.size:
                fail("this comment is never closed", start)
            if self.bytes[at] == c"*" and self.bytes[at + 1] == (c")" if nests else c"/"):
                depth -= 1
                at += 1
            elif nests and self.bytes[at] == c"(" and self.bytes[at + 1] == c"*":
                depth += 1
                at += 1
            at += 1
            pace(at >> 1)
        return at

    cdef int64_t end_of_joint(self, int64_t at) noexcept nogil:
        """Where the next line starts, if the backslash at `at` ends its line, or else 0."""
        at += 1
        while space_length(self.bytes + at):
            at += space_length(self.bytes + at)
        if self.bytes[at] == 13 and self.bytes[at + 1] == 10:
            return at + 2
        return at + line_end_length(self.bytes + at) if line_end_length(self.bytes + at) else 0

    cdef int64_t end_of_bracket(self, int64_t start) except -1 nogil:
        """A bracket that is not closed on its line ends at once, as do the later ones there."""
        cdef int64_t at = start, depth = 0
        if self.unclosed_start <= start < self.unclosed_end:
            return start + 1
        if self.bytes[at + 1] == c":" and c"0" <= self.bytes[at + 2] <= c"9":
            return start + 1  # the declaration of a symbol named [
        while at < self.size and not line_end_length(self.bytes + at):
            depth += (self.bytes[at] == c"[") - (self.bytes[at] == c"]")
            at += 1
            if depth == 0:
                return at
            pace(at)
        self.unclosed_start, self.unclosed_end = start, at
        return start + 1

    cdef int read_bare(self) except -1 nogil:
        cdef const uint8_t* here = self.bytes + self.start
        cdef int features = self.syntax.features
        while True:
            while self.syntax.is_plain[here[0]]:
                here += 1
            if self.has_arrows and arrow_length(here):
                break
            if here[0] >= 0x80:
                if space_length(here) or line_end_length(here):
                    break
                if features & BRACKET_TOKENS and is_degree_sign(here):
                    break
            elif here[0] == c"[" and features & BRACKETS_IN_NAMES:
                here = self.bytes + self.end_of_bracket(here - self.bytes) - 1
            elif here[0] == c"\\":
                if self.end_of_joint(here - self.bytes):
                    break
            elif here[0] != c"-" and (here[0] != c"/" or here[1] == c"*"):
                break
            here += 1
            pace(here - self.bytes)
        self.kind = NAME
        self.end = here - self.bytes
        self.name = Name(<const char*>self.bytes + self.start, self.end - self.start, self.start)
        if self.name.length == 0:
            fail("a control character; is this a text file?", self.start)
        return 0

    cdef int read_quoted(self) except -1 nogil:
        cdef int features = self.syntax.features
        cdef uint8_t quote = self.bytes[self.start], escape = 0
        cdef int64_t at = self.start + 1
        if features & (BACKSLASH_ESCAPES | DOUBLED_QUOTES):
            escape = quote if features & DOUBLED_QUOTES else c"\\"
        if features & KEPT_QUOTES and self.bytes[at] == quote and self.bytes[at + 1] == quote:
            at += 1
        self.unescaped.swap(self.unescaped_before)
        self.unescaped.reserve(16)  # so that even an empty name has an address
        self.unescaped.clear()
        while True:
            if self.bytes[at] < 32 and self.bytes[at] != 9:
                if not (features & LONG_QUOTES and line_end_length(self.bytes + at)):
                    fail("this quoted name is not closed on its line", self.start)
            if self.bytes[at] == escape and self.bytes[at + 1] in (quote, escape):
                at += 1
            elif self.bytes[at] == quote:
                break
            self.unescaped.push(self.bytes[at])
            at += 1
            pace(at)
        self.kind = NAME
        self.is_quoted = True
        self.end = at + 1
        self.name = Name(self.unescaped.data(), self.unescaped.size(), self.start)
        if features & KEPT_QUOTES:
            self.name.text = <const char*>self.bytes + self.start
            self.name.length = self.end - self.start
        return 0


cdef inline bint is_keyword(Tokens tokens, const char* keyword) noexcept nogil:
    return (
        tokens.kind == NAME and not tokens.is_quoted
        and tokens.name.length == <int64_t>strlen(keyword)
        and strncasecmp(tokens.name.text, keyword, strlen(keyword)) == 0
    )
