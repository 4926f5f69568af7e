"""A string automaton as lists of *moves*: a target, with the mask of the classes that lead there.

So a loop on every letter is one move, and what is done for a move is done for 64 classes at once.
"""

cdef int64_t SWEEPS = 3  # over all moves cost about what reversing them does


@cython.final
cdef class Moves:
    def __cinit__(self, Diagram alphabet not None):
        self.alphabet = alphabet
        self.n_limbs = max(1, (alphabet.layers.size() + 63) // 64)
        self.start.push(0)

    def __str__(self):
        return f"{self.n_states:,} states"

    @property
    def n_states(self):
        return self.final.size()

    cdef inline int add(self, int32_t target, uint64_t classes, int64_t* places) except -1 nogil:
        """Add to the open row. `places` has each target's latest move, or a negative number."""
        if places[target] >= self.start[self.start.size() - 1]:
            self.moves[places[target]].classes |= classes
        else:
            places[target] = self.moves.size()
            self.moves.push(Move(classes, target))
        return 0

    cdef int add_rows(self, const State* table, int64_t n_states) except -1 nogil:
        """From a target, or NONE, for each state and class."""
        cdef Vec[int64_t] places
        cdef int64_t _, limb, letter, n_classes = self.alphabet.layers.size()
        places.assign(n_states, NONE)
        for _ in range(n_states):
            for limb in range(self.n_limbs):
                for letter in range(64 * limb, min(64 * limb + 64, n_classes)):
                    if table[letter] != NONE:
                        self.add(table[letter], bit(letter), places.data())
                self.start.push(self.moves.size())
            table += n_classes
            spend(HOP * n_classes)
        return 0

    @property
    def n_arcs(self):
        """Its transitions, with each class counted once."""
        cdef int64_t i, count = 0
        for i in range(self.moves.size()):
            count += count_bits(self.moves[i].classes)
        return count

    cdef int reverse(self, Moves source) except -1 nogil:
        """Become the moves of `source` backwards, by a counting sort."""
        cdef int64_t state, limb, row, i, n_rows = source.start.size() - 1
        cdef int64_t* start
        self.start.assign(n_rows + 2, 0)
        self.moves.resize(source.moves.size())
        for row in range(n_rows):
            start = self.start.at(2 + (row % self.n_limbs if self.n_limbs > 1 else 0))
            for i in range(source.start[row], source.start[row + 1]):
                start[source.moves[i].state * self.n_limbs] += 1
            pace(row)
        for row in range(n_rows):
            self.start[row + 2] += self.start[row + 1]
        for state in range(source.final.size()):
            for limb in range(self.n_limbs):
                row = state * self.n_limbs + limb
                for i in range(source.start[row], source.start[row + 1]):
                    start = self.start.at(source.moves[i].state * self.n_limbs + limb + 1)
                    self.moves[start[0]] = Move(source.moves[i].classes, state)
                    start[0] += 1
            pace(state)
        return spend(STEP * self.moves.size())

    def backwards(self):
        """From the final states, as if symbol 0 led there. Its subsets are the context sets."""
        cdef Moves result = Moves(self.alphabet)
        cdef State state
        with nogil:
            result.reverse(self)
            result.final.assign(self.final.size(), False)
            for state in range(self.final.size()):
                if self.final[state]:
                    result.leaves.push(pair(0, state))
        return result

    def without_dead_ends(self):
        """Drop the states from which no word is accepted. The others keep their order."""
        cdef Moves result = Moves(self.alphabet), backwards = Moves(self.alphabet)
        cdef Vec[uint8_t] is_live
        cdef int64_t n_live
        with nogil:
            n_live = sweep_live(self, is_live)
            if n_live == NONE:
                backwards.reverse(self)
                n_live = mark_live(self, backwards, is_live)
        if n_live == self.final.size():
            return self
        backwards = None
        with nogil:
            copy_live(self, is_live, result)
        return result


cdef int copy_live(Moves source, Vec[uint8_t]& is_live, Moves result) except -1 nogil:
    cdef Vec[int32_t] number
    cdef int64_t state, row, i
    cdef Move move
    for state in range(is_live.size()):
        number.push(result.final.size())
        if is_live[state]:
            result.final.push(source.final[state])
    for i in range(source.leaves.size()):
        if is_live[source.leaves[i].value]:
            result.leaves.push(pair(source.leaves[i].key, number[source.leaves[i].value]))
    for state in range(is_live.size()):
        for row in range(state * source.n_limbs, (state + is_live[state]) * source.n_limbs):
            for i in range(source.start[row], source.start[row + 1]):
                move = source.moves[i]
                if is_live[move.state]:
                    result.moves.push(Move(move.classes, number[move.state]))
            result.start.push(result.moves.size())
        pace(state)
    return 0


cdef int64_t sweep_live(Moves source, Vec[uint8_t]& is_live) except -2 nogil:
    """Most moves lead to later states, so a few sweeps mostly spare the reversal. NONE if not."""
    cdef Vec[int32_t] doubtful
    cdef int64_t i, j, end, kept, budget = SWEEPS * source.moves.size()
    is_live.extend(source.final.data(), source.final.size())
    for i in range(is_live.size() - 1, -1, -1):
        if not is_live[i]:
            doubtful.push(i)
    while budget >= 0:
        kept = 0
        for i in range(doubtful.size()):
            j = source.start[doubtful[i] * source.n_limbs]
            end = source.start[(doubtful[i] + 1) * source.n_limbs]
            budget -= 1 - j
            while j < end and not is_live[source.moves[j].state]:
                j += 1
            budget -= j
            is_live[doubtful[i]] = j < end
            doubtful[kept] = doubtful[i]
            kept += j == end
            pace(i)
        if kept == doubtful.size():
            return is_live.size() - kept
        doubtful.resize(kept)
    is_live.clear()
    return NONE


cdef int64_t mark_live(Moves forwards, Moves backwards, Vec[uint8_t]& is_live) except -1 nogil:
    cdef Vec[int32_t] live
    cdef int64_t i, row, done = 0
    is_live.extend(forwards.final.data(), forwards.final.size())
    for i in range(is_live.size()):
        if is_live[i]:
            live.push(i)
    while done < live.size() < is_live.size():
        row = live[done] * backwards.n_limbs
        for i in range(backwards.start[row], backwards.start[row + backwards.n_limbs]):
            if not is_live[backwards.moves[i].state]:
                is_live[backwards.moves[i].state] = True
                live.push(backwards.moves[i].state)
        done += 1
        pace(done)
    return live.size()
