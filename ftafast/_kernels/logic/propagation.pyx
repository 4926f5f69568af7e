"""The rounds of a refinement that splits off few states at a time, as that of a long path does.

Only the hashes above the states that have moved are renewed. As in Hopcroft's algorithm, the states
of a block that nothing has touched, or else its largest part, keep its number.
"""

cdef enum:
    FORK_ABOVE = 0  # the kinds of what uses a choice
    CELL_ABOVE = 1

cdef struct Part:  # the touched states of a block that have the same lines
    int32_t block, size
    int32_t number  # of the block that they go to


@cython.final
cdef class Propagation:
    """It starts from a Refinement whose lines are hashed, and leaves its blocks in any order."""

    cdef Refinement own
    cdef Lists users  # by choice: (kind, number)
    cdef Lists members  # by class and side: (state, 0)
    cdef Vec[int32_t] sizes, largest  # by block; the latter is a part, or NONE
    cdef Vec[uint64_t] lines  # by state: the hash of its lines when its block was last split
    cdef Vec[State] touched
    cdef Vec[Pair] moving  # (state, part)
    cdef Vec[Part] parts
    cdef Vec[uint64_t] stale  # a heap of forks

    def __cinit__(self, Refinement own):
        cdef Draft draft = own.draft
        cdef int64_t i
        self.own, self.users, self.members = own, Lists(), Lists()
        self.sizes.assign(own.keys.count, 0)
        for i in range(draft.forks.size()):
            append(self.users, draft.forks[i].low, FORK_ABOVE, i)
            append(self.users, draft.forks[i].high, FORK_ABOVE, i)
        for i in range(draft.cells.size()):
            append(self.users, draft.cells[i].choice, CELL_ABOVE, i)
        for i in range(own.block.size()):
            append(self.members, own.line_of(i, LEFT), i, 0)
            append(self.members, own.line_of(i, RIGHT), i, 0)
            self.sizes[own.block[i]] += 1
            self.lines.push(~own.lines_of(i))
            self.touched.push(i)
        self.users.group(own.hashes.size())
        self.members.group(own.lines.size())

    cdef int run(self) except -1 nogil:
        cdef int32_t number
        while self.touched.size():
            self.find_parts()
            self.move_states()
            while self.stale.size():
                number = dequeue(self.stale)
                self.renew(from_fork(number), self.own.fork_hash(number))
        return 0

    cdef int find_parts(self) except -1 nogil:
        cdef State state
        cdef int32_t part, block
        self.own.keys.clear()
        self.parts.clear()
        self.moving.clear()
        spend(LOOKUP * self.touched.size())
        while self.touched.size():
            state = self.touched.pop()
            if self.lines[state] != self.own.lines_of(state):
                self.lines[state], block = self.own.lines_of(state), self.own.block[state]
                part = intern_key(self.own.keys, joined(block_hash(block, 0), self.lines[state]))
                if part == self.parts.size():
                    self.parts.push(Part(block, 0, NONE))
                self.parts[part].size += 1
                self.sizes[block] -= 1
                self.moving.push(Pair(state, part))
        return 0

    cdef int move_states(self) except -1 nogil:
        cdef int64_t i
        cdef Part* part
        cdef int32_t best, sink = self.own.draft.sink
        cdef State state
        self.largest.pad(self.sizes.size(), NONE)
        for i in range(self.parts.size()):
            part, best = self.parts.at(i), self.largest[self.parts[i].block]
            if self.sizes[part.block] == 0 and (best == NONE or part.size > self.parts[best].size):
                self.largest[part.block] = i
        for i in range(self.moving.size()):
            if self.moving[i].key == sink:  # all lines are hashed against it, so it must stay
                self.largest[self.own.block[sink]] = self.moving[i].value
        for i in range(self.parts.size()):
            part = self.parts.at(i)
            if self.largest[part.block] == i:
                part.number, self.largest[part.block] = part.block, NONE
                self.sizes[part.block] += part.size
            else:
                part.number = self.sizes.size()
                self.sizes.push(part.size)
        for i in range(self.moving.size()):
            state = self.moving[i].key
            self.own.block[state] = self.parts[self.moving[i].value].number
            self.renew(end(state), block_hash(self.own.block[state], self.own.salt))
        return 0

    cdef int renew(self, Choice choice, uint64_t hash) except -1 nogil:
        cdef uint64_t change = hash - self.own.hashes[choice]
        cdef int64_t i
        cdef Cell cell
        if change == 0:
            return 0
        self.own.hashes[choice] = hash
        for i in range(self.users.start[choice], self.users.start[choice + 1]):
            if self.users.items[i].key == FORK_ABOVE:
                enqueue(self.stale, 0, self.users.items[i].value)
            else:
                cell = self.own.draft.cells[self.users.items[i].value]
                self.own.add_to_lines(cell, change)
                self.touch(sided(cell.left, LEFT))
                self.touch(sided(cell.right, RIGHT))
        return spend(HOP * (self.users.start[choice + 1] - self.users.start[choice]))

    cdef int touch(self, int64_t line) except -1 nogil:
        cdef int64_t i
        for i in range(self.members.start[line], self.members.start[line + 1]):
            self.touched.push(self.members.items[i].key)
        return 0
