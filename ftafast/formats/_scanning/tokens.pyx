"""The tokenizer that the three formats share. It reads valid UTF-8."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from ftafast._kernels.base cimport VISIT, pace, spend


class ScanError(Exception):
    """Its arguments are the cause and the offset in the UTF-8 text."""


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


@cython.final
cdef class Tokens:
    def __cinit__(self, bytes data not None, Dialect dialect):
        cdef int byte
        self.data = data
        self.bytes = <const uint8_t*><const char*>data
        self.size = len(data)
        self.dialect = dialect
        for byte in range(33, 127):
            self.is_plain[byte] = True
        for byte in {TIMBUK: b"(),:-", VTF: b"(),:#", DFTA: b"(),:-.%/"}[dialect]:
            self.is_plain[byte] = False
        self.next()

    def next(self):
        self.advance()

    def peek(self, int ahead=1):
        """The kind and keyword of a later token."""
        start = self.start
        for _ in range(ahead):
            self.advance()
        later = self.kind, self.keyword
        self.end = start
        self.advance()
        return later

    def finds(self, bytes keyword):
        """Move on to a bare name that equals `keyword` in any letter case, if there is one."""
        cdef const char* wanted = keyword
        cdef int64_t length = len(keyword)
        with nogil:
            while self.kind != END and not is_keyword(self, wanted, length):
                self.advance()
                spend(VISIT)
        return self.kind != END

    @property
    def text(self):
        if self.kind != NAME:
            return self.data[self.start:self.end].decode()
        return self.name[:self.length].decode() if self.length else ""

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

    cdef int expect(self, Kind kind, const char* what) except -1 nogil:
        return 0 if self.kind == kind else self.unexpected(what)

    cdef int advance(self) except -1 nogil:
        cdef int64_t at = self.skip_blanks(self.end)
        cdef uint8_t byte = self.bytes[at]
        cdef int length = 1
        self.start = at
        self.is_quoted = False
        if byte == (c"'" if self.dialect == DFTA else c'"'):
            return self.read_quoted()
        if self.is_plain[byte]:
            return self.read_bare()
        if at == self.size:
            self.kind, length = END, 0
        elif byte == c"(":
            self.kind = OPEN
        elif byte == c")":
            self.kind = CLOSE
        elif byte == c",":
            self.kind = COMMA
        elif byte == c":":
            self.kind = COLON
        elif byte == c".":
            self.kind = DOT
        elif arrow_length(self.bytes + at) and self.dialect != VTF:
            self.kind, length = ARROW, arrow_length(self.bytes + at)
        elif line_end_length(self.bytes + at):
            self.kind, length = LINE_END, line_end_length(self.bytes + at)
        else:
            return self.read_bare()
        self.end = at + length
        return 0

    cdef int64_t skip_blanks(self, int64_t at) except -1 nogil:
        cdef const uint8_t* here
        cdef int length
        while not self.is_plain[self.bytes[at]]:
            here = self.bytes + at
            length = space_length(here) or (self.dialect != VTF and line_end_length(here))
            if length:
                at += length
            elif self.dialect == DFTA and here[0] == c"%" and here[1] == c"@":
                at += 2  # a comment to DFTA, but read here
            elif here[0] == (c"#" if self.dialect == VTF else c"%") and self.dialect != TIMBUK:
                while at < self.size and not line_end_length(self.bytes + at):
                    at += 1
                    pace(at)
            elif here[0] == (c"/" if self.dialect == DFTA else c"(") and here[1] == c"*":
                if self.dialect == VTF:
                    break
                at = self.skip_block_comment(at)
            else:
                break
            pace(at)
        return at

    cdef int64_t skip_block_comment(self, int64_t start) except -1 nogil:
        """Timbuk's comments nest, as OCaml's do."""
        cdef int64_t at = start + 2, depth = 1
        cdef uint8_t closer = c"/" if self.dialect == DFTA else c")"
        while depth:
            if at >= self.size:
                fail("this comment is never closed", start)
            if self.bytes[at] == c"*" and self.bytes[at + 1] == closer:
                depth -= 1
                at += 1
            elif self.dialect == TIMBUK and self.bytes[at] == c"(" and self.bytes[at + 1] == c"*":
                depth += 1
                at += 1
            at += 1
            pace(at >> 1)
        return at

    cdef int read_bare(self) except -1 nogil:
        cdef const uint8_t* here = self.bytes + self.start
        while True:
            while self.is_plain[here[0]]:
                here += 1
            if self.dialect != VTF and arrow_length(here):
                break
            if here[0] >= 0x80:
                if space_length(here) or line_end_length(here):
                    break
            elif here[0] != c"-" and (here[0] != c"/" or here[1] == c"*"):
                break
            here += 1
            pace(here - self.bytes)
        self.kind = NAME
        self.end = here - self.bytes
        self.name = <const char*>self.bytes + self.start
        self.length = self.end - self.start
        if self.length == 0:
            fail("a control character; is this a text file?", self.start)
        return 0

    cdef int read_quoted(self) except -1 nogil:
        """DFTA doubles a quote in a name. The others escape it, and a backslash, by a backslash."""
        cdef uint8_t quote = self.bytes[self.start]
        cdef uint8_t escape = quote if self.dialect == DFTA else c"\\"
        cdef int64_t at = self.start + 1
        self.unescaped.clear()
        while True:
            if self.bytes[at] < 32 and self.bytes[at] != 9:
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
        self.name = self.unescaped.data()
        self.length = self.unescaped.size()
        return 0
