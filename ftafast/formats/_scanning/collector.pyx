"""Collects one automaton's states, symbols and rules, for every format, in linear time.

Each child is first taken for a state, and each bare left side for a symbol. What they are can
depend on the whole file, so formats/bare_names.py corrects that afterwards.
"""

cpdef enum Role:
    DECLARED = 1  # in a list of states or of final states
    TARGET = 2  # of a rule
    CHILD = 4  # in a rule
    OWN_TARGET = 8  # of the rule x -> x, which shows nothing about x

cpdef enum Source:
    NO_SOURCE = -1  # the symbol is a symbol
    ITS_CHILD = -2  # it is a letter that stands for the empty word

cdef enum:
    BARE = 0x7FFFFFFF  # in place of the rank of a name without parentheses, which may be a state

cdef struct Use:
    int32_t name  # of a symbol
    int32_t rank  # or BARE
    int64_t at  # where it first occurred

cdef struct OpenTerm:
    int32_t name  # of its symbol
    int64_t first  # where its children start in `children`
    int64_t at  # where it starts in the text


cdef int refuse_excess(const char* what, int64_t limit, int64_t at) except -1 with gil:
    raise ScanError(f"more than {limit:,} {what.decode()}, which is the limit", at)


@cython.final
cdef class Collector:
    cdef readonly Tokens tokens  # what is read
    cdef readonly Rules rules  # so far; its symbols are the indices of `uses`
    cdef readonly Names states  # a nested term's is a NUL, then its symbol and children
    cdef Vec[uint8_t] roles  # by state: a sum of Roles
    cdef Vec[int64_t] state_at  # by state: where it first occurred
    cdef Names symbol_names  # each once, whatever its ranks
    cdef Vec[Use] uses  # by symbol
    cdef Keys use_keys  # (name, rank), numbered as `uses`
    cdef Vec[int32_t] latest_symbol  # by name, which mostly spares a look in `use_keys`
    cdef Vec[int32_t] children  # of the terms that are open, outermost first
    cdef Vec[OpenTerm] open_terms  # outermost first
    cdef Vec[char] key  # room to spell the state of a nested term
    cdef int64_t max_states, max_rank  # the limits
    cdef public int64_t n_declared  # the states below this are DECLARED, and need no other Role
    cdef readonly int64_t n_rules  # read so far
    cdef readonly int64_t weight_at  # where the first weight stands, or NONE
    cdef public double min_weight  # lighter rules are left out; negative if all are kept
    cdef double weight  # of the latest rule, while `min_weight` asks for it
    cdef int64_t latest_rule  # where it starts in `rules.numbers`
    cdef readonly int64_t bare_end  # .vtf: where the latest rule ended, if without parentheses
    cdef readonly int64_t last_symbol_at  # where the latest rule's symbol stands
    cdef readonly bint saw_parentheses  # .vtf: whether any rule had them

    def __cinit__(self, Tokens tokens not None, int64_t max_states, int64_t max_rank):
        self.tokens = tokens
        self.max_states = max_states
        self.max_rank = max_rank
        self.weight_at = self.min_weight = NONE
        self.rules = Rules(0, array("i"), array("i"))
        self.states = Names((), 1024 + (tokens.size - tokens.start) // 4)
        self.symbol_names = Names((), 1024)
        self.use_keys = Keys()

    def symbols(self):
        """(name, rank, offset of its first use, whether it is bare) for each symbol of `rules`."""
        names = self.symbol_names.to_list()
        cdef int64_t i
        return [
            (names[self.uses[i].name], self.rules.ranks[i], self.uses[i].at,
             self.uses[i].rank == BARE)
            for i in range(self.uses.size())
        ]

    def role_of(self, int32_t state):
        """0 for -1, which is no state."""
        return self.roles[state] if 0 <= state < self.roles.size() else 0

    def place_of(self, int32_t state):
        return self.state_at[state] if 0 <= state < self.roles.size() else 0

    def states_without(self, int roles):
        cdef int32_t state
        return [state for state in range(self.roles.size()) if not self.roles[state] & roles]

    def final_states(self):
        """The final states, as they were listed."""
        return as_array(self.rules.final)

    def declare(self, str name, bint is_final):
        cdef bytes text = name.encode()
        cdef int32_t state = self.state(Name(text, len(text), self.tokens.start), DECLARED)
        if is_final:
            self.rules.final.push(state)
        return state

    def add_leaf(self, str name, int32_t target):
        cdef bytes text = name.encode()
        cdef int32_t number = self.symbol_names.intern(text, len(text))
        self.add_rule(self.symbol(number, 0, self.place_of(target)), target)

    def add_moves(self, str letter, pairs):
        """Add a letter's moves, given as sources and targets in turn. None is the empty word."""
        cdef Vec[int32_t] states
        if letter is not None:
            return self.add_rules(letter, 1, pairs)
        from_array(states, pairs)
        self.rules.epsilon.extend(states.data(), states.size())

    def add_rules(self, str name, int32_t rank, rows):
        """Add a symbol's rules, given as the children and the target of each in turn."""
        cdef Vec[int32_t] states
        cdef int64_t row
        cdef bytes text = name.encode()
        cdef int32_t symbol = self.symbol(self.symbol_names.intern(text, len(text)), rank, 0)
        from_array(states, rows)
        for row in range(states.size() // (rank + 1)):
            self.children.extend(states.at(row * (rank + 1)), rank)
            self.add_rule(symbol, states[row * (rank + 1) + rank])

    def lone_states(self, bint on_strings):
        """Undeclared final states that no transition mentions; on strings, initial ones too."""
        cdef Vec[uint8_t] is_mentioned, is_initial, is_final
        cdef int64_t i, rank, at = 0
        if self.n_declared >= self.rules.n_states:
            return []
        is_mentioned.assign(self.rules.n_states, False)
        is_initial.assign(self.rules.n_states, False)
        is_final.assign(self.rules.n_states, False)
        with nogil:
            while at < self.rules.numbers.size():
                rank = self.rules.ranks[self.rules.numbers[at]]
                if rank == 0 and on_strings:
                    is_initial[self.rules.numbers[at + 1]] = True
                for i in range(at + 1, at + rank + 2 if rank or not on_strings else 0):
                    is_mentioned[self.rules.numbers[i]] = True
                at += rank + 2
            for i in range(self.rules.epsilon.size()):
                is_mentioned[self.rules.epsilon[i]] = True
            for i in range(self.rules.final.size()):
                is_final[self.rules.final[i]] = True
        return [  # one that is both accepts the empty word, and so has a use
            (i, is_final[i]) for i in range(self.n_declared, self.rules.n_states)
            if not is_mentioned[i] and is_final[i] != is_initial[i]
        ]

    def make_epsilon(self, sources):
        """Turn rules into epsilon rules. For each symbol, `sources` has a state or a Source."""
        cdef Vec[int32_t] source_of
        cdef int32_t* numbers = self.rules.numbers.data()
        cdef int64_t length, at = 0, kept = 0
        cdef int32_t source
        from_array(source_of, sources)
        with nogil:
            while at < self.rules.numbers.size():
                source, length = source_of[numbers[at]], self.rules.ranks[numbers[at]] + 2
                if source == NO_SOURCE:
                    memmove(numbers + kept, numbers + at, length * sizeof(int32_t))
                    kept += length
                else:
                    self.rules.epsilon.push(numbers[at + 1] if source == ITS_CHILD else source)
                    self.rules.epsilon.push(numbers[at + length - 1])
                at += length
                spend(HOP)
            self.rules.numbers.resize(kept)

    cdef inline int32_t state(self, Name name, int role) except -1 nogil:
        cdef int32_t state = self.states.intern(name.text, name.length)
        if state == self.rules.n_states:
            if state == self.max_states:
                refuse_excess("states", self.max_states, name.at)
            self.roles.push(0)
            self.state_at.push(name.at)
            self.rules.n_states += 1
        if role and state >= self.n_declared:
            self.roles[state] |= role
        return state

    cdef inline int32_t read_state(self, int role) except -1 nogil:
        self.tokens.expect(NAME, "a state")
        cdef int32_t state = self.state(self.tokens.name, role)
        self.tokens.advance()
        return state

    cdef inline int32_t symbol(self, int32_t name, int32_t rank, int64_t at) except -1 nogil:
        self.latest_symbol.pad(name + 1, NONE)
        self.last_symbol_at = at
        cdef int32_t symbol = self.latest_symbol[name]
        if symbol == NONE or self.uses[symbol].rank != rank:
            symbol = self.latest_symbol[name] = self.use_keys.intern(packed(name, rank))
            if symbol == self.uses.size():
                self.uses.push(Use(name, rank, at))
                self.rules.ranks.push(0 if rank == BARE else rank)
        return symbol

    cdef inline int add_child(self, int32_t state, int64_t first, int64_t at) except -1 nogil:
        if self.children.size() - first == self.max_rank:
            refuse_excess("children in one transition", self.max_rank, at)
        self.children.push(state)
        return pace(self.children.size())

    cdef inline int add_rule(self, int32_t symbol, int32_t target) except -1 nogil:
        """Add a rule. Its children are the last of `children`, and leave that list."""
        cdef int64_t i, first = self.children.size() - self.rules.ranks[symbol]
        self.latest_rule, self.weight = self.rules.numbers.size(), 1
        self.rules.numbers.push(symbol)
        for i in range(first, self.children.size()):
            self.rules.numbers.push(self.children[i])
        self.rules.numbers.push(target)
        self.children.resize(first)
        self.n_rules += 1
        if self.n_rules & 63 == 0:
            report("transitions read", self.n_rules)
            spend(64 * SETUP)
        return 0

    cdef inline void drop_if_light(self) noexcept nogil:
        """Call it once the latest rule's weight has been read, if it has one."""
        if self.weight < self.min_weight:
            self.rules.numbers.set_size(self.latest_rule)

    cdef int32_t read_term(self, bint has_commas) except -1 nogil:
        """The symbol of the term that starts at the current name. It leaves its `children`."""
        cdef Name name = self.tokens.name
        cdef OpenTerm term = OpenTerm(self.symbol_names.intern(name.text, name.length), 0, name.at)
        self.tokens.advance()
        if self.tokens.kind != OPEN:
            return self.symbol(term.name, BARE, term.at)
        self.tokens.advance()
        while True:
            if self.tokens.kind == CLOSE:
                self.tokens.advance()
                if self.open_terms.size() == 0:
                    return self.symbol(term.name, self.children.size(), term.at)
                self.close_term(term)
                term = self.open_terms.pop()
                continue
            if has_commas and self.children.size() > term.first:
                self.tokens.take(COMMA, "',' or ')'")
            self.tokens.expect(NAME, "a state")
            name = self.tokens.name
            self.tokens.advance()
            if self.tokens.kind != OPEN:
                self.add_child(self.state(name, CHILD), term.first, name.at)
                continue
            self.open_terms.push(term)
            term.name = self.symbol_names.intern(name.text, name.length)
            term.first, term.at = self.children.size(), name.at
            self.tokens.advance()
            spend(VISIT)

    cdef int close_term(self, OpenTerm term) except -1 nogil:
        """A nested term becomes a state, which equal terms share."""
        cdef int64_t rank = self.children.size() - term.first
        cdef int32_t symbol = self.symbol(term.name, rank, term.at)
        self.key.assign(1, 0)
        self.key.extend(<char*>&symbol, sizeof(int32_t))
        self.key.extend(<char*>self.children.at(term.first), rank * sizeof(int32_t))
        cdef int32_t state = self.state(Name(self.key.data(), self.key.size(), term.at), TARGET)
        self.add_rule(symbol, state)
        return self.add_child(state, self.open_terms[self.open_terms.size() - 1].first, term.at)
