"""Merges the states that simulate each other, and drops the transitions that others make needless.

Downward, a transition goes if another has its symbol and target, and larger children. Upward, it
goes if another has its symbol and children, and a larger target. Each keeps the language (Almeida,
Holík and Mayr, TACAS 2016). They are applied one at a time, since some combinations do not.
"""


def pruned(Diagram diagram not None, Preorder simulation not None, bint is_upward):
    """Merge and prune by a simulation. States keep their numbers; merged ones are left useless."""
    cdef Pruner pruner = Pruner(simulation)
    cdef Vec[int32_t] first_of
    with nogil:
        first_equivalents(simulation, first_of)
    pruner.rules = listed(diagram)
    if rename(pruner.rules, first_of):
        diagram = rebuilt(pruner.rules, diagram)
        pruner.rules = listed(diagram)
    with nogil:
        if is_upward:
            pruner.drop_small_targets()
        else:
            pruner.drop_small_children()
            pruner.drop_small_final_states()
    return diagram if not pruner.has_dropped else rebuilt(pruner.rules, diagram)


def widened(Diagram diagram not None, Preorder upward not None, int32_t state):
    """Give `state` the transitions into the states above it as well. None if none is above.

    That keeps the language, and may let pruning drop more transitions than it adds.
    """
    cdef int64_t other, end, at = 0
    if not any([is_below(upward, state, other) for other in range(upward.n) if other != state]):
        return None
    cdef Rules rules = listed(diagram)
    cdef Vec[int32_t] added
    while at < rules.numbers.size():
        end = at + rules.ranks[rules.numbers[at]] + 1
        if is_below(upward, state, rules.numbers[end]):
            added.extend(rules.numbers.at(at), end - at)
            added.push(state)
        at = end + 1
        spend(STEP)
    rules.numbers.extend(added.data(), added.size())
    return rebuilt(rules, diagram)


cdef int first_equivalents(Preorder order, Vec[int32_t]& first_of) except -1 nogil:
    cdef int32_t state, limb, other
    cdef uint64_t bits
    for state in range(order.n):
        first_of.push(state)
        for limb in range(order.span[state].key, (state >> 6) + 1):
            bits = order.bits[state * order.width + limb]
            while bits and first_of[state] == state:
                other = 64 * limb + lowest_bit(bits)
                bits &= bits - 1
                if other < state and first_of[other] == other and is_below(order, other, state):
                    first_of[state] = other
        spend(STREAM * order.width)
    return 0


cdef bint rename(Rules rules, Vec[int32_t]& first_of) except -1:
    """Replace each state by the first of its block. True if that changed anything."""
    cdef int64_t i, end, at = 0
    if all([first_of[i] == i for i in range(first_of.size())]):
        return False
    for i in range(rules.final.size()):
        rules.final[i] = first_of[rules.final[i]]
    while at < rules.numbers.size():
        end = at + rules.ranks[rules.numbers[at]] + 2
        for i in range(at + 1, end):
            rules.numbers[i] = first_of[rules.numbers[i]]
            pace(i)
        at = end
    return True


@cython.final
cdef class Pruner:
    cdef Preorder order  # no two states of `rules` are equivalent in it
    cdef Rules rules  # in lexicographic order, each once
    cdef Lists by_target  # (offset of the transition, where its run of one first child ends)
    cdef Vec[int32_t] kept  # the numbers of the transitions that stay
    cdef bint has_dropped  # a transition or a final state

    def __cinit__(self, Preorder order):
        self.order = order
        self.by_target = Lists()

    cdef inline int64_t length_at(self, int64_t at) noexcept nogil:
        return self.rules.ranks[self.rules.numbers[at]] + 2

    cdef int keep_only_kept(self) except -1 nogil:
        self.has_dropped = self.kept.size() < self.rules.numbers.size()
        self.rules.numbers.swap(self.kept)
        return 0

    cdef int drop_small_targets(self) except -1 nogil:
        cdef const int32_t* numbers = self.rules.numbers.data()
        cdef int64_t length, end, own, other, first = 0
        while first < self.rules.numbers.size():
            length = self.length_at(first)
            end = first + length
            while end < self.rules.numbers.size() and numbers[end] == numbers[first] and (
                memcmp(numbers + first, numbers + end, (length - 1) * sizeof(int32_t)) == 0
            ):
                end += length
            own = first
            while own < end:
                other = first
                while other < end and (other == own or not is_below(
                    self.order, numbers[own + length - 1], numbers[other + length - 1]
                )):
                    other += length
                if other == end:
                    self.kept.extend(numbers + own, length)
                spend(HOP + STREAM * (other - first))
                own += length
            first = end
        return self.keep_only_kept()

    cdef int drop_small_children(self) except -1 nogil:
        cdef int64_t target, i, first, end, at = 0
        cdef const int32_t* numbers = self.rules.numbers.data()
        while at < self.rules.numbers.size():
            append(self.by_target, numbers[at + self.length_at(at) - 1], at, 0)
            at += self.length_at(at)
        self.by_target.group(self.order.n)
        cdef Pair* items = self.by_target.items.data()
        for target in range(self.order.n):
            first = end = self.by_target.start[target]
            while end < self.by_target.start[target + 1]:
                end += 1
                if end == self.by_target.start[target + 1] or (
                    numbers[items[end].key] != numbers[items[first].key]
                ):
                    self.mark_runs(items + first, end - first)
                    for i in range(end - first):
                        if not self.is_dominated(items + first, end - first, i):
                            at = items[first + i].key
                            self.kept.extend(numbers + at, self.length_at(at))
                    first = end
        return self.keep_only_kept()

    cdef void mark_runs(self, Pair* rivals, int64_t count) noexcept nogil:
        cdef const int32_t* first_child = self.rules.numbers.at(1)
        cdef int64_t i, end = count
        for i in range(count - 1, -1, -1):
            if i + 1 < count and first_child[rivals[i].key] != first_child[rivals[i + 1].key]:
                end = i + 1
            rivals[i].value = end

    cdef bint is_dominated(self, const Pair* rivals, int64_t count, int64_t own) except -1 nogil:
        """The rivals have one symbol and one target."""
        cdef const int32_t* children = self.rules.numbers.at(rivals[own].key + 1)
        cdef const int32_t* others
        cdef int64_t position, i = 0, steps = 0, rank = self.length_at(rivals[own].key) - 2
        while i < count:
            others, position = self.rules.numbers.at(rivals[i].key + 1), 0
            while position < rank and is_below(self.order, children[position], others[position]):
                position += 1
            if position == rank and i != own:
                break
            i = rivals[i].value if position == 0 else i + 1
            steps += 1
        spend(HOP + STEP * steps)
        return i < count

    cdef int drop_small_final_states(self) except -1 nogil:
        cdef int64_t i, j
        cdef Vec[int32_t]* final = &self.rules.final
        self.kept.clear()
        for i in range(final.size()):
            for j in range(final.size()):
                if i != j and is_below(self.order, final[0][i], final[0][j]):
                    self.has_dropped = True
                    break
            else:
                self.kept.push(final[0][i])
            spend(STREAM * final.size())
        final.swap(self.kept)
        return 0
