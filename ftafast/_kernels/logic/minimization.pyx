"""Moore's rounds on hashes, over classes and not states.

A round hashes all forks in one pass, and then all rows and columns. No diagram is rebuilt until the
end, where the result is compared with the draft exactly. If two hashes have met, which is next to
impossible, all starts anew with another salt. A round costs O(states + listed cells + forks).
"""


cdef inline uint64_t joined(uint64_t first, uint64_t second) noexcept nogil:
    cdef uint64_t total = (first * 3 + (second << 23 | second >> 41)) * 0x9E3779B97F4A7C15ULL
    return total ^ total >> 32


@cython.final
cdef class Refinement:
    cdef Draft draft
    cdef uint64_t salt
    cdef Keys keys
    cdef Copier accepting, copied  # the acceptance, and the cells
    cdef Vec[int32_t] block  # by state
    cdef Vec[uint64_t] hashes  # by choice
    cdef Vec[uint64_t] weights, lines  # by class and side: a random factor, and the line's hash
    cdef Vec[int32_t] merged, sizes  # likewise: the result's class; and by that, how many it has
    cdef Automaton result

    def __cinit__(self, Draft draft, uint64_t salt):
        self.draft, self.salt, self.keys = draft, salt, Keys.__new__(Keys)
        self.accepting = copier(draft.boolean_forks, NULL)
        self.block.resize(draft.acceptance.size())
        self.copied = copier(draft.forks, self.block.data())
        self.result = new_automaton(0, NONE)

    cdef inline int64_t line_of(self, State state, int side) noexcept nogil:
        return sided(self.draft.classes[sided(state, side)], side)

    cdef int refine(self) except -1 nogil:
        cdef int64_t i, n_states = self.block.size()
        cdef int32_t before = 0
        cdef uint64_t hash, kept_bits = hash_bits() if self.salt == 0 else ~<uint64_t>0
        self.hashes.resize(2 * max(n_states, self.draft.forks.size()))
        self.weights.resize(2 * max(self.draft.n_classes[LEFT], self.draft.n_classes[RIGHT]))
        for i in range(self.weights.size()):
            self.weights[i] = scramble(~i + (self.salt << 40)) | 1
        for i in range(n_states):
            self.block[i] = intern_key(self.keys, self.accepting.copy(self.draft.acceptance[i]))
        self.hash_lines()
        while before < self.keys.count < n_states:
            before = self.keys.count
            self.keys.clear()
            for i in range(n_states):
                hash = joined(self.lines[self.line_of(i, LEFT)], self.lines[self.line_of(i, RIGHT)])
                self.block[i] = intern_key(self.keys, joined(self.hashes[end(i)], hash) & kept_bits)
            if self.keys.count != before:
                self.hash_lines()
        return 0

    cdef int hash_lines(self) except -1 nogil:
        cdef int64_t i
        cdef Cell cell
        cdef uint64_t low, high, hash
        cdef uint64_t at_sink = 0  # is taken off, so that listed or not makes no difference
        for i in range(self.block.size()):
            self.hashes[end(i)] = scramble(self.block[i] + 1 + (self.salt << 40))
        for i in range(self.draft.forks.size()):
            fork = self.draft.forks[i]
            low, high = self.hashes[fork.low], self.hashes[fork.high]
            self.hashes[from_fork(i)] = low if low == high else joined(low + fork.variable, high)
        if self.draft.sink != NONE:
            at_sink = self.hashes[end(self.draft.sink)]
        self.lines.assign(self.weights.size(), 0)
        for i in range(self.draft.cells.size()):
            cell = self.draft.cells[i]
            hash = self.hashes[cell.choice] - at_sink
            self.lines[sided(cell.left, LEFT)] += hash * self.weights[sided(cell.right, RIGHT)]
            self.lines[sided(cell.right, RIGHT)] += hash * self.weights[sided(cell.left, LEFT)]
        return spend(
            STEP * (self.draft.forks.size() + self.draft.cells.size()) + LOOKUP * self.block.size()
        )

    cdef bint merge_states(self) except -1 nogil:
        """False if the states of a block differ in their classes or their acceptance."""
        cdef int side
        cdef int64_t i
        cdef int32_t own
        cdef Choice acceptance
        cdef Vec[int32_t]* classes = &self.result.classes
        self.merged.resize(self.lines.size())
        self.sizes.assign(self.lines.size(), 0)
        for side in range(2):
            self.keys.clear()
            for i in range(self.draft.n_classes[side]):
                own = intern_key(self.keys, self.lines[sided(i, side)])
                self.merged[sided(i, side)] = own
                self.sizes[sided(own, side)] += 1
            self.result.n_classes[side] = self.keys.count
        for i in range(self.block.size()):
            acceptance = self.accepting.copy(self.draft.acceptance[i])
            if self.block[i] == self.result.acceptance.size():
                self.result.acceptance.push(acceptance)
            for side in range(2):
                own = self.merged[self.line_of(i, side)]
                if classes.size() == sided(self.block[i], side):
                    classes.push(own)
                if classes[0][sided(self.block[i], side)] != own:
                    return False
            if self.result.acceptance[self.block[i]] != acceptance:
                return False
        return True

    cdef State find_sink(self) except -2 nogil:
        """The block whose row and column give only itself, or NONE."""
        if self.draft.sink != NONE:
            return self.block[self.draft.sink]
        cdef Vec[Choice] common  # by merged class and side: its one cell, or 0 if it has several
        cdef Choice choice
        cdef int64_t i, line
        cdef int side
        common.assign(self.lines.size(), NONE)
        for i in range(self.draft.cells.size()):
            choice = self.copied.copy(self.draft.cells[i].choice)
            for side in range(2):
                line = self.draft.cells[i].right if side else self.draft.cells[i].left
                line = sided(self.merged[sided(line, side)], side)
                common[line] = choice if common[line] == NONE or common[line] == choice else 0
            pace(i)
        for i in range(self.result.acceptance.size()):
            if (
                common[sided(self.result.class_of(i, LEFT), LEFT)] == end(i)
                and common[sided(self.result.class_of(i, RIGHT), RIGHT)] == end(i)
            ):
                return i
        return NONE

    cdef bint merge_cells(self, Lists rows) except -1 nogil:
        """Keep one cell for each pair of merged classes. False if theirs differ."""
        cdef int64_t i, first, n_rows, kept = 0
        cdef int32_t left, right
        cdef Choice choice
        cdef Cell cell
        cdef Vec[Choice] seen  # by right class, in the row at hand
        cdef Vec[int64_t] counts
        self.result.sink = self.find_sink()
        for i in range(self.draft.cells.size()):
            cell = self.draft.cells[i]
            choice = self.copied.copy(cell.choice)
            if choice != end(self.result.sink):
                left = self.merged[sided(cell.left, LEFT)]
                append(rows, left, self.merged[sided(cell.right, RIGHT)], choice)
            pace(i)
        rows.group(self.result.n_classes[LEFT])
        seen.resize(self.result.n_classes[RIGHT])
        counts.assign(seen.size(), 0)
        for left in range(self.result.n_classes[LEFT]):
            first = kept
            for i in range(rows.start[left], rows.start[left + 1]):
                right, choice = rows.items[i].key, rows.items[i].value
                if counts[right] == 0:
                    seen[right], rows.items[kept] = choice, Pair(right, choice)
                    kept += 1
                elif seen[right] != choice:
                    return False
                counts[right] += 1
            rows.start[left] = first
            for i in range(first, kept):
                right = rows.items[i].key
                n_rows = self.sizes[sided(left, LEFT)]
                if counts[right] != n_rows * self.sizes[sided(right, RIGHT)]:
                    return False
                counts[right] = 0
        rows.start[self.result.n_classes[LEFT]] = kept
        rows.items.set_size(kept)
        spend(HOP * self.draft.cells.size() + LOOKUP * self.draft.forks.size())
        return True


cdef bytes drop_unused(Automaton automaton, int32_t n_variables):
    """Number the variables that its forks test. Gives a flag for each of the old ones."""
    cdef Vec[int32_t] places
    cdef Vec[char] flags
    cdef Vec[Fork]* forks
    cdef int64_t i
    cdef int kind
    flags.assign(n_variables + 1, False)
    for kind in range(2):
        forks = &automaton.boolean_forks if kind else &automaton.forks
        for i in range(forks.size()):
            flags[forks[0][i].variable] = True
    for i in range(n_variables):
        places.push(automaton.n_variables)
        automaton.n_variables += flags[i]
    for kind in range(2 * (automaton.n_variables < n_variables)):
        forks = &automaton.boolean_forks if kind else &automaton.forks
        for i in range(forks.size()):
            forks[0][i].variable = places[forks[0][i].variable]
    return flags.data()[:n_variables]


def minimized(Draft draft not None):
    """The minimal automaton; and for each of the draft's variables, whether it still has that."""
    cdef Refinement refinement
    cdef uint64_t salt = 0
    cdef bint is_exact = False
    while not is_exact:
        refinement = Refinement.__new__(Refinement, draft, salt)
        salt += 1
        with nogil:
            refinement.refine()
            is_exact = refinement.merge_states() and refinement.merge_cells(refinement.result.rows)
    cdef Automaton result = refinement.result
    result.forks.swap(refinement.copied.forest.forks)
    result.boolean_forks.swap(refinement.accepting.forest.forks)
    result.finish()
    return result, drop_unused(result, draft.n_variables)
