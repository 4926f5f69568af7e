"""The largest downward simulation by its definition, in no more memory than the transitions take.

Each transition into a state tests each simulator that the state still has. It is tested again only
after one of its children has lost a simulator.
"""


def pairwise_simulation(Diagram diagram not None):
    cdef Rules rules = listed(diagram)
    cdef Preorder order = Preorder(diagram.n_states)
    cdef Lists into = Lists()  # by target: (symbol, where its children start), ascending
    cdef Vec[int32_t] changed  # by state: the last sweep in which it lost a simulator
    cdef int32_t state, rank, child, sweep = 0
    cdef int64_t i, at = 0
    cdef bint is_due, has_changed = True
    cdef Pair rule
    with nogil:
        while at < rules.numbers.size():
            rank = rules.ranks[rules.numbers[at]]
            append(into, rules.numbers[at + rank + 1], rules.numbers[at], at + 1)
            at += rank + 2
        into.group(order.n)
        changed.assign(order.n, 0)
        for state in range(order.n):
            order.allow_all(state)
        while has_changed:
            has_changed, sweep = False, sweep + 1
            for state in range(order.n):
                for i in range(into.start[state], into.start[state + 1]):
                    rule, is_due = into.items[i], sweep == 1
                    for child in range(rules.ranks[rule.key]):
                        is_due |= changed[rules.numbers[rule.value + child]] >= sweep - 1
                    if is_due and drop_unmatched(order, into, rules, state, rule):
                        has_changed, changed[state] = True, sweep
    return order


cdef bint drop_unmatched(
    Preorder order, Lists into, Rules rules, int32_t state, Pair rule
) except -1 nogil:
    """Drop the simulators of a state that have no match for one of its transitions. True if any."""
    cdef const int32_t* own = rules.numbers.at(rule.value)
    cdef const int32_t* theirs
    cdef uint64_t* row = order.bits.at(state * order.width)
    cdef uint64_t candidates
    cdef int32_t other, child, rank = rules.ranks[rule.key]
    cdef int64_t limb, i, end, steps = 0
    cdef bint has_dropped = False
    for limb in range(order.width):
        candidates = row[limb]
        while candidates:
            other = 64 * limb + lowest_bit(candidates)
            candidates &= candidates - 1
            i, end, child = into.start[other], into.start[other + 1], -1
            i += first_with_key(into.items.at(i), end - i, rule.key)
            while i < end and into.items[i].key == rule.key and child < rank:
                theirs, child = rules.numbers.at(into.items[i].value), 0
                while child < rank and is_below(order, own[child], theirs[child]):
                    child += 1
                i, steps = i + 1, steps + 2 + child
            if child < rank:
                row[limb] &= ~bit(other)
                has_dropped = True
    spend(STEP * (order.width + steps))
    return has_dropped
