"""Does the input accept all that the guess does? A proof in the manner of IC3 (Bradley, 2011).

A *core* is a state h of the guess with a few states of the input, and claims that those together
accept all that h does. The claims prove each other once each start holds a core, and so does each
successor of a core. h *needs* the context sets whose word it accepts. A successor without a core is
shrunk to a greedy cover of what h needs, and so stands for a great many subsets. If it misses a
needed set, the whole subset along its word decides: either the guess is wrong, or a core was shrunk
too far. That gives a new context set, and the cores that miss it die.
"""

# An edge that rests on a core.
cdef struct Use:
    Origin edge  # a core and a class, or a start
    int32_t older  # the use before it, or NONE


cdef int widen(Vec[uint64_t]& rows, int64_t count, int64_t width, int64_t wider) except -1 nogil:
    cdef Vec[uint64_t] widened
    cdef int64_t row
    widened.assign(count * wider, 0)
    for row in range(count):
        memcpy(widened.at(row * wider), rows.at(row * width), width * sizeof(uint64_t))
    rows.swap(widened)
    return spend(STREAM * rows.size())


@cython.final
cdef class CoreProof:
    """Proves a guess by cores, or teaches it its errors. Context sets stay for the next guess."""

    cdef Guess guess  # as its `advance` has left it, at the time of `begin`
    cdef Arcs arcs  # its input
    cdef Vec[State] columns  # its table, class by class
    cdef Vec[Context] contexts  # those in use here, each after the rest of its word
    cdef Vec[int32_t] rests  # by place in that list: the place of that rest
    cdef int64_t n_offered  # of them, to the guess
    cdef int64_t width  # masks in a bit set of such places
    cdef Vec[uint64_t] meeting  # by state of the input: the context sets that have it
    cdef Vec[uint64_t] needed  # by state of the guess: those that it needs
    cdef Vec[uint64_t] needers  # the same by context set, as bit sets of states
    cdef Vec[int32_t] popularity  # by state of the input: how many cores it has been in
    cdef CoreIndex index  # the cores
    cdef Vec[Origin] origins  # by core
    cdef Vec[Use] uses  # of all cores
    cdef int64_t n_followed  # the cores whose edges have all been tried
    cdef Vec[Origin] open_edges  # to try again, since their core has died
    cdef Vec[uint64_t] left  # room for needed context sets that are not met yet
    cdef Vec[State] chosen  # room for a core

    def __cinit__(self, Guess guess not None):
        self.guess, self.arcs, self.index = guess, guess.arcs, CoreIndex(guess.arcs)
        self.width = 1
        self.meeting.assign(self.arcs.n, 0)
        self.popularity.assign(self.arcs.n, 0)

    def begin(self):
        """Start on the guess as it is now."""
        cdef int32_t i
        cdef Class letter
        with nogil:
            self.columns.clear()
            for letter in range(self.arcs.n_classes):
                for i in range(self.guess.size):
                    self.columns.push(self.guess.after(i, letter))
            self.needers.clear()
            for i in range(self.contexts.size()):
                self.find_needers(i)
            self.fill_needed()
            if self.contexts.size() == 0:
                self.learn(FINAL, NONE)
            self.index.clear(self.guess.size)
            self.origins.clear()
            self.uses.clear()
            self.open_edges.clear()
            self.n_followed = 0
            for i in range(self.arcs.n_starts):
                self.open_edges.push(Origin(NONE, i))

    def advance(self, int64_t work):
        """Work on for about `work` units. True once it has found enough errors, or all."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.has_work() and work_done() < deadline:
                if self.open_edges.size():
                    self.retry(self.open_edges.pop())
                else:
                    self.n_followed += 1
                    self.follow(self.n_followed - 1)
            self.guess.limit_proof(self.origins.size())
            self.guess.report_bound()
            while not self.has_work() and self.guess.n_errors and (
                self.n_offered < self.contexts.size()
            ):
                self.guess.offer(self.contexts[self.n_offered])
                self.n_offered += 1
        return not self.has_work()

    cdef inline bint has_work(self) noexcept nogil:
        return not self.guess.has_enough_errors() and (
            self.open_edges.size() or self.n_followed < self.origins.size()
        )

    cdef inline uint64_t* needers_of(self, int32_t place) noexcept nogil:
        return self.needers.at(place * (self.guess.size // 64 + <int64_t>1))

    cdef int find_needers(self, int32_t place) except -1 nogil:
        cdef int64_t i, limb, size = self.guess.size
        cdef uint64_t mask
        self.needers.pad(self.needers.size() + size // 64 + 1, 0)
        cdef uint64_t* needers = self.needers_of(place)
        if place == 0:
            for i in range(size):
                needers[i >> 6] |= bit(i) * self.guess.accepts[i]
            return 0
        cdef const uint64_t* rest = self.needers_of(self.rests[place])
        cdef const State* targets = self.columns.at(
            size * self.guess.contexts.words[self.contexts[place]].key
        )
        for limb in range(size // 64 + 1):
            mask = 0
            for i in range(min(size, 64 * limb + 64) - 1, 64 * limb - 1, -1):
                mask = 2 * mask + (rest[targets[i] >> 6] >> (targets[i] & 63) & 1)
            needers[limb] = mask
        return spend(STREAM * size)

    cdef int fill_needed(self) except -1 nogil:
        cdef uint64_t[64] block
        cdef int64_t i, limb, column, count = self.contexts.size()
        self.needed.assign(64 * (self.guess.size // 64 + 1) * self.width, 0)
        for column in range((count + 63) // 64):
            for limb in range(self.guess.size // 64 + 1):
                memset(block, 0, sizeof(block))
                for i in range(min(64, count - 64 * column)):
                    block[i] = self.needers_of(64 * column + i)[limb]
                transpose(block)
                for i in range(64):
                    self.needed[(64 * limb + i) * self.width + column] = block[i]
            spend(HOP * self.guess.size)
        return 0

    cdef int mark(self, Vec[uint64_t]& rows, const uint64_t* states, int64_t n) except -1 nogil:
        """Enter the latest context set in the rows of these, which are among `n` states."""
        cdef int64_t limb, count = 0, place = self.contexts.size() - 1
        cdef uint64_t bits
        for limb in range(n // 64 + 1):
            bits = states[limb]
            count += 1 + count_bits(bits)
            while bits:
                rows[(64 * limb + lowest_bit(bits)) * self.width + (place >> 6)] |= bit(place)
                bits &= bits - 1
        return spend(STEP * count)

    cdef int learn(self, Context context, int32_t rest) except -1 nogil:
        cdef int64_t place = self.contexts.size()
        if place == 64 * self.width:
            widen(self.meeting, self.arcs.n, self.width, 2 * self.width)
            widen(self.needed, self.guess.size, self.width, 2 * self.width)
            self.width *= 2
        self.contexts.push(context)
        self.rests.push(rest)
        self.find_needers(place)
        self.mark(self.needed, self.needers_of(place), self.guess.size)
        return self.mark(
            self.meeting, self.guess.contexts.bits.at(context * self.guess.contexts.width),
            self.arcs.n,
        )

    cdef int follow(self, int32_t core) except -1 nogil:
        cdef State target, state = self.index.cores[core].state
        cdef Class letter
        cdef int64_t limb = NONE
        for letter in range(self.arcs.n_classes):
            target = self.guess.after(state, letter)
            if target == 0:
                continue
            if self.index.cores[core].count == 0:
                break
            if limb != letter >> 6:
                limb = letter >> 6
                self.arcs.gather(self.index.states_of(core), limb, ~<uint64_t>0)
            if not self.settle(Origin(core, letter), target, letter):
                limb = NONE
        return spend(VISIT + STREAM * self.arcs.n_classes)

    cdef int retry(self, Origin edge) except -1 nogil:
        if edge.parent == NONE:
            self.arcs.gather_start(edge.letter)
            return self.settle(edge, self.guess.start_of(edge.letter), 0)
        if self.index.cores[edge.parent].count == 0:
            return 0
        self.arcs.gather(self.index.states_of(edge.parent), edge.letter >> 6, bit(edge.letter))
        return self.settle(
            edge, self.guess.after(self.index.cores[edge.parent].state, edge.letter), edge.letter
        )

    cdef bint settle(self, Origin edge, State state, Class letter) except -1 nogil:
        """Find or make a core within the set that the class has led to. False if there is none."""
        cdef int32_t place, core = self.index.within(state, letter)
        if core == NONE:
            place = self.first_missed(state, self.arcs.led_by(letter))
            if place != NONE or self.arcs.led_by(letter).count == 0:
                self.blame(edge, place)
                return False
            self.shrink(state, self.arcs.led_by(letter))
            core = self.index.add(state, States(self.chosen.data(), self.chosen.size()))
            self.origins.push(edge)
        self.uses.push(Use(edge, self.index.cores[core].newest_use))
        self.index.cores[core].newest_use = self.uses.size() - 1
        return True

    cdef inline int64_t load_needs(self, State state) except -1 nogil:
        """Put them in `left`. Returns how many masks that takes."""
        self.left.clear()
        self.left.extend(self.needed.at(state * self.width), (self.contexts.size() + 63) // 64)
        return self.left.size()

    cdef inline const uint64_t* met_by(self, State state) noexcept nogil:
        return self.meeting.at(state * self.width)

    cdef int32_t first_missed(self, State state, States states) except -2 nogil:
        cdef int64_t i, limb, n_masks = self.load_needs(state)
        cdef uint64_t* left = self.left.data()
        cdef const uint64_t* met
        for i in range(states.count):
            met = self.met_by(states.items[i])
            for limb in range(n_masks):
                left[limb] &= ~met[limb]
        spend((HOP + STREAM * n_masks) * states.count)
        for limb in range(n_masks):
            if left[limb]:
                return 64 * limb + lowest_bit(left[limb])
        return NONE

    cdef int shrink(self, State state, States states) except -1 nogil:
        """A greedy cover in `chosen`. Ties go to popular states."""
        cdef int64_t i, limb, gain, best, n_masks = self.load_needs(state)
        cdef uint64_t* left = self.left.data()
        cdef const uint64_t* met
        cdef State taken = states.items[0]
        self.chosen.clear()
        while True:
            best = 0
            for i in range(states.count):
                met, gain = self.met_by(states.items[i]), 0
                for limb in range(n_masks):
                    gain += count_bits(left[limb] & met[limb])
                gain = gain << 32 | self.popularity[states.items[i]]
                if gain > best:
                    best, taken = gain, states.items[i]
            spend((STEP + STREAM * n_masks) * states.count)
            if best >> 32 == 0 and self.chosen.size():
                break
            self.chosen.push(taken)
            for limb in range(n_masks):
                left[limb] &= ~self.met_by(taken)[limb]
        for i in range(self.chosen.size()):
            self.popularity[self.chosen[i]] += 1
        return 0

    cdef int blame(self, Origin edge, int32_t place) except -1 nogil:
        """The set at the end of this edge misses a context set that it needs, or is empty."""
        cdef Context context
        cdef int64_t i
        self.guess.spell(self.origins, edge)
        cdef States states = self.arcs.gather_start(self.guess.word[0])
        for i in range(1, self.guess.word.size()):
            self.arcs.step(&states, self.guess.word[i])
        if place == NONE and states.count:
            place = self.learn_way_out(
                self.guess.after(self.index.cores[edge.parent].state, edge.letter)
            )
            if place == NONE:  # it accepts nothing, which needs no core
                return 0
        context = FINAL if place == NONE else self.contexts[place]
        if not self.guess.contexts.meets(context, states):
            while context != FINAL:
                self.guess.word.push(self.guess.contexts.words[context].key)
                context = self.guess.contexts.words[context].value
            return self.guess.teach()
        self.learn(self.guess.contexts.before(edge.letter, context), place)
        self.kill_missing(self.contexts.size() - 1)
        invariant(self.index.cores[edge.parent].count == 0, "the core that is to blame has died")
        return 0

    cdef int32_t learn_way_out(self, State start) except -2 nogil:
        """Learn the context sets along a shortest word that a state accepts. The last, or NONE."""
        cdef Vec[Origin] ways
        cdef Vec[State] queue
        cdef int64_t done = 0
        cdef int32_t place = 0
        cdef Class letter
        cdef State state = start
        ways.assign(self.guess.size, Origin(NONE, NONE))
        ways[start].letter = 0
        while not self.guess.accepts[state]:
            for letter in range(self.arcs.n_classes):
                if ways[self.guess.after(state, letter)].letter == NONE:
                    ways[self.guess.after(state, letter)] = Origin(state, letter)
                    queue.push(self.guess.after(state, letter))
            spend(STEP * self.arcs.n_classes)
            if done == queue.size():
                return NONE
            state, done = queue[done], done + 1
        while state != start:
            self.learn(self.guess.contexts.before(ways[state].letter, self.contexts[place]), place)
            place, state = self.contexts.size() - 1, ways[state].parent
            self.kill_missing(place)
        return place

    cdef int kill_missing(self, int32_t place) except -1 nogil:
        cdef int64_t i, work = 0
        cdef int32_t core, use
        cdef State state
        cdef Shelf shelf
        for state in range(self.guess.size):
            shelf = self.index.shelves[state]
            for i in range(shelf.count if self.needers_of(place)[state >> 6] & bit(state) else 0):
                core, work = self.index.filed[shelf.first + i].core, work + 1
                if self.index.cores[core].count and not self.guess.contexts.meets(
                    self.contexts[place], self.index.states_of(core)
                ):
                    self.index.cores[core].count, use = 0, self.index.cores[core].newest_use
                    while use != NONE:
                        self.open_edges.push(self.uses[use].edge)
                        use = self.uses[use].older
        return spend(STREAM * self.guess.size + HOP * work)
