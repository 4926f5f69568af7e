"""A string automaton as *arcs*, each with one class of letters, and the successors of a set."""

# Some states in any order. It borrows them, until their owner changes.
cdef struct States:
    const State* items  # each once
    int64_t count  # of them


@cython.final
cdef class Arcs:
    cdef Moves source  # without dead ends
    cdef int32_t n  # states
    cdef int32_t n_classes  # of letters
    cdef Lists by_class  # (source, target)
    cdef Lists by_row  # by state and limb of classes: (class within the limb, target), sorted
    cdef Lists starts  # by leaf symbol that has any: (symbol, target)
    cdef int32_t n_starts  # such symbols
    cdef Vec[uint64_t] classes_to  # by state: the classes that led there in the last `gather`
    cdef uint64_t present  # those that led anywhere
    cdef Vec[State] targets  # by class within the limb, n + 1 apart: where it led
    cdef int32_t[64] n_targets  # and to how many states
    cdef Vec[State] walked  # room for the set along a word

    def __cinit__(self, Moves source not None):
        cdef int64_t row, i
        cdef uint64_t classes
        cdef Class letter
        cdef Pair arc
        self.source, self.n = source, source.final.size()
        self.n_classes = source.alphabet.layers.size()
        self.by_class, self.by_row, self.starts = Lists(), Lists(), Lists()
        with nogil:
            for i in range(source.leaves.size()):
                self.n_starts += i == 0 or source.leaves[i].key != source.leaves[i - 1].key
                append(self.starts, self.n_starts - 1, source.leaves[i].key, source.leaves[i].value)
            self.starts.group(self.n_starts)
            for row in range(source.start.size() - 1):
                for i in range(source.start[row], source.start[row + 1]):
                    classes = source.moves[i].classes
                    while classes:
                        letter = row % source.n_limbs * 64 + lowest_bit(classes)
                        append(self.by_class, letter, row // source.n_limbs, source.moves[i].state)
                        classes &= classes - 1
                pace(row)
            self.by_class.group(self.n_classes)
            for letter in range(self.n_classes):
                for i in range(self.by_class.start[letter], self.by_class.start[letter + 1]):
                    arc = self.by_class.items[i]
                    row = arc.key * source.n_limbs + (letter >> 6)
                    append(self.by_row, row, letter & 63, arc.value)
            self.by_row.group(self.n * source.n_limbs)
            self.classes_to.assign(self.n, 0)
            self.targets.resize(max(1, min(64, self.n_classes)) * (self.n + <int64_t>1))
            spend(HOP * self.by_row.items.size())

    cdef inline States led_by(self, Class letter) noexcept nogil:
        """The targets under a class, after a `gather` that had this class."""
        letter &= 63
        return States(self.targets.at(letter * (self.n + <int64_t>1)), self.n_targets[letter])

    cdef inline bint has_all(self, Class letter, States states) noexcept nogil:
        """Whether they are all among `led_by(letter)`."""
        cdef int64_t i
        for i in range(states.count):
            if not self.classes_to[states.items[i]] & bit(letter):
                return False
        return True

    cdef inline void forget(self) noexcept nogil:
        cdef States states
        cdef int64_t i
        while self.present:
            states = self.led_by(lowest_bit(self.present))
            for i in range(states.count):
                self.classes_to[states.items[i]] = 0
            self.n_targets[lowest_bit(self.present)] = 0
            self.present &= self.present - 1

    cdef int gather(self, States states, int64_t limb, uint64_t wanted) except -1 nogil:
        """Find the successors under some classes of one limb. `states` must lie elsewhere."""
        cdef uint64_t* classes_to = self.classes_to.data()
        cdef const Pair* arcs = self.by_row.items.data()
        cdef const int64_t* row
        cdef uint64_t letter, present = 0
        cdef int64_t i, j, first, end, steps = 0, stride = self.n + 1
        self.forget()
        for i in range(states.count):
            row = self.by_row.start.at(states.items[i] * self.source.n_limbs + limb)
            first, end = row[0], row[1]
            if wanted & (wanted - 1) == 0:
                first += first_with_key(arcs + first, end - first, lowest_bit(wanted))
                end = first + first_with_key(arcs + first, end - first, lowest_bit(wanted) + 1)
            steps += end - first
            for j in range(first, end):
                letter = bit(arcs[j].key) & wanted
                self.targets[arcs[j].key * stride + self.n_targets[arcs[j].key]] = arcs[j].value
                self.n_targets[arcs[j].key] += letter & ~classes_to[arcs[j].value] != 0
                classes_to[arcs[j].value] |= letter
                present |= letter
        self.present = present
        return spend(HOP * (2 + states.count) + STEP * steps)

    cdef int gather_unseen(self, States states, int64_t limb, uint64_t** seen) except -1 nogil:
        """Gather only the targets that are new to their class's bit set."""
        cdef const Pair* arcs = self.by_row.items.data()
        cdef const int64_t* row
        cdef uint64_t* mask
        cdef Pair arc
        cdef int64_t i, j, steps = 0, stride = self.n + 1
        self.forget()
        for i in range(states.count):
            row = self.by_row.start.at(states.items[i] * self.source.n_limbs + limb)
            steps += row[1] - row[0]
            for j in range(row[0], row[1]):
                arc = arcs[j]
                mask = seen[arc.key] + (arc.value >> 6)
                if not mask[0] & bit(arc.value):
                    mask[0] |= bit(arc.value)
                    self.targets[arc.key * stride + self.n_targets[arc.key]] = arc.value
                    self.n_targets[arc.key] += 1
                    self.present |= bit(arc.key)
        return spend(2 * HOP * (1 + states.count) + STREAM * steps)

    cdef States gather_start(self, int32_t start) noexcept nogil:
        """The targets of a leaf symbol, as if class 0 had led to them."""
        cdef int64_t i
        self.forget()
        for i in range(self.starts.start[start], self.starts.start[start + 1]):
            self.targets[self.n_targets[0]] = self.starts.items[i].value
            self.classes_to[self.starts.items[i].value] = 1
            self.n_targets[0] += 1
        self.present = 1
        return self.led_by(0)

    cdef int step(self, States* states, Class letter) except -1 nogil:
        """Replace a set, which may be a result of `led_by`, by its successor."""
        self.walked.clear()
        self.walked.extend(states.items, states.count)
        self.gather(States(self.walked.data(), states.count), letter >> 6, bit(letter))
        states[0] = self.led_by(letter)
        return spend(MERGE * states.count)
