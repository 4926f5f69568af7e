"""Reads the long parts of a file, lists of states and transitions, in linear time."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ftafast._kernels.base cimport NONE, SETUP, VISIT, Keys, Vec, packed, report, spend
from ftafast._kernels.diagram cimport Rules

from array import array


cdef int refuse_excess(const char* what, int64_t limit, int64_t at) except -1 with gil:
    raise ScanError(f"more than {limit:,} {what.decode()}, which is the limit", at)


@cython.final
cdef class Reader:
    cdef readonly Tokens tokens
    cdef readonly Rules rules
    cdef readonly Names states
    cdef readonly int64_t new_state_at  # where the latest state first occurred
    cdef readonly int64_t bare_end  # where the latest transition ended, if without parentheses
    cdef readonly int64_t last_symbol_at
    cdef readonly bint saw_parentheses
    cdef Names symbol_names
    cdef Keys symbol_keys  # (name, rank)
    cdef Vec[int64_t] symbol_at
    cdef int64_t max_states, max_rank, n_transitions

    def __cinit__(self, Tokens tokens not None, int64_t max_states, int64_t max_rank):
        self.tokens = tokens
        self.max_states = max_states
        self.max_rank = max_rank
        self.rules = Rules(0, array("i"), array("i"))
        self.states = Names()
        self.symbol_names = Names()
        self.symbol_keys = Keys()

    def symbols(self):
        """(name, rank, offset of its first use) for each symbol of `rules`."""
        names = self.symbol_names.to_list()
        cdef int64_t i
        return [
            (names[self.symbol_keys.keys[i] >> 32], self.rules.ranks[i], self.symbol_at[i])
            for i in range(self.symbol_at.size())
        ]

    def read_states(self, bint are_final):
        """Read one state, and more up to anything that is no state or may be a keyword."""
        with nogil:
            self.read_listed_state(are_final)
            while self.tokens.kind == NAME and not self.may_be_keyword():
                self.read_listed_state(are_final)

    def read_transitions(self):
        """Read up to the end or, in a .vtf file, a line that starts with a keyword."""
        with nogil:
            while self.tokens.kind != END:
                if self.tokens.dialect != VTF:
                    self.read_arrow_transition()
                elif self.tokens.kind == LINE_END:
                    self.tokens.advance()
                elif self.tokens.kind == NAME and self.may_be_keyword():
                    break
                else:
                    self.read_vtf_transition()
                spend(2 * SETUP)

    cdef bint may_be_keyword(self) noexcept nogil:
        if self.tokens.dialect == VTF:
            return not self.tokens.is_quoted and self.tokens.name[0] in (c"%", c"@")
        return is_keyword(self.tokens, "final", 5) or is_keyword(self.tokens, "transitions", 11)

    cdef int32_t read_state(self) except -1 nogil:
        self.tokens.expect(NAME, "a state")
        cdef int32_t state = self.states.intern(self.tokens.name, self.tokens.length)
        if state == self.rules.n_states:
            if state == self.max_states:
                refuse_excess("states", self.max_states, self.tokens.start)
            self.rules.n_states += 1
            self.new_state_at = self.tokens.start
        self.tokens.advance()
        return state

    cdef int read_listed_state(self, bint is_final) except -1 nogil:
        cdef int32_t state = self.read_state()
        if is_final:
            self.rules.final.push(state)
        if self.tokens.kind == COLON:
            self.tokens.advance()
            if self.tokens.kind != NAME or self.tokens.length != 1 or self.tokens.name[0] != c"0":
                self.tokens.unexpected("0, the rank of a state")
            self.tokens.advance()
        if self.tokens.kind == COMMA:
            self.tokens.advance()
        return spend(SETUP)

    cdef int32_t read_symbol_name(self, const char* expected) except -1 nogil:
        self.tokens.expect(NAME, expected)
        cdef int32_t name = self.symbol_names.intern(self.tokens.name, self.tokens.length)
        self.rules.numbers.push(NONE)  # for the symbol, once its rank is known
        self.tokens.advance()
        return name

    cdef int read_child(self, int64_t first) except -1 nogil:
        if self.rules.numbers.size() - first > self.max_rank:
            refuse_excess("children in one transition", self.max_rank, self.tokens.start)
        self.rules.numbers.push(self.read_state())
        return 0

    cdef int finish(self, int64_t first, int32_t name, int64_t at, int32_t target) except -1 nogil:
        cdef int32_t rank = self.rules.numbers.size() - first - 1
        cdef int32_t symbol = self.symbol_keys.intern(packed(name, rank))
        if symbol == self.symbol_at.size():
            self.symbol_at.push(at)
            self.rules.ranks.push(rank)
        self.rules.numbers[first] = symbol
        self.rules.numbers.push(target)
        self.last_symbol_at = at
        self.n_transitions += 1
        report("transitions read", self.n_transitions)
        return spend(VISIT * rank)

    cdef int read_arrow_transition(self) except -1 nogil:
        """f(p,q) -> r"""
        cdef int64_t first = self.rules.numbers.size(), at = self.tokens.start
        cdef int32_t name = self.read_symbol_name("a transition")
        if self.tokens.kind == OPEN:
            self.tokens.advance()
            if self.tokens.kind != CLOSE:
                self.read_child(first)
                while self.tokens.kind == COMMA:
                    self.tokens.advance()
                    self.read_child(first)
            self.tokens.expect(CLOSE, "',' or ')'")
            self.tokens.advance()
        elif self.tokens.kind != ARROW:
            self.refuse_stray_name(at)
        self.tokens.expect(ARROW, "'->'")
        self.tokens.advance()
        self.finish(first, name, at, self.read_state())
        if self.tokens.dialect == DFTA:
            self.tokens.expect(DOT, "'.' after the transition")
            self.tokens.advance()
        return 0

    cdef int refuse_stray_name(self, int64_t at) except -1 with gil:
        """The fault is with the name, which may be lines before the current token."""
        cut = "; is the file cut off?" if self.tokens.kind == END else ""
        self.tokens.end = at
        self.tokens.advance()
        if self.tokens.keyword in ("ops", "automaton"):
            raise ScanError("a second automaton starts here; a file holds one", at)
        raise ScanError(f"expected '(' or '->' after {self.tokens.text[:60]!r}{cut}", at)

    cdef int read_vtf_transition(self) except -1 nogil:
        """r f (p q), or without parentheses for at most one child."""
        cdef int32_t target = self.read_state()
        cdef int64_t first = self.rules.numbers.size(), at = self.tokens.start
        cdef int32_t name = self.read_symbol_name("a symbol")
        if self.tokens.kind == OPEN:
            self.saw_parentheses = True
            self.tokens.advance()
            while self.tokens.kind == NAME:
                self.read_child(first)
                if self.tokens.kind == COMMA:
                    self.tokens.advance()
            self.tokens.expect(CLOSE, "a state or ')'")
            self.tokens.advance()
        else:
            if self.tokens.kind == NAME:
                self.read_child(first)
            self.bare_end = self.tokens.start
        if self.tokens.kind != END:
            self.tokens.expect(LINE_END, "the end of the line")
        return self.finish(first, name, at, target)
