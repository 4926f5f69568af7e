"""Hopcroft's algorithm on moves, O(m log n) for m moves, however many classes those stand for.

A splitter gives each state the mask of the classes that lead into it, and blocks split by that
mask, many ways at once. The largest part keeps the block's number, and the others become splitters.
"""

cdef extern from "<algorithm>" nogil:
    """
    template <class T> static void sort_by_classes(T* first, T* last) {
      std::sort(first, last, [](const T& a, const T& b) { return a.classes < b.classes; });
    }
    """
    void sort_by_classes(Move* first, Move* last)

cdef struct Part:
    int32_t first  # its states are order[first:end], the marked ones before `unmarked`
    int32_t unmarked  # equals `first` between splitters
    int32_t end  # after its last state

cdef struct Member:
    uint64_t classes  # those that lead into the splitter; zero between splitters
    int32_t block  # that it is in
    int32_t place  # its index in `order`


def minimal_moves(Moves deterministic not None):
    """The canonical automaton. Its states are numbered breadth first, as numbering.pyx would."""
    cdef StringHopcroft refiner = StringHopcroft(deterministic)
    cdef Moves result = Moves(deterministic.alphabet)
    with nogil:
        refiner.refine()
        refiner.write(result)
    return result


@cython.final
cdef class StringHopcroft:
    cdef Moves forwards  # deterministic
    cdef Moves backwards  # the same, reversed
    cdef Vec[uint8_t] is_live  # by state; the others are in no block
    cdef Vec[Part] blocks  # the partition; it only gets finer
    cdef Vec[int32_t] order  # the live states, block by block
    cdef Vec[Member] members  # by state
    cdef Vec[int32_t] waiting  # the blocks that have yet to be splitters
    cdef Vec[int32_t] sources  # the states with a move into the splitter
    cdef Vec[int32_t] touched  # the blocks with a marked state
    cdef Vec[Move] marked  # room to sort one block's marked states
    cdef Vec[int32_t] cuts  # room for where its parts start

    def __cinit__(self, Moves forwards):
        self.forwards = forwards
        self.backwards = Moves(forwards.alphabet)

    cdef int refine(self) except -1 nogil:
        cdef int64_t state, limb, first, final
        cdef Part splitter
        self.backwards.reverse(self.forwards)
        mark_live(self.forwards, self.backwards, self.is_live)
        self.members.resize(self.is_live.size())
        for final in range(2):
            first = self.order.size()
            for state in range(self.is_live.size()):
                if self.is_live[state] and self.forwards.final[state] == final:
                    self.members[state] = Member(0, NONE, self.order.size())
                    self.order.push(state)
            if first < self.order.size():
                self.add_block(first, self.order.size())
        while self.waiting.size() and self.blocks.size() < self.order.size():
            splitter = self.blocks[self.waiting.pop()]
            for limb in range(self.forwards.n_limbs):
                self.split_by(splitter, limb)
        return 0

    cdef inline int add_block(self, int32_t first, int32_t end) except -1 nogil:
        cdef int32_t i
        invariant(first < end, "no block is empty")
        for i in range(first, end):
            self.members[self.order[i]].block = self.blocks.size()
        self.waiting.push(self.blocks.size())
        self.blocks.push(Part(first, first, end))
        return 0

    cdef inline int split_by(self, Part splitter, int64_t limb) except -1 nogil:
        cdef int64_t i, j, n_moves = 0
        cdef const int64_t* row
        cdef Move move
        for i in range(splitter.first, splitter.end):
            row = self.backwards.start.at(self.order[i] * self.backwards.n_limbs + limb)
            n_moves += row[1] - row[0]
            for j in range(row[0], row[1]):
                move = self.backwards.moves[j]
                if self.members[move.state].classes == 0:
                    self.sources.push(move.state)
                self.members[move.state].classes |= move.classes
        for i in range(self.sources.size()):
            self.mark(self.sources[i])
        while self.touched.size():
            self.split(self.touched.pop())
        while self.sources.size():
            self.members[self.sources.pop()].classes = 0
        return spend(LOOKUP + HOP * n_moves)

    cdef inline int mark(self, int32_t state) except -1 nogil:
        cdef Member* member = self.members.at(state)
        cdef Part* block = self.blocks.at(member.block)
        invariant(self.order[member.place] == state, "a state knows its place")
        invariant(block.unmarked <= member.place < block.end, "in its block, among the unmarked")
        if block.end - block.first == 1:
            return 0
        if block.unmarked == block.first:
            self.touched.push(member.block)
        self.put(self.order[block.unmarked], member.place)
        self.put(state, block.unmarked)
        block.unmarked += 1
        return 0

    cdef inline void put(self, int32_t state, int32_t place) noexcept nogil:
        self.order[place] = state
        self.members[state].place = place

    cdef int split(self, int32_t index) except -1 nogil:
        cdef Part old = self.blocks[index]
        cdef int64_t i, largest = 0
        self.cuts.clear()
        self.cuts.push(old.first)
        for i in range(old.first + 1, old.unmarked):
            if self.members[self.order[i]].classes != self.members[self.order[i - 1]].classes:
                self.cut_marked(old)
                break
        if old.unmarked < old.end:
            self.cuts.push(old.unmarked)
        self.cuts.push(old.end)
        cdef const int32_t* cuts = self.cuts.data()
        for i in range(1, self.cuts.size() - 1):
            if cuts[i + 1] - cuts[i] > cuts[largest + 1] - cuts[largest]:
                largest = i
        self.blocks[index] = Part(cuts[largest], cuts[largest], cuts[largest + 1])
        for i in range(self.cuts.size() - 1):
            if i != largest:
                self.add_block(cuts[i], cuts[i + 1])
        return 0

    cdef int cut_marked(self, Part block) except -1 nogil:
        cdef int64_t i
        self.marked.clear()
        for i in range(block.first, block.unmarked):
            self.marked.push(Move(self.members[self.order[i]].classes, self.order[i]))
        sort_by_classes(self.marked.data(), self.marked.at(self.marked.size()))
        for i in range(self.marked.size()):
            self.put(self.marked[i].state, block.first + i)
            if i and self.marked[i].classes != self.marked[i - 1].classes:
                self.cuts.push(block.first + i)
        return spend(SORT * self.marked.size())

    cdef int write(self, Moves result) except -1 nogil:
        cdef Vec[int32_t] number, firsts
        cdef Vec[int64_t] places
        cdef int64_t i, row, done = 0
        cdef int32_t target
        self.backwards.moves.release()
        number.assign(self.blocks.size(), NONE)
        places.assign(self.blocks.size(), NONE)
        for i in range(self.forwards.leaves.size()):
            target = self.numbered(self.forwards.leaves[i].value, number, firsts)
            if target != NONE:
                result.leaves.push(pair(self.forwards.leaves[i].key, target))
        while done < firsts.size():
            result.final.push(self.forwards.final[firsts[done]])
            for row in range(firsts[done] * result.n_limbs, (firsts[done] + 1) * result.n_limbs):
                for i in range(self.forwards.start[row], self.forwards.start[row + 1]):
                    target = self.numbered(self.forwards.moves[i].state, number, firsts)
                    if target != NONE:
                        result.add(target, self.forwards.moves[i].classes, places.data())
                result.start.push(result.moves.size())
            done += 1
            pace(done)
        return spend(STEP * result.moves.size())

    cdef inline int32_t numbered(
        self, int32_t state, Vec[int32_t]& number, Vec[int32_t]& firsts
    ) except -2 nogil:
        if not self.is_live[state]:
            return NONE
        cdef int32_t block = self.members[state].block
        if number[block] == NONE:
            number[block] = firsts.size()
            firsts.push(state)
        return number[block]
