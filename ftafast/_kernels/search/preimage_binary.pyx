"""Which unseen subsets X are σ̄(S, T) for known S and T? A search for each X, not each pair.

Transitions into states outside X forbid their pair of children. The search picks the uncovered
state of X with the fewest usable transitions and branches on them. For S and for T it keeps the
states that are required and those still allowed, and `Hulls` round both to what known subsets
permit. Once X is covered, the bit set of the known subsets decides.

A failed search has only tried to cover some states P of X. It then refutes every subset between P
and X, so going from large X to small leaves few to search. Exponential at worst: callers cap it.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport (
    RELAXED, atomic_add, atomic_load, bit, leading_zeros, low_bits, lowest_bit, spend,
)
from ftafast._kernels.images cimport MaskAutomaton, row_of

ctypedef fused Mask:
    uint32_t
    uint64_t

cdef enum:
    WORK_PER_STEP = 64
    MASKS_PER_STEP = 16
    MASKS_PER_CLAIM = 1 << (LEAST_STATES - 6)


cdef void fill_unions(Mask* table, int third, int width) noexcept nogil:
    """Three tables, a row of `width` for each value of a third of a subset's bits.

    The rows of single bits are given; the others become their unions.
    """
    cdef int _, value, i
    for _ in range(3):
        for value in range(3, 1 << third):
            for i in range(width):
                table[value * width + i] = (
                    table[(value & (value - 1)) * width + i] | table[(value & -value) * width + i]
                )
        table += width << third


cdef inline int row_of_state(SymbolIndex symbol, int state) noexcept nogil:
    return (state // symbol.third << symbol.third) + (1 << state % symbol.third)


cdef inline int row_of_part(int third, uint32_t subset, int part) noexcept nogil:
    return (part << third) + (subset >> part * third & ((1 << third) - 1))


cdef inline uint64_t touching(const uint64_t* table, int third, uint32_t subset) noexcept nogil:
    return (
        table[row_of_part(third, subset, 0)] | table[row_of_part(third, subset, 1)]
        | table[row_of_part(third, subset, 2)]
    )


@cython.final
cdef class SymbolIndex:
    """A binary symbol's transitions as bits, those of one target in one *field* of a mask."""

    cdef bint build(self, MaskAutomaton automaton, int64_t side) except -1 nogil:
        """False if the transitions are too many."""
        cdef int i, limb, n = automaton.n, rows
        cdef uint32_t* conflicts
        cdef Transition transition
        if not self.lay_out(automaton, side):
            return False
        self.n = n
        self.third = (n + 2) // 3
        rows = 3 << self.third
        self.by_left.assign(rows * self.n_masks, 0)
        self.by_right.assign(rows * self.n_masks, 0)
        self.by_target.assign(rows * self.n_masks, 0)
        self.conflicts.assign(rows * 2 * n, 0)
        for limb in range(self.n_masks):
            for i in range(64 - leading_zeros(self.lasts[limb] | 1)):
                transition = self.transitions[64 * limb + i]
                self.by_left[limb * rows + row_of_state(self, transition.left)] |= bit(i)
                self.by_right[limb * rows + row_of_state(self, transition.right)] |= bit(i)
                self.by_target[limb * rows + row_of_state(self, transition.target)] |= bit(i)
                conflicts = self.conflicts.at(row_of_state(self, transition.target) * 2 * n)
                conflicts[transition.left] |= bit(transition.right)
                conflicts[n + transition.right] |= bit(transition.left)
            fill_unions(self.by_left.at(limb * rows), self.third, 1)
            fill_unions(self.by_right.at(limb * rows), self.third, 1)
            fill_unions(self.by_target.at(limb * rows), self.third, 1)
        fill_unions(self.conflicts.data(), self.third, 2 * n)
        return True

    cdef bint lay_out(self, MaskAutomaton automaton, int64_t side) noexcept nogil:
        cdef int[32] size, at
        cdef int left, right, target, end = 0
        cdef uint64_t bits
        for target in range(automaton.n):
            size[target] = 0
        for left in range(automaton.n):
            for right in range(automaton.n):
                bits = row_of(automaton, side, left)[right]
                while bits:
                    size[lowest_bit(bits)] += 1
                    bits &= bits - 1
        self.targets = self.n_masks = 0
        for target in range(automaton.n):
            if size[target] == 0:
                continue
            if end + size[target] > 64 * self.n_masks:
                if size[target] > 64 or self.n_masks == MOST_MASKS:
                    return False
                end = 64 * self.n_masks
                self.firsts[self.n_masks] = self.lasts[self.n_masks] = 0
                self.n_masks += 1
            at[target] = end
            self.targets |= bit(target)
            self.fields[target] = low_bits(size[target]) << (end & 63)
            self.firsts[self.n_masks - 1] |= bit(end)
            end += size[target]
            self.lasts[self.n_masks - 1] |= bit(end - 1)
        for left in range(automaton.n):
            for right in range(automaton.n):
                bits = row_of(automaton, side, left)[right]
                while bits:
                    target = lowest_bit(bits)
                    bits &= bits - 1
                    self.transitions[at[target]] = Transition(left, right, target)
                    at[target] += 1
        return True


# One argument of the symbol, during a search.
cdef struct Bounds:
    uint32_t required
    uint32_t allowed


cdef inline uint64_t nonempty_fields(uint64_t bits, uint64_t lasts) noexcept nogil:
    """The last bit of each field that is not zero."""
    return (((bits & ~lasts) + ~lasts) | bits) & lasts


cdef inline uint64_t without_lowest(uint64_t bits, uint64_t firsts, uint64_t lasts) noexcept nogil:
    """Each field less its lowest bit."""
    return bits & ((bits | lasts) - firsts)


cdef inline uint32_t conflicting(Searcher searcher, int offset, uint32_t states) noexcept nogil:
    """The states that these rule out on the other side. `offset` is n for the right side."""
    cdef uint32_t forbidden = 0
    cdef int state
    while states:
        state = offset + lowest_bit(states)
        states &= states - 1
        forbidden |= (
            searcher.conflicts[0][state] | searcher.conflicts[1][state]
            | searcher.conflicts[2][state]
        )
    return forbidden


cdef inline bint require(
    Searcher searcher, Bounds* own, Bounds* other, int offset, uint32_t states
) noexcept nogil:
    cdef uint32_t required = searcher.up[own.required | states], added = required & ~own.required
    if required & ~own.allowed:
        return False
    own.required = required
    other.allowed = searcher.down[other.allowed & ~conflicting(searcher, offset, added)]
    return not other.required & ~other.allowed


cdef int solve(Searcher searcher, Bounds left, Bounds right) except -1 nogil:
    """Is there a solution within these bounds? Each level requires a state, so it is shallow."""
    cdef int limb, third = searcher.symbol.third, rows = 3 << third
    cdef int choices, target, fewest = 8, chosen_limb = 0
    cdef uint64_t lasts, firsts, uncovered, usable, rest, fields, chosen = 0, branches = 0
    cdef const uint64_t* by_left
    cdef const uint64_t* by_right
    cdef Transition transition
    cdef Bounds new_left, new_right
    searcher.steps += 1
    if searcher.steps - searcher.steps_spent > 1024:
        spend((searcher.steps - searcher.steps_spent) * WORK_PER_STEP)
        searcher.steps_spent = searcher.steps
    if searcher.steps > searcher.most_steps:
        return False
    for limb in range(searcher.symbol.n_masks):
        by_left = searcher.symbol.by_left.at(limb * rows)
        by_right = searcher.symbol.by_right.at(limb * rows)
        lasts = searcher.symbol.lasts[limb]
        firsts = searcher.symbol.firsts[limb]
        uncovered = searcher.wanted[limb] & ~nonempty_fields(
            touching(by_left, third, left.required) & touching(by_right, third, right.required),
            lasts,
        )
        if uncovered == 0:
            continue
        rest = usable = touching(by_left, third, left.allowed) & touching(
            by_right, third, right.allowed
        )
        choices = 0
        fields = uncovered & ~nonempty_fields(rest, lasts)
        while fields == 0 and choices < fewest:
            rest = without_lowest(rest, firsts, lasts)
            fields = uncovered & ~nonempty_fields(rest, lasts)
            choices += 1
        if choices < fewest or chosen == 0:
            # A state that is already blamed keeps the reason for a failure small.
            fields = fields & searcher.blamed[limb] or fields or uncovered
            fewest, chosen, chosen_limb, branches = choices, fields & -fields, limb, usable
    if chosen == 0:
        return settle(searcher, left, right)
    searcher.blamed[chosen_limb] |= chosen
    target = searcher.symbol.transitions[64 * chosen_limb + lowest_bit(chosen)].target
    searcher.reason |= bit(target)
    branches &= searcher.symbol.fields[target]
    while branches:
        transition = searcher.symbol.transitions[64 * chosen_limb + lowest_bit(branches)]
        branches &= branches - 1
        new_left, new_right = left, right
        if (
            require(searcher, &new_left, &new_right, 0, bit(transition.left))
            and require(searcher, &new_right, &new_left, searcher.symbol.n, bit(transition.right))
            and solve(searcher, new_left, new_right)
        ):
            return True
        # With one child required already, it is the other that cannot be.
        if left.required & bit(transition.left):
            right.allowed &= ~bit(transition.right)
        elif right.required & bit(transition.right):
            left.allowed &= ~bit(transition.left)
    return False


cdef inline bint is_known(Searcher searcher, uint32_t subset) noexcept nogil:
    return searcher.known[subset >> 6] & bit(subset) != 0


cdef bint has_known(Searcher searcher, Bounds bounds) noexcept nogil:
    cdef uint64_t low = between(bounds.required, bounds.allowed)
    cdef uint32_t free = (bounds.allowed & ~bounds.required) >> 6, added = 0
    cdef int64_t masks = 8
    while not searcher.known[bounds.required >> 6 | added] & low:
        added = (added - free) & free
        masks += 1
        if added == 0:
            searcher.steps += masks // MASKS_PER_STEP
            return False
    return True


cdef bint settle(Searcher searcher, Bounds left, Bounds right) noexcept nogil:
    """X is covered. Are there known subsets within the bounds that do not conflict?"""
    if is_known(searcher, left.required):
        return is_known(searcher, right.required) or has_known(searcher, right)
    if is_known(searcher, right.required):
        return has_known(searcher, left)
    if not has_known(searcher, right):
        return False
    cdef uint64_t lefts, low = between(left.required, left.allowed)
    cdef uint32_t subset, allowed, free = (left.allowed & ~left.required) >> 6, added = 0
    cdef uint32_t failed = 0  # nothing within it is known
    while True:
        lefts = searcher.known[left.required >> 6 | added] & low
        while lefts:
            subset = (left.required >> 6 | added) << 6 | lowest_bit(lefts)
            lefts &= lefts - 1
            allowed = right.allowed & ~conflicting(searcher, 0, subset & ~left.required)
            searcher.steps += 1
            if allowed & ~failed and not right.required & ~searcher.down[allowed]:
                if has_known(searcher, Bounds(right.required, searcher.down[allowed])):
                    return True
                failed = allowed
        added = (added - free) & free
        if added == 0:
            return False


cdef bint is_image(Searcher searcher, uint32_t subset) except -1 nogil:
    """If not, `searcher.reason` holds states of `subset` that cannot all be covered."""
    cdef int i, n = searcher.symbol.n, third = searcher.symbol.third
    cdef uint32_t outside = low_bits(n) & ~subset
    cdef Bounds anything = Bounds(0, searcher.down[low_bits(n)])
    for i in range(3):
        searcher.conflicts[i] = searcher.symbol.conflicts.at(row_of_part(third, outside, i) * 2 * n)
    for i in range(searcher.symbol.n_masks):
        searcher.blamed[i] = 0
        searcher.wanted[i] = searcher.symbol.lasts[i] & touching(
            searcher.symbol.by_target.at(i * (3 << third)), third, subset
        )
    searcher.reason = 0
    return solve(searcher, anything, anything)


@cython.final
cdef class Searcher:
    """One thread's share of a search."""

    def __cinit__(self):
        self.symbol = SymbolIndex.__new__(SymbolIndex)

    cdef bint sweep(
        self, Hulls hulls, const uint64_t* known, uint64_t* open_sets, int64_t* cursor,
        int64_t most_steps,
    ) except -1 nogil:
        """Add to `found` the open sets that are images. False if `most_steps` were too few.

        Threads claim masks of `open_sets` by counting `cursor` down.
        """
        cdef int64_t limb, first
        cdef uint64_t waiting
        cdef uint32_t subset
        self.up = hulls.up.data()
        self.down = hulls.down.data()
        self.known = known
        self.steps = self.steps_spent = 0
        self.most_steps = most_steps
        while True:
            first = atomic_add(cursor, -MASKS_PER_CLAIM, RELAXED)
            if first < 0:
                return True
            for limb in range(first + MASKS_PER_CLAIM - 1, first - 1, -1):
                if limb << 6 & ~self.symbol.targets:
                    continue
                waiting = atomic_load(open_sets + limb, RELAXED) & between(0, self.symbol.targets)
                while waiting:
                    subset = limb << 6 | (63 - leading_zeros(waiting))
                    waiting &= ~bit(subset)
                    if is_image(self, subset):
                        self.found.push(subset)
                    elif self.steps > most_steps:
                        return False
                    else:
                        close_between(open_sets, self.reason, subset)
                        waiting &= atomic_load(open_sets + limb, RELAXED)
