"""The known gaps, and the search for a tuple outside all of them whose image is in an interval.

Each symbol has a formula. Its variables are the states at each place of a rule, and then one for
each rule, which says that this rule is used. A gap is a clause on each argument.
"""


@cython.final
cdef class Gaps:
    cdef RuleList rules
    cdef int n
    cdef Vec[Literal] literals  # of each gap in turn
    cdef Vec[int32_t] start  # by gap: its first literal; then the end
    cdef Vec[int32_t] latest  # by literal: its latest entry in `mentions`, or NONE
    cdef Vec[Pair] mentions  # (a gap, the entry before)
    cdef list owned_solvers
    cdef Vec[void*] solvers  # the same, by symbol, for use without the GIL
    cdef Vec[Literal] assumed, wished
    cdef Vec[uint8_t] is_blamed  # by literal: it has a part in the NOs since the last `acquit`
    cdef Random random
    cdef int64_t deadline  # the work at which solvers give up

    def __init__(self, RuleList rules not None):
        if rules.having is None:
            rules.index()
        self.rules, self.n = rules, rules.n
        self.owned_solvers = [Solver() for _ in range(rules.symbols.size())]
        for solver in self.owned_solvers:
            self.solvers.push(<void*>solver)
        self.random = seeded(0)
        self.acquit()
        self.forget()

    def __len__(self):
        return self.count()

    def refutes(self, bytes states not None):
        cdef const uint64_t* limbs = limbs_of(states, self.rules)
        cdef int64_t number
        for number in range(self.count()):
            if lies_in(limbs, self.gap(number)):
                return True
        return False

    def extend(self, list gaps not None):
        """Take over gaps that a Regression has proved, unless known ones hold them."""
        cdef Vec[Literal] gap
        cdef Vec[int32_t] is_in_gap
        for literals in gaps:
            gap.clear()
            is_in_gap.assign(2 * self.n, False)
            for literal in literals:
                gap.push(literal)
                is_in_gap[literal] = True
            for literal in literals:
                if self.closes_a_gap(literal, is_in_gap.data()):
                    break
            else:
                self.add(Interval(gap.data(), gap.size()))

    cdef inline int64_t count(self) noexcept nogil:
        return self.start.size() - 1

    cdef inline Interval gap(self, int64_t number) noexcept nogil:
        cdef int32_t first = self.start[number]
        return Interval(self.literals.at(first), self.start[number + 1] - first)

    cdef int forget(self) except -1 nogil:
        """Start anew, without gaps."""
        cdef int64_t symbol
        self.literals.clear()
        self.mentions.clear()
        self.start.assign(1, 0)
        self.latest.assign(2 * self.n, NONE)
        for symbol in range(self.solvers.size()):
            encode(<Solver>self.solvers[symbol], self.rules, symbol)
        return 0

    cdef int copy(self, Gaps other) except -1 nogil:
        cdef int64_t symbol
        self.start.clear()
        self.latest.clear()
        self.literals.clear()
        self.mentions.clear()
        self.start.extend(other.start.data(), other.start.size())
        self.latest.extend(other.latest.data(), other.latest.size())
        self.literals.extend(other.literals.data(), other.literals.size())
        self.mentions.extend(other.mentions.data(), other.mentions.size())
        for symbol in range(self.solvers.size()):
            (<Solver>self.solvers[symbol]).copy(<Solver>other.solvers[symbol])
        return 0

    cdef int add(self, Interval gap) except -1 nogil:
        cdef int64_t i, symbol, place
        for i in range(gap.count):
            self.mentions.push(pair(self.count(), self.latest[gap.literals[i]]))
            self.latest[gap.literals[i]] = self.mentions.size() - 1
        self.literals.extend(gap.literals, gap.count)
        self.start.push(self.literals.size())
        for symbol in range(self.solvers.size()):
            for place in range(self.rules.symbols[symbol].rank):
                for i in range(gap.count):
                    (<Solver>self.solvers[symbol]).clause.push(
                        2 * self.n * place + (gap.literals[i] ^ 1)
                    )
                (<Solver>self.solvers[symbol]).add_clause()
        return 0

    cdef bint closes_a_gap(self, Literal literal, const int32_t* is_true) noexcept nogil:
        """Whether all literals are true of some gap that has this one."""
        cdef int32_t i, entry = self.latest[literal]
        cdef Interval gap
        while entry != NONE:
            gap, i = self.gap(self.mentions[entry].key), 0
            while i < gap.count and is_true[gap.literals[i]]:
                i += 1
            if i == gap.count:
                return True
            entry = self.mentions[entry].value
        return False

    cdef int acquit(self) except -1 nogil:
        self.is_blamed.assign(2 * self.n, False)
        return 0

    cdef int preimage(self, int64_t symbol, Interval goal, bint is_whole) except -1 nogil:
        """Search for a random tuple with its image in the goal. A NO adds to `is_blamed`.

        The solver then has that tuple: whole, or only in the states that matter to the goal.
        """
        cdef int rank = self.rules.symbols[symbol].rank
        cdef int64_t i, j, owner, place, of_image = 2 * self.n * rank
        cdef const State* rule
        self.assumed.clear()
        self.wished.clear()
        for i in range(goal.count):
            self.assumed.push(of_image + goal.literals[i])
            owner = self.rules.symbols[symbol].first_owner + rank * self.n + (goal.literals[i] >> 1)
            for j in range(self.rules.having.start[owner], self.rules.having.start[owner + 1]):
                rule = self.rules.rule(symbol, self.rules.having.items[j].key)
                for place in range(0 if is_whole else rank):
                    self.wish_for(place * self.n + rule[place])
        for i in range(rank * self.n if is_whole else 0):
            self.wish_for(i)
        spend(STEP * self.wished.size())
        cdef int verdict = (<Solver>self.solvers[symbol]).solve(
            self.assumed, self.wished, self.deadline
        )
        for i in range((<Solver>self.solvers[symbol]).blamed.size()):
            self.is_blamed[(<Solver>self.solvers[symbol]).blamed[i] - of_image] = True
        return verdict

    cdef inline int wish_for(self, int32_t variable) except -1 nogil:
        """Put a variable, with a random value, at a random turn."""
        cdef uint64_t bits = next_bits(&self.random)
        cdef int64_t last = self.wished.size(), turn = (bits >> 32) * (last + 1) >> 32
        self.wished.push(0)
        self.wished[last] = self.wished[turn]
        self.wished[turn] = 2 * variable + (bits & 1)
        return 0

    cdef inline bint is_true(self, int64_t symbol, Literal literal) noexcept nogil:
        """In the tuple that `preimage` has found. The literals of a place are 2n apart."""
        return (<Solver>self.solvers[symbol]).value[literal] > 0


cdef int encode(Solver solver, RuleList rules, int64_t symbol) except -1 nogil:
    """The clauses which say that the last place holds the image of the others."""
    cdef RuleRange own = rules.symbols[symbol]
    cdef int64_t number, place, state, i, n = rules.n, of_rules = (own.rank + 1) * n
    cdef const State* rule
    solver.begin(of_rules + own.count)
    for number in range(own.count):
        rule = rules.rule(symbol, number)
        for place in range(own.rank):  # a rule that is used has its children
            solver.clause.push(2 * (of_rules + number) + 1)
            solver.clause.push(2 * (place * n + rule[place]))
            solver.add_clause()
        for place in range(own.rank + 1):  # and its children give its target
            solver.clause.push(2 * (place * n + rule[place]) + (place < own.rank))
        solver.add_clause()
    for state in range(n):  # a target needs a rule
        number = own.first_owner + own.rank * n + state
        solver.clause.push(2 * (own.rank * n + state) + 1)
        for i in range(rules.having.start[number], rules.having.start[number + 1]):
            solver.clause.push(2 * (of_rules + rules.having.items[i].key))
        solver.add_clause()
    return 0
