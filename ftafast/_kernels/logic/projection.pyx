"""The subset construction for an automaton that has lost some variables.

A class of the result is a set of classes. For one such set, the paper's σ̄ is the *line*: its image
beside each single class of the other side. So a cell is a union over the other set alone. With a
simulation, sets have all that is below their members, and only the greatest ones enter a union.

The dropped variables may reach below the others. So the start is closed under the zero letter.
"""

cdef struct Gathered:  # what one set of classes has beside one class of the other side
    int32_t newest  # of its listed cells, or NONE
    int32_t count  # of those
    Choice image  # their union, or NONE so far


@cython.final
cdef class Side:
    """The result's classes of one side."""

    cdef SetList below  # by the automaton's class; or None
    cdef SetPool sets
    cdef Union gathered
    cdef Vec[int32_t] members, found  # the greatest classes of each set in turn; and of one
    cdef Vec[int64_t] start  # by set: its first member; then the end
    cdef Vec[int32_t] joined  # the sets that have met the joined ones of the other side
    cdef Antichain least  # in a search: the sets that are worth joining; else None
    cdef Vec[char] is_least  # by set

    def __cinit__(self, int64_t n_classes, SetList below, bint searches):
        self.below, self.sets, self.gathered = below, SetPool.__new__(SetPool), Union(n_classes)
        self.least = Antichain(self.sets.sets, 1) if searches else None
        self.start.push(0)

    cdef inline void add(self, int32_t own) noexcept nogil:
        if self.below is None:
            add_bits(self.gathered, own >> 6, bit(own))
        elif not self.has(own):
            add_set(self.gathered, listed_set(self.below, own))

    cdef inline bint has(self, int32_t own) noexcept nogil:
        return self.gathered.masks[own >> 6] & bit(own) != 0

    cdef int list_members(self, int32_t number) except -1 nogil:
        """List a new set's greatest classes: those not below an earlier one, nor a later one."""
        cdef int64_t i, count = 0
        add_set(self.gathered, set_at(self.sets, number))
        self.gathered.drain(self.found)
        for i in range(self.found.size()):
            if not self.has(self.found[i]):
                self.add(self.found[i])
                self.found[count] = self.found[i]
                count += 1
        empty(self.gathered)
        for i in range(count - 1, -1, -1):
            if not self.has(self.found[i]):
                self.add(self.found[i])
                self.members.push(self.found[i])
        empty(self.gathered)
        self.start.push(self.members.size())
        return spend(HOP * self.found.size())

    cdef int sift(self) except -1 nogil:
        """Forget the joined sets that a smaller one has made needless."""
        cdef int64_t i, count = 0
        cdef int32_t kept = self.least.newest[0]
        self.is_least.assign(n_sets(self.sets), False)
        while kept != NONE:
            self.is_least[self.least.kept[kept].subset] = True
            kept = self.least.kept[kept].older
        for i in range(self.joined.size()):
            self.joined[count] = self.joined[i]
            count += self.is_least[self.joined[i]]
        self.joined.set_size(count)
        return spend(self.is_least.size() // 16 + STEP * count)


@cython.final
cdef class Projection:
    """The first three arguments are as for `Images`, and `orders` is None or from a `Simulation`.

    If it `searches`, it looks only for a tree that the result rejects, and so joins only the least
    sets (De Wulf and others; Bouajjani and others). All other cells lead to a sink that accepts.
    The draft then rejects only some of those trees, but none only if there are none.
    """

    cdef Images images
    cdef Automaton automaton
    cdef Side left, right
    cdef bint searches, has_stopped
    cdef Choice at_sink  # its acceptance
    cdef Vec[uint64_t] waiting  # a heap of sets, each as 2 × number + side
    cdef Vec[Choice] copies  # by choice of the images: the draft's, or NONE so far
    cdef Vec[Gathered] line  # by class of the other side
    cdef Vec[Pair] listed  # the cells of that line: (the one before it, the cell)
    cdef Vec[int32_t] touched, states
    cdef readonly Draft draft

    def __cinit__(self, Automaton automaton, negated, kept, orders, bint searches=False):
        states, lefts, rights = orders or (None, None, None)
        self.images, self.automaton = Images(automaton, negated, kept, states), automaton
        self.left = Side(automaton.n_classes[LEFT], lefts, searches)
        self.right = Side(automaton.n_classes[RIGHT], rights, searches)
        self.draft, self.searches = Draft(self.images.n_variables), searches
        self.at_sink = NO if automaton.sink == NONE else self.images.acceptance[automaton.sink]
        if searches:
            self.at_sink = YES
        self.line.assign(
            max(automaton.n_classes[LEFT], automaton.n_classes[RIGHT]), Gathered(NONE, 0, NONE)
        )
        self.copy(self.closed_start())

    def advance(self, int64_t work):
        """Go on for about so much work. True once the draft is whole."""
        cdef int64_t deadline = work_done() + work
        cdef int32_t item
        with nogil:
            while self.waiting.size() and not self.has_stopped:
                if work_done() > deadline:
                    with gil:
                        return False
                item = dequeue(self.waiting)
                if item & 1 == LEFT:
                    self.join(self.left, self.right, LEFT, item >> 1)
                else:
                    self.join(self.right, self.left, RIGHT, item >> 1)
            self.draft.close(self.at_sink)
            self.draft.boolean_forks.swap(self.images.conditions.forest.forks)
        return True

    cdef Choice closed_start(self) except -1 nogil:
        """The subset of all states that trees of zeros reach."""
        cdef Vec[State] waiting
        cdef Vec[char] is_reached, is_joined  # by state; and by class and side
        cdef int64_t[2] n_joined
        cdef int64_t i, n_listed = 0
        cdef int32_t own, side
        cdef State state
        cdef Pair* cells
        n_joined[LEFT] = n_joined[RIGHT] = 0
        is_reached.assign(self.automaton.n_states, False)
        is_joined.assign(2 * self.line.size(), False)
        self.add_reached(end(0), is_reached, waiting)
        while waiting.size():
            state = waiting.pop()
            for side in range(2):
                own = self.automaton.class_of(state, side)
                if is_joined[sided(own, side)]:
                    continue
                is_joined[sided(own, side)], n_joined[side] = True, n_joined[side] + 1
                cells = self.automaton.line(side, own)
                for i in range(self.automaton.line(side, own + 1) - cells):
                    if is_joined[sided(cells[i].key, 1 - side)]:
                        n_listed += 1
                        self.add_reached(cells[i].value, is_reached, waiting)
            if n_listed < n_joined[LEFT] * n_joined[RIGHT]:
                if self.images.everything != NONE:
                    return self.images.everything
                self.add_reached(end(self.automaton.sink), is_reached, waiting)
        for state in range(self.automaton.n_states):
            if is_reached[state]:
                add_bits(self.images.gathered, state >> 6, bit(state))
        return self.images.gathered_end()

    cdef int add_reached(
        self, Choice cell, Vec[char]& is_reached, Vec[State]& waiting
    ) except -1 nogil:
        cdef Choice choice = self.images.image(cell)
        cdef int64_t i
        while not is_end(choice):
            choice = self.images.forest.forks[number_of(choice)].low
        self.list_states(number_of(choice))
        for i in range(self.states.size()):
            if not is_reached[self.states[i]]:
                is_reached[self.states[i]] = True
                waiting.push(self.states[i])
        return 0

    cdef int list_states(self, int32_t subset) except -1 nogil:
        add_set(self.images.gathered, set_at(self.images.subsets, subset))
        self.images.gathered.drain(self.states)
        return spend(HOP * (1 + self.states.size()))

    cdef int gather_line(self, int side, const int32_t* members, int64_t count) except -1 nogil:
        """File the cells of these classes by the class of the other side."""
        cdef Pair* cells
        cdef Gathered* gathered
        cdef int64_t i, j
        for i in range(self.touched.size()):
            self.line[self.touched[i]] = Gathered(NONE, 0, NONE)
        self.touched.clear()
        self.listed.clear()
        for i in range(count):
            cells = self.automaton.line(side, members[i])
            for j in range(self.automaton.line(side, members[i] + 1) - cells):
                gathered = self.line.at(cells[j].key)
                if gathered.count == 0:
                    self.touched.push(cells[j].key)
                self.listed.push(Pair(gathered.newest, cells[j].value))
                gathered.newest, gathered.count = self.listed.size() - 1, gathered.count + 1
        return spend(STEP * self.listed.size())

    cdef inline Choice beside(self, int32_t other, int64_t n_members) except -1 nogil:
        """The image of the gathered classes beside one of the other side."""
        cdef Gathered* gathered = self.line.at(other)
        if gathered.count == 0:
            return self.images.unlisted
        if gathered.image != NONE:
            return gathered.image
        cdef Choice image = NOTHING if gathered.count == n_members else self.images.unlisted
        cdef int32_t cell = gathered.newest
        while cell != NONE and image != self.images.everything:
            image = self.images.union(image, self.images.image(self.listed[cell].value))
            cell = self.listed[cell].key
        spend(LOOKUP * gathered.count)
        gathered.image = image
        return image

    cdef int join(self, Side own, Side others, int side, int32_t number) except -1 nogil:
        """Find the cells of a set of classes with all joined ones of the other side."""
        cdef int64_t i, j, steps = 0, n_members = own.start[number + 1] - own.start[number]
        cdef int32_t other
        cdef Choice image, part
        if self.searches:
            own.sift()
            others.sift()
            if not own.is_least[number]:
                return 0
        self.gather_line(side, own.members.at(own.start[number]), n_members)
        for i in range(others.joined.size()):
            other, image = others.joined[i], NOTHING
            for j in range(others.start[other], others.start[other + 1]):
                part = self.beside(others.members[j], n_members)
                steps += 1 if part == NOTHING else LOOKUP // MERGE
                image = self.images.union(image, part)
                if image == self.images.everything:
                    break
            if image != self.images.unlisted or self.searches:
                self.draft.add_cell(side, number, other, self.copy(image))
        own.joined.push(number)
        return spend(MERGE * steps)

    cdef Choice copy(self, Choice image) except -1 nogil:
        """The draft's diagram for an image, with a state for each of its subsets."""
        cdef Fork fork
        cdef Choice copy
        self.copies.pad(image + 1, NONE)
        if self.copies[image] != NONE:
            return self.copies[image]
        if is_end(image):
            copy = self.new_state(number_of(image))
        else:
            fork = self.images.forest.forks[number_of(image)]
            fork.low = self.copy(fork.low)
            fork.high = self.copy(fork.high)
            copy = add_fork(self.draft.forks, fork)
        self.copies[image] = copy
        return copy

    cdef Choice new_state(self, int32_t subset) except -1 nogil:
        cdef Choice acceptance = NO
        cdef int64_t i
        if end(subset) == (self.images.everything if self.searches else self.images.unlisted):
            return self.draft.to_sink(self.at_sink)
        self.list_states(subset)
        for i in range(self.states.size()):
            self.left.add(self.automaton.class_of(self.states[i], LEFT))
            self.right.add(self.automaton.class_of(self.states[i], RIGHT))
            acceptance = self.images.conditions.connect(
                OR, acceptance, self.images.acceptance[self.states[i]]
            )
        self.has_stopped |= self.searches and acceptance != YES
        cdef int32_t left = self.class_of(self.left, LEFT), right = self.class_of(self.right, RIGHT)
        return end(self.draft.add_state(left, right, acceptance))

    cdef int32_t class_of(self, Side own, int side) except -1 nogil:
        """The number of the gathered set. A new one waits for its turn."""
        cdef int32_t number = own.sets.intern(own.gathered)
        cdef Set classes = set_at(own.sets, number)
        spend(INTERN)
        if number == own.start.size() - 1:
            own.list_members(number)
            if not self.searches:
                enqueue(self.waiting, 0, sided(number, side))
            elif own.least.keep(0, number, number):
                enqueue(self.waiting, cardinality(classes), sided(number, side))
        return number
