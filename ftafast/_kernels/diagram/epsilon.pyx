"""Removes epsilon rules: each left side gets every target that they lead on to.

One search for each distinct left side, so cycles need no care and a long chain costs its length.
"""

cdef enum:
    BYTES_PER_NUMBER = 16  # of a listed transition, while its Diagram is built
    FIRST_SIZE_CHECK = 1 << 16


cdef int check_closure(int64_t n_numbers, int64_t n_transitions) except -1 with gil:
    if n_numbers > INT32_MAX:
        limit = "what one automaton can list"
    else:
        limit = memory_short_of(BYTES_PER_NUMBER * n_numbers)
        if limit is None:
            return 0
        limit += " (max_memory)"
    raise LimitError(
        f"removing the epsilon rules gives at least {n_transitions:,} transitions, which is over "
        f"{limit}"
    )


@cython.final
cdef class EpsilonClosure:
    cdef Rules rules  # what is closed
    cdef Lists successors  # by state: (state, 0) for its epsilon rules
    cdef Lists by_left_side  # (offset of the transition, target)
    cdef Vec[int32_t] reached  # by the latest search
    cdef Vec[uint8_t] is_reached  # by state; all zero between searches

    def __cinit__(self, Rules rules not None):
        self.rules = rules
        self.successors = Lists()
        self.by_left_side = Lists()

    cdef int close(self, Keys prefixes) except -1 nogil:
        cdef Vec[int32_t] closed
        cdef int64_t i, side, length, n_sides = self.index(prefixes)
        cdef int64_t n_numbers = 0, n_transitions = 0, next_check = FIRST_SIZE_CHECK
        cdef int32_t* transition
        for side in range(n_sides):  # count first, so that a refusal takes no memory
            if self.search(side):
                n_transitions += self.reached.size()
                n_numbers += self.reached.size() * (self.rules.ranks[self.first_of(side)[0]] + 2)
            if n_numbers > next_check:
                check_closure(n_numbers, n_transitions)
                next_check = n_numbers + n_numbers // 8
        check_closure(n_numbers, n_transitions)
        closed.reserve(n_numbers)
        for side in range(n_sides):
            if self.search(side):
                transition = self.first_of(side)
                length = self.rules.ranks[transition[0]] + 1
                for i in range(self.reached.size()):
                    closed.extend(transition, length)
                    closed.push(self.reached[i])
        self.rules.numbers.swap(closed)
        self.rules.epsilon.release()
        return 0

    cdef inline int32_t* first_of(self, int64_t side) noexcept nogil:
        return self.rules.numbers.at(self.by_left_side.items[self.by_left_side.start[side]].key)

    cdef int64_t index(self, Keys prefixes) except -1 nogil:
        """Left sides are numbered with their prefixes. Returns how many numbers there are."""
        cdef int64_t i, end, at = 0
        cdef int32_t side
        for i in range(0, self.rules.epsilon.size(), 2):
            append(self.successors, self.rules.epsilon[i], self.rules.epsilon[i + 1], 0)
        self.successors.group(self.rules.n_states)
        self.is_reached.assign(self.rules.n_states, False)
        while at < self.rules.numbers.size():
            end, side = at + self.rules.ranks[self.rules.numbers[at]] + 1, NONE
            for i in range(at, end):
                side = prefixes.intern(packed(side + 1, self.rules.numbers[i]))
            append(self.by_left_side, side, at, self.rules.numbers[end])
            spend(LOOKUP * (end - at))
            at = end + 1
        self.by_left_side.group(prefixes.keys.size())
        return prefixes.keys.size()

    cdef int search(self, int64_t side) except -1 nogil:
        """Whether the side has a target, which a mere prefix has not."""
        cdef int64_t i, done = 0
        cdef int32_t state
        self.reached.clear()
        for i in range(self.by_left_side.start[side], self.by_left_side.start[side + 1]):
            self.reach(self.by_left_side.items[i].value)
        while done < self.reached.size():
            state = self.reached[done]
            for i in range(self.successors.start[state], self.successors.start[state + 1]):
                self.reach(self.successors.items[i].key)
                pace(i)
            done += 1
        for i in range(done):
            self.is_reached[self.reached[i]] = False
        spend(STEP * done)
        return done > 0

    cdef inline int reach(self, int32_t state) except -1 nogil:
        if not self.is_reached[state]:
            self.is_reached[state] = True
            self.reached.push(state)
        return 0


cdef int remove_epsilon(Rules rules) except -1:
    cdef EpsilonClosure closure = EpsilonClosure(rules)
    cdef Keys prefixes = Keys()
    if rules.numbers.size() > INT32_MAX:
        refuse_size("symbols and states in one list of transitions")
    with nogil:
        closure.close(prefixes)
    return 0
