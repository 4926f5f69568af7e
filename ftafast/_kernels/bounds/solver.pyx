"""Satisfiability under assumptions, by clause learning (Marques-Silva and Sakallah, 1999).

Its formulas have a few hundred variables and are asked many thousand times, each for microseconds.
So it has no restarts and no scores: the caller orders the variables, at random. All its state is in
a few flat arrays, which makes a copy cheap.
"""

cdef enum Verdict:
    NO
    YES
    UNDECIDED

# A clause in `Solver.clauses`. It watches its first two literals.
cdef enum:
    LENGTH = 0
    NEXT = 1  # for each of those two, the next clause that watches the same literal
    LITERALS = 3


@cython.final
cdef class Solver:
    """The literal 2v says that the variable v is true, and 2v + 1 that it is false."""

    cdef Vec[int32_t] clauses
    cdef Vec[int32_t] watcher  # by literal: the first clause that watches it
    cdef Vec[int8_t] value  # by literal: 1, -1, or 0 while it has none
    cdef Vec[int32_t] level, reason  # by variable: the decisions before it, and its clause
    cdef Vec[Literal] trail  # the true literals, in order
    cdef Vec[int32_t] decided_at  # by level: its start in the trail
    cdef int64_t n_propagated  # of the trail
    cdef bint is_contradictory  # whatever is assumed
    cdef Vec[uint8_t] marked  # by variable; all 0 between calls
    cdef Vec[Literal] clause  # the one being made
    cdef Vec[Literal] blamed  # after a NO: assumptions that cannot hold together

    cdef int begin(self, int64_t n_variables) except -1 nogil:
        self.watcher.assign(2 * n_variables, NONE)
        self.value.assign(2 * n_variables, 0)
        self.level.assign(n_variables, 0)
        self.reason.assign(n_variables, NONE)
        self.marked.assign(n_variables, 0)
        self.trail.reserve(n_variables)
        self.clauses.clear()
        self.trail.clear()
        self.decided_at.clear()
        self.n_propagated = self.is_contradictory = 0
        return spend(STREAM * n_variables)

    cdef int copy(self, Solver other) except -1 nogil:
        """Become the other, which has made no decisions."""
        cdef int64_t i
        invariant(other.decided_at.size() == 0, "only facts are copied")
        self.begin(other.level.size())
        self.clauses.extend(other.clauses.data(), other.clauses.size())
        self.watcher.clear()
        self.watcher.extend(other.watcher.data(), other.watcher.size())
        for i in range(other.trail.size()):
            self.assign(other.trail[i], NONE)
        self.n_propagated, self.is_contradictory = other.n_propagated, other.is_contradictory
        return spend(STREAM * self.clauses.size() // 8)

    cdef inline void assign(self, Literal literal, int32_t reason) noexcept nogil:
        self.value[literal], self.value[literal ^ 1] = 1, -1
        self.level[literal >> 1], self.reason[literal >> 1] = self.decided_at.size(), reason
        self.trail.set_size(self.trail.size() + 1)
        self.trail[self.trail.size() - 1] = literal

    cdef void undo_to(self, int64_t level) noexcept nogil:
        cdef Literal literal
        while self.decided_at.size() > level:
            self.n_propagated = self.decided_at.pop()
        while self.trail.size() > self.n_propagated:
            literal = self.trail.pop()
            self.value[literal] = self.value[literal ^ 1] = 0

    cdef int add_clause(self) except -1 nogil:
        """Add `clause` to the formula, and empty it."""
        cdef int64_t i, n_open = 0
        cdef bint is_true = self.is_contradictory
        self.undo_to(0)
        for i in range(self.clause.size()):
            is_true |= self.value[self.clause[i]] > 0
            self.clause[n_open] = self.clause[i]
            n_open += self.value[self.clause[i]] == 0
        self.clause.set_size(n_open)
        if not is_true and n_open > 1:
            self.attach()
        elif not is_true:
            if n_open:
                self.assign(self.clause[0], NONE)
            self.is_contradictory = n_open == 0 or self.propagate() != NONE
        self.clause.clear()
        return spend(HOP * (2 + n_open))

    cdef int32_t attach(self) except -1 nogil:
        cdef int32_t i, at = self.clauses.size()
        self.clauses.push(self.clause.size())
        for i in range(2):
            self.clauses.push(self.watcher[self.clause[i]])
            self.watcher[self.clause[i]] = at
        self.clauses.extend(self.clause.data(), self.clause.size())
        return at

    cdef int32_t propagate(self) except -2 nogil:
        """Assign what follows. Gives a clause that has become false, or NONE."""
        cdef int32_t* clauses = self.clauses.data()
        cdef const int8_t* value = self.value.data()
        cdef int32_t* link
        cdef int32_t* clause
        cdef Literal falsified, other
        cdef int32_t at, side, i, conflict = NONE
        cdef int64_t visits = 0
        while self.n_propagated < self.trail.size() and conflict == NONE:
            falsified = self.trail[self.n_propagated] ^ 1
            self.n_propagated += 1
            link = self.watcher.at(falsified)
            while link[0] != NONE:
                visits += 1
                at = link[0]
                clause = clauses + at
                side = clause[LITERALS + 1] == falsified
                other = clause[LITERALS + 1 - side]
                if value[other] <= 0:
                    i = 2
                    while i < clause[LENGTH] and value[clause[LITERALS + i]] < 0:
                        i += 1
                    if i < clause[LENGTH]:  # it watches that literal instead
                        other, clause[LITERALS + i] = clause[LITERALS + i], falsified
                        clause[LITERALS + side] = other
                        link[0], clause[NEXT + side] = clause[NEXT + side], self.watcher[other]
                        self.watcher[other] = at
                        continue
                    if value[other] < 0:
                        conflict = at
                        break
                    self.assign(other, at)
                link = clause + NEXT + side
        spend(HOP * visits + STEP)
        return conflict

    cdef int learn(self, int32_t conflict) except -1 nogil:
        """Resolve until one literal of the latest level is left, jump back, and assign it."""
        cdef int64_t i, at = self.trail.size(), n_open = 0, back_to = 0
        cdef Literal literal, pivot = NONE
        self.clause.assign(1, NONE)
        while pivot == NONE or n_open:
            for i in range(self.clauses[conflict + LENGTH]):
                literal = self.clauses[conflict + LITERALS + i]
                if literal != pivot and not self.marked[literal >> 1] and self.level[literal >> 1]:
                    self.marked[literal >> 1] = True
                    if self.level[literal >> 1] == self.decided_at.size():
                        n_open += 1
                    else:
                        self.clause.push(literal)
            at -= 1
            while not self.marked[self.trail[at] >> 1]:
                at -= 1
            pivot = self.trail[at]
            conflict, self.marked[pivot >> 1] = self.reason[pivot >> 1], False
            n_open -= 1
        self.clause[0] = pivot ^ 1
        for i in range(1, self.clause.size()):
            literal = self.clause[i]
            self.marked[literal >> 1] = False
            if self.level[literal >> 1] > back_to:
                back_to = self.level[literal >> 1]
                self.clause[i], self.clause[1] = self.clause[1], literal
        spend(HOP * (self.trail.size() - at + self.clause.size()))
        self.undo_to(back_to)
        self.assign(pivot ^ 1, self.attach() if self.clause.size() > 1 else NONE)
        self.clause.clear()
        return 0

    cdef int blame(self, Literal failed) except -1 nogil:
        """List an assumption that has turned out false, and those that made it so."""
        cdef int64_t at, i
        cdef int32_t variable, reason
        self.blamed.push(failed)
        self.marked[failed >> 1] = True
        for at in range(self.trail.size() - 1, -1, -1):
            variable = self.trail[at] >> 1
            reason = self.reason[variable]
            if self.marked[variable] and self.level[variable]:
                if reason == NONE:
                    self.blamed.push(self.trail[at])
                for i in range(0 if reason == NONE else self.clauses[reason + LENGTH]):
                    self.marked[self.clauses[reason + LITERALS + i] >> 1] = True
            self.marked[variable] = False
        return spend(STEP * self.trail.size())

    cdef int solve(
        self, Vec[Literal]& assumed, Vec[Literal]& wished, int64_t deadline
    ) except -1 nogil:
        """Whether the variables of `wished` can have values. It tries the wished ones first."""
        cdef int64_t next_wish = 0
        cdef int32_t conflict
        cdef Literal literal
        self.undo_to(0)
        self.blamed.clear()
        while not self.is_contradictory:
            conflict = self.propagate()
            if conflict != NONE:
                self.is_contradictory = self.decided_at.size() == 0
                if not self.is_contradictory:
                    if work_done() > deadline:
                        return UNDECIDED
                    self.learn(conflict)
                    next_wish = 0
                continue
            if self.decided_at.size() < assumed.size():
                literal = assumed[self.decided_at.size()]
                if self.value[literal] < 0:
                    self.blame(literal)
                    return NO
            else:
                while next_wish < wished.size() and self.value[wished[next_wish]]:
                    next_wish += 1
                if next_wish == wished.size():
                    return YES
                literal = wished[next_wish]
            self.decided_at.push(self.trail.size())
            if not self.value[literal]:
                self.assign(literal, NONE)
        return NO
