"""An interval for each argument, such that all their tuples have their image within a goal.

A *plan* picks a rule for each state that the goal wants, whose children the arguments must have. It
*blocks* each rule into a state that the goal forbids, by one child that its argument must lack. Any
tuple with its image in the goal gives a plan. Simulated annealing then makes it cheap: it finds
rules that share their children, and states that block many rules at once.
"""

cdef int64_t MOVES_PER_RULE = pinned.MOVES_PER_RULE
cdef int64_t MOST_MOVES = pinned.MOST_MOVES
cdef int64_t FIRST_HEAT = pinned.FIRST_HEAT

cdef struct Change:
    int place
    Literal literal
    int more  # what was added to its uses

cdef enum Demand:
    NEITHER
    WANTED
    FORBIDDEN


@cython.final
cdef class Widening:
    """The literals of a place are 2n apart, as in the solvers."""

    cdef RuleList rules
    cdef Catalogue catalogue
    cdef Gaps gaps
    cdef int n, symbol, rank
    cdef const uint8_t* is_fixed  # by place: its subset is known, so that it has no choices
    cdef Vec[uint8_t] demand  # by target
    cdef Vec[int32_t] picked  # by wanted target: its rule
    cdef Vec[int32_t] relevant  # the rules into wanted and forbidden targets
    cdef Vec[int32_t] uses  # by literal: the picked rules that need it, or 1 if it blocks
    cdef Vec[Prices] prices  # by place
    cdef Vec[Change] changes  # of the move under way
    cdef int64_t n_visits  # of rules, for the count of work

    def __init__(self, Catalogue catalogue not None, Gaps gaps not None):
        self.rules, self.catalogue, self.gaps, self.n = gaps.rules, catalogue, gaps, gaps.n

    cdef double improve(
        self, int symbol, Interval goal, uint8_t* plan, const uint8_t* is_fixed
    ) except -1 nogil:
        """Make a plan from true literals, in place. Gives the effort that it promises."""
        cdef int64_t i, n_moves
        self.symbol, self.rank, self.is_fixed = symbol, self.rules.symbols[symbol].rank, is_fixed
        self.begin(goal, plan)
        cdef double effort = self.effort(), changed
        cdef double least = 0
        for i in range(self.rank):
            least += not is_fixed[i]
        n_moves = min(MOVES_PER_RULE * self.relevant.size(), MOST_MOVES)
        for i in range(n_moves, 0, -1):
            if effort == least:
                break
            changed = self.try_move(
                effort * (1 + fraction(&self.gaps.random) * FIRST_HEAT * i / (100 * n_moves))
            )
            effort = changed or effort
            self.n_visits += 12
        for i in range(self.uses.size()):
            plan[i] = self.uses[i] > 0
        spend(HOP * self.n_visits + MERGE * self.uses.size())
        self.n_visits = 0
        return effort

    cdef int begin(self, Interval goal, const uint8_t* is_true) except -1 nogil:
        cdef int64_t i, j, place, owner, target
        cdef const State* rule
        self.demand.assign(self.n, NEITHER)
        self.picked.assign(self.n, NONE)
        self.uses.assign(2 * self.n * self.rank, 0)
        self.prices.assign(self.rank, self.catalogue.of_nothing)
        self.relevant.clear()
        for place in range(self.rank):
            for i in range(2 * self.n * place, 2 * self.n * (place + self.is_fixed[place])):
                self.uses[i] = is_true[i]
        for i in range(goal.count):
            target = goal.literals[i] >> 1
            self.demand[target] = FORBIDDEN if goal.literals[i] & 1 else WANTED
            owner = self.owner(self.rank, target)
            for j in range(self.rules.having.start[owner], self.rules.having.start[owner + 1]):
                self.relevant.push(self.rules.having.items[j].key)
        for i in range(self.relevant.size()):
            rule = self.rules.rule(self.symbol, self.relevant[i])
            place = 0
            if self.demand[rule[self.rank]] == FORBIDDEN and not self.n_blockers(rule):
                while not is_true[self.having(place, rule) + 1]:
                    place += 1
                self.change(place, self.having(place, rule) + 1, 1)
            elif self.demand[rule[self.rank]] == WANTED and self.picked[rule[self.rank]] == NONE:
                while place < self.rank and is_true[self.having(place, rule)]:
                    place += 1
                if place == self.rank:
                    self.picked[rule[self.rank]] = self.relevant[i]
                    self.use(rule, 1)
        return 0

    cdef inline int64_t owner(self, int place, State state) noexcept nogil:
        return self.rules.symbols[self.symbol].first_owner + place * self.n + state

    cdef inline Literal having(self, int place, const State* rule) noexcept nogil:
        """The literal which says that an argument has the rule's child."""
        return 2 * (place * self.n + rule[place])

    cdef inline int n_blockers(self, const State* rule) noexcept nogil:
        cdef int place, count = 0
        for place in range(self.rank):
            count += self.uses[self.having(place, rule) + 1]
        self.n_visits += 1
        return count

    cdef inline double effort(self) noexcept nogil:
        cdef double total = 0
        cdef int place
        for place in range(self.rank):
            if not self.is_fixed[place]:
                total += self.catalogue.effort(self.prices.at(place))
        return total

    cdef inline void count(self, int place, Literal literal, int more) noexcept nogil:
        self.uses[literal] += more
        if self.uses[literal] == (more > 0):
            add_prices(
                self.prices.at(place), self.catalogue.of_literal.at(literal - 2 * self.n * place),
                more,
            )

    cdef inline int change(self, int place, Literal literal, int more) except -1 nogil:
        self.count(place, literal, more)
        self.changes.push(Change(place, literal, more))
        return 0

    cdef inline int use(self, const State* rule, int more) except -1 nogil:
        cdef int place
        for place in range(self.rank):
            if not self.is_fixed[place]:
                self.change(place, self.having(place, rule), more)
        return 0

    cdef double try_move(self, double most_effort) except -1 nogil:
        """Pick a random rule, or block it otherwise. Gives the new effort, or 0 if it is undone."""
        cdef int32_t number = self.relevant[below(&self.gaps.random, self.relevant.size())]
        cdef const State* rule = self.rules.rule(self.symbol, number)
        cdef State target = rule[self.rank]
        cdef bint is_valid = True
        cdef double effort
        cdef Change change
        cdef int place
        for place in range(self.rank):
            if self.is_fixed[place] and self.uses[self.having(place, rule) + 1]:
                return 0
        if self.picked[target] == number:
            return 0
        self.changes.clear()
        if self.demand[target] == WANTED:
            self.use(self.rules.rule(self.symbol, self.picked[target]), -1)
            self.use(rule, 1)
        for place in range(self.rank):
            if is_valid and self.uses[self.having(place, rule) + 1]:
                is_valid = self.unblock(place, rule[place])
                if self.demand[target] == FORBIDDEN:
                    break
        if is_valid:
            effort = self.effort()
            if effort <= most_effort and not self.closes_a_gap():
                if self.demand[target] == WANTED:
                    self.picked[target] = number
                return effort
        while self.changes.size():
            change = self.changes.pop()
            self.count(change.place, change.literal, -change.more)
        return 0

    cdef bint unblock(self, int place, State state) except -1 nogil:
        """Allow a state at a place, and block its forbidden rules elsewhere, if that can be."""
        cdef int64_t i, owner = self.owner(place, state)
        cdef int other, step
        cdef const State* rule
        self.change(place, 2 * (place * self.n + state) + 1, -1)
        for i in range(self.rules.having.start[owner], self.rules.having.start[owner + 1]):
            rule = self.rules.rule(self.symbol, self.rules.having.items[i].key)
            if self.demand[rule[self.rank]] != FORBIDDEN or self.n_blockers(rule):
                continue
            for step in range(1, self.rank):
                other = place + step - (self.rank if place + step >= self.rank else 0)
                if not self.uses[self.having(other, rule)]:
                    self.block(other, rule[other])
                    break
            else:
                return False
        return True

    cdef int block(self, int place, State state) except -1 nogil:
        """Rule out a state at a place, and allow again those that this makes needless."""
        cdef int64_t i, owner = self.owner(place, state)
        cdef const State* rule
        cdef int other
        self.change(place, 2 * (place * self.n + state) + 1, 1)
        for i in range(self.rules.having.start[owner], self.rules.having.start[owner + 1]):
            rule = self.rules.rule(self.symbol, self.rules.having.items[i].key)
            for other in range(self.rank if self.demand[rule[self.rank]] == FORBIDDEN else 0):
                if other != place and not self.is_fixed[other]:
                    if self.uses[self.having(other, rule) + 1] and self.is_needless(other, rule):
                        self.change(other, self.having(other, rule) + 1, -1)
        return 0

    cdef bint is_needless(self, int place, const State* blocked) noexcept nogil:
        cdef int64_t i, owner = self.owner(place, blocked[place])
        cdef const State* rule
        for i in range(self.rules.having.start[owner], self.rules.having.start[owner + 1]):
            rule = self.rules.rule(self.symbol, self.rules.having.items[i].key)
            if self.demand[rule[self.rank]] == FORBIDDEN and self.n_blockers(rule) == 1:
                return False
        return True

    cdef bint closes_a_gap(self) noexcept nogil:
        """Whether the move has put an argument's interval within a known gap."""
        cdef int64_t i, first
        cdef Change change
        for i in range(self.changes.size()):
            change = self.changes[i]
            if change.more > 0 and self.uses[change.literal]:
                first = 2 * self.n * change.place
                self.n_visits += 8
                if self.gaps.closes_a_gap(change.literal - first, self.uses.at(first)):
                    return True
        return False
