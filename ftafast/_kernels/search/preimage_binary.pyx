"""Is a set X the image of two known subsets, under a binary symbol? A branching search.

Transitions into states outside X forbid their pair of children. The search picks the uncovered
state of X with the fewest usable transitions and branches on them. For each argument it keeps an
Interval, from the states that are required to those still allowed, and the hulls round both ends.
Once X is covered, the bit set of the known subsets decides. Exponential at worst: callers cap it.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from ftafast._kernels.base cimport LOOKUP, STREAM, bit, leading_zeros, low_bits, lowest_bit, spend

cdef enum:
    MASKS_PER_STEP = 16  # of the known subsets: scanning this many costs what a branch does
    MANY_BRANCHES = 8  # fields with at least this many usable transitions count as equally good


cdef inline int row_of_state(int third, int state) noexcept nogil:
    return (state // third << third) + (1 << state % third)


cdef inline int row_of_part(int third, uint32_t subset, int part) noexcept nogil:
    return (part << third) + (subset >> part * third & ((1 << third) - 1))


cdef inline uint64_t touching(const uint64_t* table, int third, uint32_t subset) noexcept nogil:
    return (
        table[row_of_part(third, subset, 0)] | table[row_of_part(third, subset, 1)]
        | table[row_of_part(third, subset, 2)]
    )


@cython.final
cdef class BinarySearch:
    def __cinit__(self, Known known not None):
        self.known = known

    cdef int build(self, int n, const uint8_t* transitions, int64_t count) except -1 nogil:
        """Index a symbol, given the children and target of each transition."""
        cdef int i, limb, part, third = (n + 2) // 3, rows = 3 << third
        cdef uint32_t* conflicts
        cdef Transition each
        self.n, self.third = n, third
        self.lay_out(<const Transition*>transitions, count)
        self.by_left.assign(rows * self.fields.size(), 0)
        self.by_right.assign(rows * self.fields.size(), 0)
        self.by_target.assign(rows * self.fields.size(), 0)
        for limb in range(self.fields.size()):
            for i in range(64 - leading_zeros(self.fields[limb].lasts)):
                each = self.fields[limb].transitions[i]
                self.by_left[limb * rows + row_of_state(third, each.left)] |= bit(i)
                self.by_right[limb * rows + row_of_state(third, each.right)] |= bit(i)
                self.by_target[limb * rows + row_of_state(third, each.target)] |= bit(i)
        for part in range(3 * self.fields.size()):
            fill_unions(self.by_left.at(part << third), third, 1)
            fill_unions(self.by_right.at(part << third), third, 1)
            fill_unions(self.by_target.at(part << third), third, 1)
        self.conflicts.assign(rows * 2 * n, 0)
        for i in range(count):
            each = (<const Transition*>transitions)[i]
            conflicts = self.conflicts.at(row_of_state(third, each.target) * 2 * n)
            conflicts[each.left] |= bit(each.right)
            conflicts[n + each.right] |= bit(each.left)
        for part in range(3):
            fill_unions(self.conflicts.at((part << third) * 2 * n), third, 2 * n)
        return spend(LOOKUP * count + STREAM * rows * (n + self.fields.size()))

    cdef int lay_out(self, const Transition* transitions, int64_t count) except -1 nogil:
        """Give each target a field that lies within one mask, or else a matrix."""
        cdef int[32] size, at
        cdef int i, target, end = 0
        cdef Fields* fields = NULL
        memset(size, 0, sizeof(size))
        for i in range(count):
            size[transitions[i].target] += 1
        self.crowded = 0
        self.fields.clear()
        for target in range(self.n):
            if size[target] > 64:
                self.crowded |= bit(target)
                memset(self.crowds[target], 0, sizeof(self.crowds[target]))
            elif size[target]:
                if end + size[target] > 64 * self.fields.size():
                    end = 64 * self.fields.size()
                    self.fields.resize(end // 64 + 1)
                    fields = self.fields.at(end // 64)
                    fields.firsts = fields.lasts = 0
                at[target] = end
                self.field_of[target] = low_bits(size[target]) << (end & 63)
                fields.firsts |= bit(end)
                end += size[target]
                fields.lasts |= bit(end - 1)
        for i in range(count):
            target = transitions[i].target
            if self.crowded & bit(target):
                self.crowds[target][transitions[i].left] |= bit(transitions[i].right)
            else:
                self.fields[at[target] >> 6].transitions[at[target] & 63] = transitions[i]
                at[target] += 1
        return 0

    cdef int is_image(self, uint32_t subset, int64_t most_steps) noexcept nogil:
        """An Answer, for a set of states that all have transitions into them."""
        cdef uint32_t outside = self.known.all_states & ~subset
        cdef Interval anything = Interval(0, round_down(self.known, self.known.all_states))
        cdef int i
        for i in range(3):
            self.forbidden[i] = self.conflicts.at(row_of_part(self.third, outside, i) * 2 * self.n)
        for i in range(self.fields.size()):
            self.fields[i].blamed = 0
            self.fields[i].wanted = self.fields[i].lasts & touching(
                self.by_target.at(i * (3 << self.third)), self.third, subset
            )
        self.wanted_crowded = subset & self.crowded
        self.attempt = Attempt(0, False, most_steps)
        if cover(self, anything, anything):
            return YES
        return UNDECIDED if self.attempt.steps_left < 0 else NO


cdef inline uint64_t nonempty_fields(uint64_t bits, uint64_t lasts) noexcept nogil:
    """The last bit of each field that is not zero."""
    return (((bits & ~lasts) + ~lasts) | bits) & lasts


cdef inline uint64_t without_lowest(uint64_t bits, const Fields* fields) noexcept nogil:
    """Each field less its lowest bit."""
    return bits & ((bits | fields.lasts) - fields.firsts)


cdef inline uint32_t conflicting(BinarySearch search, int offset, uint32_t states) noexcept nogil:
    """The states that these rule out on the other side. `offset` is n for the right side."""
    cdef uint32_t ruled_out = 0
    cdef int state
    while states:
        state = offset + lowest_bit(states)
        states &= states - 1
        ruled_out |= (
            search.forbidden[0][state] | search.forbidden[1][state] | search.forbidden[2][state]
        )
    return ruled_out


cdef inline bint require(
    BinarySearch search, Interval* own, Interval* other, int offset, int state
) noexcept nogil:
    """Put a state into one argument. False if that leaves either without a subset."""
    if own.least & bit(state):
        return True
    cdef uint32_t required = round_up(search.known, own.least | bit(state))
    cdef uint32_t ruled_out = conflicting(search, offset, required & ~own.least)
    if required & ~own.most or other.least & ruled_out:
        return False
    own.least = required
    other.most = round_down(search.known, other.most & ~ruled_out)
    return not other.least & ~other.most


cdef inline bint try_children(
    BinarySearch search, Interval* left, Interval* right, int left_child, int right_child
) noexcept nogil:
    """One branch. If it fails with one child required already, the other is ruled out."""
    cdef Interval new_left = left[0], new_right = right[0]
    if (
        require(search, &new_left, &new_right, 0, left_child)
        and require(search, &new_right, &new_left, search.n, right_child)
        and cover(search, new_left, new_right)
    ):
        return True
    if left.least & bit(left_child):
        right.most &= ~bit(right_child)
    elif right.least & bit(right_child):
        left.most &= ~bit(left_child)
    return False


cdef bint cover(BinarySearch search, Interval left, Interval right) noexcept nogil:
    """Is there a solution within these bounds? Each level requires a state, so it is shallow."""
    cdef int limb, choices, third = search.third, rows = 3 << third, fewest = MANY_BRANCHES
    cdef uint64_t uncovered, usable, rest, hardest, chosen = 0, branches = 0
    cdef const uint64_t* by_left
    cdef const uint64_t* by_right
    cdef Fields* fields
    cdef Fields* home = NULL  # of the chosen field
    cdef Transition each
    search.attempt.steps_left -= 1
    if search.attempt.steps_left < 0:
        return False
    for limb in range(search.fields.size()):
        fields = search.fields.at(limb)
        by_left, by_right = search.by_left.at(limb * rows), search.by_right.at(limb * rows)
        uncovered = fields.wanted & ~nonempty_fields(
            touching(by_left, third, left.least) & touching(by_right, third, right.least),
            fields.lasts,
        )
        if uncovered == 0:
            continue
        rest = usable = touching(by_left, third, left.most) & touching(by_right, third, right.most)
        choices = 0
        hardest = uncovered & ~nonempty_fields(rest, fields.lasts)
        while hardest == 0 and choices < fewest:
            rest = without_lowest(rest, fields)
            hardest = uncovered & ~nonempty_fields(rest, fields.lasts)
            choices += 1
        if choices < fewest or home == NULL:
            # A state that is already blamed keeps the reason for a failure small.
            hardest = hardest & fields.blamed or hardest or uncovered
            fewest, chosen, home, branches = choices, hardest & -hardest, fields, usable
    if home == NULL:
        return cover_crowded(search, left, right)
    home.blamed |= chosen
    each = home.transitions[lowest_bit(chosen)]
    search.attempt.reason |= bit(each.target)
    branches &= search.field_of[each.target]
    while branches:
        each = home.transitions[lowest_bit(branches)]
        branches &= branches - 1
        if try_children(search, &left, &right, each.left, each.right):
            return True
    return False


cdef inline uint32_t partners_of(const uint32_t* crowd, uint32_t lefts) noexcept nogil:
    cdef uint32_t rights = 0
    while lefts:
        rights |= crowd[lowest_bit(lefts)]
        lefts &= lefts - 1
    return rights


cdef bint cover_crowded(BinarySearch search, Interval left, Interval right) noexcept nogil:
    """Crowded states come last, since by then they are mostly covered by chance."""
    cdef uint32_t lefts = left.most, rights, targets = search.wanted_crowded
    while targets and partners_of(search.crowds[lowest_bit(targets)], left.least) & right.least:
        targets &= targets - 1
    if targets == 0:
        if settle(search, left, right):
            return True
        search.attempt.may_change = True
        return False
    search.attempt.reason |= targets & -targets
    while lefts:
        rights = search.crowds[lowest_bit(targets)][lowest_bit(lefts)] & right.most
        while rights:
            search.attempt.steps_left -= 1
            if try_children(search, &left, &right, lowest_bit(lefts), lowest_bit(rights)):
                return True
            rights &= rights - 1
        lefts &= lefts - 1
    return False


cdef bint has_known(BinarySearch search, Interval bounds) noexcept nogil:
    cdef uint64_t pattern = pattern_of(bounds)
    cdef uint32_t free = (bounds.most & ~bounds.least) >> 6, added = 0
    cdef int64_t scanned = MASKS_PER_STEP // 2
    cdef bint found = True
    while found and not search.known.bits[bounds.least >> 6 | added] & pattern:
        added = (added - free) & free
        scanned += 1
        found = added != 0
    search.attempt.steps_left -= scanned // MASKS_PER_STEP
    return found


cdef bint settle(BinarySearch search, Interval left, Interval right) noexcept nogil:
    """X is covered. Are there known subsets within the bounds that do not conflict?"""
    if is_known(search.known, left.least):
        return is_known(search.known, right.least) or has_known(search, right)
    if is_known(search.known, right.least):
        return has_known(search, left)
    if not has_known(search, right):
        return False
    cdef uint64_t lefts, pattern = pattern_of(left)
    cdef uint32_t subset, allowed, free = (left.most & ~left.least) >> 6, added = 0
    cdef Interval rounded = right
    cdef uint32_t failed = 0  # nothing within it is known
    cdef int64_t scanned = 0
    while search.attempt.steps_left >= 0:
        lefts = search.known.bits[left.least >> 6 | added] & pattern
        while lefts:
            subset = (left.least >> 6 | added) << 6 | lowest_bit(lefts)
            lefts &= lefts - 1
            allowed = right.most & ~conflicting(search, 0, subset & ~left.least)
            search.attempt.steps_left -= 1
            if allowed & ~failed:
                rounded.most = round_down(search.known, allowed)
                if not right.least & ~rounded.most:
                    if has_known(search, rounded):
                        return True
                    failed = allowed
        added = (added - free) & free
        scanned += 1
        search.attempt.steps_left -= scanned % MASKS_PER_STEP == 0
        if added == 0:
            break
    return False
