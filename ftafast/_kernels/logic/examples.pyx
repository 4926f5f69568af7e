"""A tree with the fewest nodes that an automaton accepts, by Knuth's form of Dijkstra's search.

Cells are taken up by the size of the tree that they give. Each fork is visited once, and its branch
for 0 first, so that letters have few ones.
"""

cdef struct Origin:  # of a choice
    int32_t cell  # among those offered, or NONE while it is not reached
    Choice above  # the fork that led to it, or NONE for the cell's own


@cython.final
cdef class Smallest:
    cdef Automaton automaton
    cdef Choice rejecting  # the acceptance of a state that is of no use
    cdef Vec[Cell] offered  # here `left` and `right` are states
    cdef Vec[uint64_t] waiting
    cdef Vec[Origin] origins  # by choice
    cdef Vec[int32_t] sizes  # by state
    cdef Vec[State] firsts  # by class and side: its first state, or NONE
    cdef Vec[State] lefts, rights  # the first states, in their order
    cdef Vec[char] is_listed  # by class, in the line at hand
    cdef State answer

    def __cinit__(self, Automaton automaton not None, bint negated):
        cdef int64_t most = max(automaton.n_classes[LEFT], automaton.n_classes[RIGHT])
        self.automaton, self.rejecting, self.answer = automaton, end(negated), NONE
        self.origins.assign(2 * max(automaton.n_states, automaton.forks.size()), Origin(NONE, NONE))
        self.sizes.resize(automaton.n_states)
        self.firsts.assign(2 * most, NONE)
        self.is_listed.assign(most, False)

    cdef int search(self) except -1 nogil:
        cdef int32_t size, cell
        self.reach(end(0), Origin(INT32_MAX, NONE), 0)
        while self.answer == NONE and self.waiting.size():
            size = lowest_priority(self.waiting)
            cell = dequeue(self.waiting)
            self.reach(self.offered[cell].choice, Origin(cell, NONE), size)
            spend(SETUP)
        return 0

    cdef int reach(self, Choice choice, Origin origin, int32_t size) except -1 nogil:
        if self.origins[choice].cell != NONE or self.answer != NONE:
            return 0
        self.origins[choice] = origin
        if not is_end(choice):
            fork = first_fork(self.automaton.forks, choice)
            self.reach(fork.low, Origin(origin.cell, choice), size)
            self.reach(fork.high, Origin(origin.cell, choice), size)
            return 0
        cdef State state = number_of(choice)
        self.sizes[state] = size
        if self.automaton.acceptance[state] != self.rejecting:
            self.answer = state
        self.join(state, LEFT, self.lefts, self.rights)
        return self.join(state, RIGHT, self.rights, self.lefts)

    cdef int join(self, State state, int side, Vec[State]& own, Vec[State]& others) except -1 nogil:
        """If it is the first of its class, offer its cells with the classes that are reached."""
        cdef int32_t line = self.automaton.class_of(state, side)
        if self.firsts[sided(line, side)] != NONE:
            return 0
        self.firsts[sided(line, side)] = state
        own.push(state)
        cdef Pair* cells = self.automaton.line(side, line)
        cdef int64_t i, count = self.automaton.line(side, line + 1) - cells
        for i in range(count):
            self.is_listed[cells[i].key] = True
            self.offer(side, state, self.firsts[sided(cells[i].key, 1 - side)], cells[i].value)
        for i in range(others.size()):
            if not self.is_listed[self.automaton.class_of(others[i], 1 - side)]:
                self.offer(side, state, others[i], end(self.automaton.sink))
                break
        for i in range(count):
            self.is_listed[cells[i].key] = False
        return spend(HOP * count)

    cdef int offer(self, int side, State own, State other, Choice choice) except -1 nogil:
        if other == NONE or self.origins[choice].cell != NONE:
            return 0
        cdef int64_t size = min(1 + <int64_t>self.sizes[own] + self.sizes[other], INT32_MAX)
        self.offered.push(Cell(own, other, choice) if side == LEFT else Cell(other, own, choice))
        return enqueue(self.waiting, size, self.offered.size() - 1)

    cdef tuple node_of(self, State state):
        cdef Choice choice = end(state)
        cdef Cell cell = self.offered[self.origins[choice].cell]
        cdef Fork fork
        ones = []
        while self.origins[choice].above != NONE:
            fork = self.automaton.forks[number_of(self.origins[choice].above)]
            if fork.low != choice:
                ones.append(fork.variable)
            choice = self.origins[choice].above
        return cell.left, cell.right, ones

    cdef list true_booleans(self):
        cdef Choice choice = self.automaton.acceptance[self.answer]
        cdef Fork fork
        ones = []
        while not is_end(choice):
            fork = self.automaton.boolean_forks[number_of(choice)]
            if fork.low == self.rejecting:
                ones.append(fork.variable)
            choice = fork.high if fork.low == self.rejecting else fork.low
        return ones


def smallest_tree(Automaton automaton not None, bint negated):
    """None if it, or else its complement, accepts no tree. Otherwise (size, root, nodes, ones).

    `root` is a state, and `nodes` gives each state but 0 its children and the variables that have
    a 1 there. `ones` are the Boolean variables that are true.
    """
    cdef Smallest smallest = Smallest(automaton, negated)
    with nogil:
        smallest.search()
    if smallest.answer == NONE:
        return None
    nodes, waiting = {}, [smallest.answer]
    while waiting:
        state = waiting.pop()
        if state and state not in nodes:
            nodes[state] = smallest.node_of(state)
            waiting += nodes[state][:2]
    return smallest.sizes[smallest.answer], smallest.answer, nodes, smallest.true_booleans()
