"""Whether an interval holds a subset, by asking the same of one wider interval for each argument.

A YES comes with a subset, which is computed as the image of subsets. A NO comes with a gap: no leaf
is in it, and no image of a tuple outside the earlier gaps.
"""

cdef int64_t DEEPEST_GOAL = pinned.DEEPEST_GOAL
cdef int64_t MOST_FAILED_PLANS = pinned.MOST_FAILED_PLANS

# What the search keeps at one depth.
cdef struct Frame:
    Interval goal
    uint8_t* plan  # by place and literal
    uint8_t* is_fixed  # by place: whether its subset has been found
    uint64_t* arguments  # those subsets


@cython.final
cdef class Regression:
    """One thread's search. Each call starts from the shared gaps, so earlier ones do not matter."""

    cdef RuleList rules
    cdef Catalogue catalogue
    cdef Gaps shared
    cdef Gaps gaps  # those, and the ones that this call has proved
    cdef Widening widening
    cdef int n, n_limbs, deepest
    cdef Vec[Literal] goals
    cdef Vec[uint8_t] plans, fixed, candidate
    cdef Vec[uint64_t] arguments, found
    cdef Vec[Literal] gap, wider

    def __init__(self, Catalogue catalogue not None, Gaps shared not None):
        self.rules, self.catalogue, self.shared = shared.rules, catalogue, shared
        self.n, self.n_limbs, self.deepest = shared.n, shared.rules.n_limbs, DEEPEST_GOAL
        self.gaps = Gaps(self.rules)
        self.widening = Widening(catalogue, self.gaps)
        cdef int64_t n_places = (self.deepest + 1) * self.rules.top_rank
        self.goals.resize((self.deepest + 1) * self.n)
        self.plans.resize(n_places * 2 * self.n)
        self.fixed.resize(n_places)
        self.arguments.resize(n_places * self.n_limbs)
        self.candidate.resize(self.rules.top_rank * 2 * self.n)
        self.found.resize(self.n_limbs)

    def decide(self, bytes states not None, uint64_t seed, int64_t work):
        """Whether the set is a subset, or None if the work is not enough; and the new gaps."""
        cdef const uint64_t* limbs = limbs_of(states, self.rules)
        cdef int64_t state, number, i
        cdef int verdict
        with nogil:
            self.gaps.copy(self.shared)
            self.gaps.random, self.gaps.deadline = seeded(seed), work_done() + work
            for state in range(self.n):
                self.goals[state] = literal_in(limbs, state)
            verdict = self.reach(0, self.n, self.found.data())
        return None if verdict == UNDECIDED else verdict == YES, [
            [self.gaps.gap(number).literals[i] for i in range(self.gaps.gap(number).count)]
            for number in range(self.shared.count(), self.gaps.count())
        ]

    cdef Frame frame(self, int64_t depth, int n_literals) noexcept nogil:
        cdef int64_t first = depth * self.rules.top_rank
        return Frame(
            Interval(self.goals.at(depth * self.n), n_literals), self.plans.at(first * 2 * self.n),
            self.fixed.at(first), self.arguments.at(first * self.n_limbs),
        )

    cdef int reach(self, int depth, int n_literals, uint64_t* found) except -1 nogil:
        """Find a subset within the goal at this depth."""
        cdef Frame frame = self.frame(depth, n_literals)
        cdef int symbol, verdict, n_failures = 0
        if self.look_up(frame.goal, found):
            return YES
        while n_failures < MOST_FAILED_PLANS and work_done() < self.gaps.deadline:
            verdict = self.make_plan(frame, &symbol)
            if verdict == NO:
                self.learn_gap(frame.goal)
            if verdict != YES:
                return verdict
            if depth == self.deepest:
                break
            verdict = self.reach_arguments(depth, frame, symbol)
            if verdict == YES:
                self.rules.image(symbol, frame.arguments, found)
                invariant(lies_in(found, frame.goal), "a plan's images are within its goal")
                return YES
            n_failures += verdict == UNDECIDED
        return UNDECIDED

    cdef bint look_up(self, Interval goal, uint64_t* found) except -1 nogil:
        cdef int64_t leaf, number = self.catalogue.find(goal)
        if number != NONE:
            memcpy(found, self.catalogue.columns.set_at(number), 8 * self.n_limbs)
            return True
        for leaf in range(self.rules.n_leaves()):
            if lies_in(self.rules.leaf(leaf), goal):
                memcpy(found, self.rules.leaf(leaf), 8 * self.n_limbs)
                return True
        spend(STEP * self.rules.n_leaves())
        return False

    cdef int make_plan(self, Frame frame, int* chosen) except -1 nogil:
        """Take the cheapest among one plan for each symbol."""
        cdef int symbol, verdict, literal, n_literals
        cdef double effort, least = 0
        chosen[0] = NONE
        memset(frame.is_fixed, False, self.rules.top_rank)
        self.gaps.acquit()
        for symbol in range(self.rules.symbols.size()):
            verdict = self.gaps.preimage(symbol, frame.goal, False)
            if verdict == UNDECIDED:
                return UNDECIDED
            if verdict == YES:
                n_literals = 2 * self.n * self.rules.symbols[symbol].rank
                for literal in range(n_literals):
                    self.candidate[literal] = self.gaps.is_true(symbol, literal)
                effort = self.widening.improve(
                    symbol, frame.goal, self.candidate.data(), frame.is_fixed
                )
                if chosen[0] == NONE or effort < least:
                    least, chosen[0] = effort, symbol
                    memcpy(frame.plan, self.candidate.data(), n_literals)
        return NO if chosen[0] == NONE else YES

    cdef int reach_arguments(self, int depth, Frame frame, int symbol) except -1 nogil:
        """The dearest goes first, as it may fail. Each subset found makes the others cheaper."""
        cdef int turn, place, verdict, state, rank = self.rules.symbols[symbol].rank
        cdef uint64_t* found
        for turn in range(rank):
            if turn:
                self.widening.improve(symbol, frame.goal, frame.plan, frame.is_fixed)
            place = self.dearest_place(frame, rank)
            found = frame.arguments + place * self.n_limbs
            verdict = self.reach(depth + 1, self.list_goal(frame, place, depth + 1), found)
            if verdict != YES:
                return verdict
            frame.is_fixed[place] = True
            for state in range(self.n):
                frame.plan[2 * (place * self.n + state)] = has(found, state)
                frame.plan[2 * (place * self.n + state) + 1] = not has(found, state)
        return YES

    cdef int dearest_place(self, Frame frame, int rank) noexcept nogil:
        cdef int place, literal, price, highest = 0, dearest = NONE
        cdef Prices prices
        for place in range(rank):
            if not frame.is_fixed[place]:
                prices = self.catalogue.of_nothing
                for literal in range(2 * self.n):
                    if frame.plan[2 * self.n * place + literal]:
                        add_prices(&prices, self.catalogue.of_literal.at(literal), 1)
                price = lowest_price(&prices)
                if dearest == NONE or price > highest:
                    dearest, highest = place, price
        return dearest

    cdef int list_goal(self, Frame frame, int place, int depth) noexcept nogil:
        cdef int literal, count = 0
        for literal in range(2 * self.n):
            if frame.plan[2 * self.n * place + literal]:
                self.goals[depth * self.n + count] = literal
                count += 1
        return count

    cdef int learn_gap(self, Interval goal) except -1 nogil:
        """Keep a goal that has just been refuted as a gap, with as few literals as will do."""
        cdef int64_t i, tried = 0
        self.keep_blamed(goal)
        while tried < self.gap.size():
            self.wider.clear()
            for i in range(self.gap.size()):
                if i != tried:
                    self.wider.push(self.gap[i])
            if self.is_gap(Interval(self.wider.data(), self.wider.size())):
                self.keep_blamed(Interval(self.wider.data(), self.wider.size()))
            else:
                tried += 1
        return self.gaps.add(Interval(self.gap.data(), self.gap.size()))

    cdef bint is_gap(self, Interval interval) except -1 nogil:
        cdef int symbol
        if self.look_up(interval, self.found.data()):
            return False
        self.gaps.acquit()
        for symbol in range(self.rules.symbols.size()):
            if self.gaps.preimage(symbol, interval, False) != NO:
                return False
        return True

    cdef int keep_blamed(self, Interval refuted) except -1 nogil:
        """Make `gap` the literals that the solvers needed, and those that keep the leaves out."""
        cdef int64_t i, leaf, violated
        for leaf in range(self.rules.n_leaves()):
            violated = NONE
            for i in range(refuted.count):
                if not lies_in(self.rules.leaf(leaf), Interval(refuted.literals + i, 1)):
                    if violated == NONE or self.gaps.is_blamed[refuted.literals[i]]:
                        violated = refuted.literals[i]
            self.gaps.is_blamed[violated] = True
        self.gap.clear()
        for i in range(refuted.count):
            if self.gaps.is_blamed[refuted.literals[i]]:
                self.gap.push(refuted.literals[i])
        return spend(STEP * refuted.count * self.rules.n_leaves())
