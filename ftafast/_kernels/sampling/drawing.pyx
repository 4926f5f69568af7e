"""Draws the paper's random automata, at the cost of their transitions. Seeds depend on this file.

A transition is present with probability d exactly when a Poisson process of rate -ln(1 - d) puts a
point on it. So each state draws a Poisson number of points, and each point a symbol and children.

A trim automaton needs (a) a point for each state, and (b) each non-final state as some child.
Rejection alone would take exponentially many tries for either. (a) is imposed state by state. For
(b), let the children be drawn one by one: K in all, the T-th being the first after which every
non-final state has occurred. (b) says T ≤ K. Weighting outcomes by tilt^(T - K) keeps all the
distributions simple, and accepting with probability tilt^(K - T) undoes it exactly. The tilt makes
T and K equal on average. Only cycles are left for the full trim test to reject.
"""

# A transition of an automaton of up to 64 states.
cdef struct Dependency:
    uint64_t children  # a mask
    uint64_t target  # a mask

cdef enum:
    # When to give up on a trim automaton. Raising these changes no seed.
    LEAST_TRIES = 300
    MOST_NUMBERS = 100_000_000

cdef double LEAST_TILT = 1e-150
cdef double HOPELESS_RATE = 1e9


cdef double non_final_ratio(const double* parameters, double count) noexcept nogil:
    """The binomial's ratio, times the mean of tilt^(the wait for one of `count` states)."""
    cdef double n = parameters[0], final_density = parameters[1], tilt = parameters[2]
    return (n - count + 1) * (1 - final_density) * tilt / (final_density * (n - (n - count) * tilt))


cdef bint all_useful(Vec[Dependency]& dependencies, uint64_t final, int n) noexcept nogil:
    """The trim test for up to 64 states."""
    cdef uint64_t reached = 0, useful = final, before = 1, everything = low_bits(n)
    cdef int64_t i
    while reached != before and reached != everything:
        before = reached
        for i in range(dependencies.size()):
            reached |= dependencies[i].target * (dependencies[i].children & ~reached == 0)
            if reached == everything:
                break
    before = 0
    while useful != before and useful != everything and reached == everything:
        before = useful
        for i in range(dependencies.size()):
            useful |= dependencies[i].children * (dependencies[i].target & useful != 0)
            if useful == everything:
                break
    return reached & useful == everything


@cython.final
cdef class Sampler:
    """Draws automata. `rates` has each symbol's points for a target, or None for density 1."""

    cdef int32_t n  # states
    cdef readonly Rules rules  # the last draw
    cdef Vec[double] rates  # by symbol: expected points for each target
    cdef Vec[int32_t] full  # the symbols of density 1
    cdef double final_density  # the chance that a state is final
    cdef bint needs_children  # whether draws impose (b)
    cdef bint needs_targets  # and (a)
    cdef double tilt  # in (0, 1]; 1 is none
    cdef Vec[double] cumulative_rates  # the tilted `rates`, summed up
    cdef Distribution incoming  # the points of one state
    cdef Distribution non_final  # the number of non-final states, under the tilt
    cdef Vec[int32_t] order  # the states, the non-final ones first
    cdef Vec[Dependency] dependencies  # room for the trim test
    cdef Random random  # seeded anew for each draw

    def __init__(self, int32_t n, ranks, rates, double final_density, bint trim):
        self.n = n
        self.rules = Rules(n, ranks, array("i"))
        self.final_density = final_density
        self.needs_children = self.needs_targets = trim
        self.incoming = Distribution()
        self.non_final = Distribution()
        for symbol, rate in enumerate(rates):
            self.rates.push(rate or 0.0)
            if rate is None:
                self.full.push(symbol)
                self.needs_targets = False
                self.needs_children = self.needs_children and ranks[symbol] == 0
        with nogil:
            self.choose_tilt()

    def draw(self, uint64_t seed, bint trim):
        """Put an automaton in `rules`. False if no trim one turned up."""
        cdef bint found = True
        with nogil:
            if trim:
                found = self.draw_trim(seed)
            else:
                self.random = seeded(seed)
                self.propose()
        return found

    cdef int choose_tilt(self) except -1 nogil:
        cdef double middle, low = 0.5, high = 1
        cdef int _
        if self.set_tilt(1) >= 0 or not self.needs_children:
            return 0
        while low > LEAST_TILT and self.set_tilt(low) < 0:
            high, low = low, low * low
        for _ in range(14 if self.n <= 64 else 24):
            middle = sqrt(low) * sqrt(high)
            if self.set_tilt(middle) < 0:
                high = middle
            else:
                low = middle
        self.set_tilt(high)
        return 0

    cdef double set_tilt(self, double tilt) except? -1 nogil:
        """Tabulate the tilted distributions, and return the mean of K - T."""
        cdef double rate, total = 0, children = 0, wait = 0, mean_wait = 0
        cdef double[3] parameters = [self.n, self.final_density, tilt]
        cdef int64_t i, count
        cdef int _
        self.tilt = tilt
        self.cumulative_rates.clear()
        for i in range(self.rates.size()):
            rate = self.rates[i]
            for _ in range(self.rules.ranks[i]):
                rate /= tilt
            total += rate
            children += rate * self.rules.ranks[i]
            self.cumulative_rates.push(total)
        if tilt < 1 and total > HOPELESS_RATE:
            return total
        self.incoming.poisson(total, self.needs_targets)
        if not self.needs_children:
            return 0
        self.non_final.tabulate(non_final_ratio, parameters, 0, self.n - 1)
        for count in range(1, self.non_final.first + self.non_final.cumulative.size()):
            wait += self.n / (self.n - (self.n - count) * tilt)
            if count >= self.non_final.first:
                mean_wait += wait * self.non_final.probability(count - self.non_final.first)
            pace(count)
        return self.n * self.incoming.mean() * (children / total if total else 0) - mean_wait

    cdef bint propose(self) except -1 nogil:
        """Draw into `rules`. False if the draw is rejected already."""
        cdef int64_t n_children = self.draw_targets()
        cdef int32_t state, other, n_non_final = 0
        self.rules.final.clear()
        self.order.resize(self.n)
        for state in range(self.n):
            self.order[state] = state
        if self.needs_children:
            n_non_final = self.non_final.first + weighted_index(
                self.non_final.cumulative, fraction(&self.random)
            )
            for state in range(n_non_final):
                other = state + below(&self.random, self.n - state)
                self.order[state], self.order[other] = self.order[other], self.order[state]
                pace(state)
            self.rules.final.extend(self.order.at(n_non_final), self.n - n_non_final)
        else:
            for state in range(self.n):
                if fraction(&self.random) < self.final_density:
                    self.rules.final.push(state)
                pace(state)
        if not self.draw_children(n_children, n_non_final):
            return False
        self.add_full_symbols()
        return True

    cdef int64_t draw_targets(self) except -1 nogil:
        """Give each state its points, and each point its symbol. Returns K."""
        cdef int64_t _, count, at = 0, n_children = 0
        cdef int32_t target, symbol, rank
        self.rules.numbers.clear()
        for target in range(self.n):
            count = self.incoming.first + weighted_index(
                self.incoming.cumulative, fraction(&self.random)
            )
            for _ in range(count):
                symbol = weighted_index(self.cumulative_rates, fraction(&self.random))
                rank = self.rules.ranks[symbol]
                self.rules.numbers.resize(at + rank + 2)
                self.rules.numbers[at] = symbol
                self.rules.numbers[at + rank + 1] = target
                at += rank + 2
                n_children += rank
                pace(at - n_children >> 1)
        return n_children

    cdef bint draw_children(self, int64_t n_children, int32_t n_non_final) except -1 nogil:
        """order[:missing] are the non-final states that have not occurred yet."""
        cdef int64_t at = 0, end, spare = n_children
        cdef int32_t child, missing = n_non_final
        cdef double chance = 1, factor = self.tilt
        while at < self.rules.numbers.size():
            end = at + 1 + self.rules.ranks[self.rules.numbers[at]]
            for at in range(at + 1, end):
                if missing == 0:
                    child = below(&self.random, self.n)
                elif fraction(&self.random) * self.n < (self.n - missing) * self.tilt:
                    child = self.order[missing + below(&self.random, self.n - missing)]
                    spare -= 1
                else:
                    missing -= 1
                    child = self.order[missing]
                    spare -= 1
                self.rules.numbers[at] = child
                pace(at)
            at = end + 1
        if missing or self.tilt == 1:
            return missing == 0
        while spare:
            chance *= factor if spare & 1 else 1
            factor *= factor
            spare >>= 1
        return fraction(&self.random) < chance

    cdef int add_full_symbols(self) except -1 nogil:
        cdef Vec[int32_t] rule
        cdef int64_t i
        cdef int32_t digit, rank
        for i in range(self.full.size()):
            rank = self.rules.ranks[self.full[i]]
            rule.assign(rank + 2, 0)
            rule[0] = self.full[i]
            digit = 1
            while digit:
                self.rules.numbers.extend(rule.data(), rule.size())
                spend(HOP + rank)
                digit = rank + 1
                while digit and rule[digit] == self.n - 1:
                    rule[digit] = 0
                    digit -= 1
                rule[digit] += 1
        return 0

    cdef bint is_trim(self) except -1 nogil:
        cdef int64_t i, end, at = 0
        cdef uint64_t children, final = 0
        if self.n > 64:
            return is_large_trim(self.rules)
        self.dependencies.clear()
        while at < self.rules.numbers.size():
            end = at + 1 + self.rules.ranks[self.rules.numbers[at]]
            children = 0
            for i in range(at + 1, end):
                children |= bit(self.rules.numbers[i])
            self.dependencies.push(Dependency(children, bit(self.rules.numbers[end])))
            pace(self.dependencies.size())
            at = end + 1
        for i in range(self.rules.final.size()):
            final |= bit(self.rules.final[i])
        return all_useful(self.dependencies, final, self.n)

    cdef bint draw_trim(self, uint64_t seed) except -1 nogil:
        cdef int64_t tries = 0, numbers = 0
        self.random = seeded(seed)
        # The tilt accepts about one draw in √n.
        while tries < LEAST_TRIES + 6 * sqrt(self.n) or numbers < MOST_NUMBERS:
            if self.propose():
                if self.is_trim():
                    return True
                numbers += 8 * self.rules.numbers.size() if self.n > 64 else 0
            tries += 1
            numbers += 16 + self.rules.numbers.size()
            report("draws", tries)
            spend(SETUP + HOP * self.rules.numbers.size())
        return False


cdef bint is_large_trim(Rules rules) except -1 with gil:
    return count_useless(rules.to_diagram())[0] == 0
