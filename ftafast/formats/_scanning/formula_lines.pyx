"""Mata's lines `p formula q`. Each distinct formula is kept once, as text, for Python to read."""

cdef struct FormulaMove:
    int32_t formula  # the number of its text
    State source, target  # as the collector numbers them


@cython.final
cdef class FormulaLines:
    cdef Collector into  # which numbers the states
    cdef Names texts  # of the formulas
    cdef Vec[int64_t] places  # by formula: its first line
    cdef Vec[FormulaMove] moves  # they wait until the last formula has fixed the classes of letters

    def __cinit__(self, Collector into not None):
        self.into, self.texts = into, Names()

    def read(self):
        """Up to the next key or section."""
        with nogil:
            while self.into.tokens.kind != END and not is_key(self.into.tokens):
                if not skip(self.into.tokens, LINE_END):
                    self.read_line()
                pace(self.into.tokens.start)

    cdef int read_line(self) except -1 nogil:
        cdef int64_t at = self.into.tokens.start
        cdef int32_t formula, source = self.into.read_state(DECLARED)
        cdef int64_t start = self.into.tokens.start, end = start, last_end = start
        cdef bint ends_in_name = False
        cdef Name last
        while self.into.tokens.kind != LINE_END and self.into.tokens.kind != END:
            end = last_end
            if self.into.tokens.bytes[self.into.tokens.start] != c"&":  # one may precede the target
                last_end = self.into.tokens.end
            ends_in_name, last = self.into.tokens.kind == NAME, self.into.tokens.name
            self.into.tokens.advance()
            pace(end)
        if not ends_in_name or end == start:
            fail("expected a state, a formula and a state", at)
        formula = self.texts.intern(<const char*>self.into.tokens.bytes + start, end - start)
        self.places.pad(formula + 1, at)
        self.moves.push(FormulaMove(formula, source, self.into.state(last, DECLARED)))
        return 0

    def formulas(self):
        """The different formulas, each with its place in the text."""
        return {text: self.places[at] for at, text in enumerate(self.texts.to_list())}

    def add_moves(self, list letters_of_formulas):
        """Turn each line into a transition for each letter of its formula."""
        cdef Vec[int32_t] symbols
        cdef Vec[int64_t] start
        cdef int64_t i, j
        cdef bytes text
        start.push(0)
        for letters in letters_of_formulas[:self.places.size()]:
            for letter in letters:
                text = letter.encode()
                symbols.push(self.into.symbol(self.into.symbol_names.intern(text, len(text)), 1, 0))
            start.push(symbols.size())
        if start.size() != self.places.size() + 1:
            raise ValueError("each formula needs its letters")
        with nogil:
            for i in range(self.moves.size()):
                for j in range(start[self.moves[i].formula], start[self.moves[i].formula + 1]):
                    self.into.children.push(self.moves[i].source)
                    self.into.add_rule(symbols[j], self.moves[i].target)
        self.moves.release()
