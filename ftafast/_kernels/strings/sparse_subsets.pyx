"""The subset construction on strings, for 64 classes of letters at a time.

One pass over a subset's moves gives each target its mask of classes: class c leads to the targets
with bit c. The successors are not built. Each class sums a *key* over its targets, with a hash in
the upper half and their number in the lower. A known subset with that key is the successor if all
its states have bit c, and the same pass settles every other class that leads to it.
"""

cdef int64_t MASKS_PER_LISTED_STATE = 2  # a subset is dense if its bit set has fewer
# A smaller hash table grows fourfold, which spares rehashing.
cdef int64_t QUICKLY_GROWING_TABLE = 1 << 16

cdef struct KeySlot:
    uint64_t key  # of a subset; 0 in an empty slot
    uint32_t first  # the lower half of where its states start, so that they can be fetched early
    int32_t number  # of the subset


@cython.final
cdef class SparseSubsets:
    cdef Moves source  # the input
    cdef Moves result  # has rows for the first `n_done` subsets
    cdef int64_t n_done  # subsets whose successors are known
    cdef Vec[int32_t] states  # of all subsets, one after the other, each in any order
    cdef Vec[int64_t] first_state  # by subset; then the end
    cdef Vec[KeySlot] slots  # a power of two in size, and at most half full
    cdef Vec[uint64_t] key_of  # by state of the input
    cdef Vec[uint64_t] classes_to  # by state: the classes that lead there; all zero between rows
    cdef Vec[int32_t] targets  # the first `n_targets` are the states with any such class
    cdef int64_t n_targets  # of the row at hand
    cdef bint counts_states  # whether max_states bounds the subsets
    cdef int64_t n_steps  # moves, targets and states of successors gone over so far

    def __cinit__(self, Moves source not None, bint counts_states=True):
        cdef int64_t i, n = source.final.size()
        cdef Pair leaf
        self.source = source
        self.counts_states = counts_states
        self.result = Moves(source.alphabet)
        self.first_state.push(0)
        self.slots.assign(1024, KeySlot(0, 0, 0))
        self.classes_to.assign(n, 0)
        self.targets.resize(n + 1)
        self.key_of.resize(n)
        for i in range(n):
            self.key_of[i] = (scramble(i + 1) & hash_bits()) >> 32 << 32 | 1
        for i in range(source.leaves.size()):
            leaf = source.leaves[i]
            self.targets[self.n_targets] = leaf.value
            self.n_targets += 1
            self.classes_to[leaf.value] = 1
            if i + 1 == source.leaves.size() or source.leaves[i + 1].key != leaf.key:
                self.add_leaf(leaf.key)

    @property
    def is_dense(self):
        """Whether the subsets are so dense, and the masks so thin, that bit sets are faster."""
        cdef int64_t width = self.source.final.size() // 64 + 1
        return (
            self.n_steps > self.n_done * width * self.source.alphabet.layers.size()
            and MASKS_PER_LISTED_STATE * self.states.size() > width * self.result.final.size()
        )

    @property
    def n_states(self):
        return self.result.final.size()

    @property
    def share_waiting(self):
        """The subsets that are yet to be followed, for each one that has been."""
        return (self.result.final.size() - self.n_done) / <double>max(1, self.n_done)

    def moves(self):
        return self.result

    def diagram(self):
        return diagram_of(self.result)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.n_done < self.result.final.size() and work_done() < deadline:
                self.step()
        return self.n_done == self.result.final.size()

    def subsets(self):
        """The set behind each state of the result."""
        cdef SetList sets = SetList()
        cdef Union gathered = Union(self.source.final.size())
        cdef int64_t subset
        with nogil:
            for subset in range(self.result.final.size()):
                self.spell_out(subset, gathered)
                sets.take(gathered)
        return sets

    cdef inline void spell_out(self, int32_t subset, Union gathered) noexcept nogil:
        cdef int64_t i
        for i in range(self.first_state[subset], self.first_state[subset + 1]):
            add_bits(gathered, self.states[i] >> 6, bit(self.states[i]))

    cdef inline int step(self) except -1 nogil:
        cdef int64_t limb
        for limb in range(self.source.n_limbs):
            self.add_successors(self.n_done, limb, ~<uint64_t>0)
            self.result.start.push(self.result.moves.size())
        self.n_done += 1
        return 0

    cdef int add_leaf(self, int32_t symbol) except -1 nogil:
        cdef uint64_t[64] keys
        cdef uint64_t classes = self.sum_keys(1, keys)
        self.result.leaves.push(pair(symbol, self.successor(keys, &classes)))
        self.forget_targets()
        return 0

    cdef int add_successors(self, int32_t subset, int64_t limb, uint64_t wanted) except -1 nogil:
        """Append the subset's moves under the `wanted` classes to those of `result`."""
        cdef uint64_t[64] keys
        cdef int64_t before = self.n_steps, first_move = self.result.moves.size()
        cdef uint64_t open_classes, classes
        self.gather(subset, limb, wanted)
        open_classes = self.sum_keys(min(64, self.source.alphabet.layers.size() - 64 * limb), keys)
        while open_classes:
            classes = open_classes
            self.result.moves.push(Move(0, self.successor(keys, &classes)))
            self.result.moves[self.result.moves.size() - 1].classes = classes
            open_classes &= ~classes
        spend(MERGE * (self.n_steps - before) + VISIT * (1 + self.result.moves.size() - first_move))
        self.forget_targets()
        return 0

    cdef inline void gather(self, int32_t subset, int64_t limb, uint64_t wanted) noexcept nogil:
        cdef uint64_t* classes_to = self.classes_to.data()
        cdef int32_t* targets = self.targets.data()
        cdef const Move* moves = self.source.moves.data()
        cdef const int64_t* row
        cdef int64_t i, j, count = 0, n_moves = 0
        for i in range(self.first_state[subset], self.first_state[subset + 1]):
            row = self.source.start.at(self.states[i] * self.source.n_limbs + limb)
            n_moves += row[1] - row[0]
            for j in range(row[0], row[1]):
                targets[count] = moves[j].state
                count += (classes_to[moves[j].state] == 0) & (moves[j].classes & wanted != 0)
                classes_to[moves[j].state] |= moves[j].classes & wanted
        self.n_targets = count
        self.n_steps += n_moves + STEP * count

    cdef inline uint64_t sum_keys(self, int64_t n_classes, uint64_t* keys) noexcept nogil:
        """Gives the classes that have a target. A mask with most bits enters by its complement."""
        cdef uint64_t key, classes, present = 0, shared = 0, all_classes = low_bits(n_classes)
        cdef int64_t i
        memset(keys, 0, n_classes * sizeof(uint64_t))
        for i in range(self.n_targets):
            key, classes = self.key_of[self.targets[i]], self.classes_to[self.targets[i]]
            present |= classes
            if classes & (classes - 1) and 2 * count_bits(classes) > n_classes:
                shared += key
                key, classes = -key, classes ^ all_classes
            while classes:
                keys[lowest_bit(classes)] += key
                classes &= classes - 1
        for i in range(n_classes if shared else 0):
            keys[i] += shared
        return present

    cdef inline int32_t successor(self, const uint64_t* keys, uint64_t* classes) except -1 nogil:
        """The subset that the lowest of `classes` leads to. Only those that lead there stay."""
        cdef uint64_t common, others, lowest = classes[0] & -classes[0]
        cdef uint64_t key = keys[lowest_bit(lowest)]
        cdef int64_t i, at = key >> 32
        cdef const int32_t* states
        cdef KeySlot* slot
        while True:
            at &= self.slots.size() - 1
            slot = self.slots.at(at)
            if slot.key == 0:
                self.add_subset(slot, key, lowest)
            if slot.key == key:
                i = self.first_state[slot.number] if self.states.size() >> 32 else slot.first
                states, common = self.states.at(i), classes[0]
                for i in range(<uint32_t>key):
                    common &= self.classes_to[states[i]]
                if common & lowest:
                    break
            at += 1
        others = common ^ lowest  # they lead to supersets, which are equal if no larger
        while others:
            common ^= (others & -others) if keys[lowest_bit(others)] != key else 0
            others &= others - 1
        classes[0] = common
        self.n_steps += <uint32_t>key
        i = slot.number
        if 2 * self.result.final.size() > self.slots.size():
            self.grow()
        return i

    cdef int add_subset(self, KeySlot* slot, uint64_t key, uint64_t lowest) except -1 nogil:
        cdef int64_t i, end = self.states.size()
        cdef uint8_t is_final = False
        if self.result.final.size() == INT32_MAX - 1:
            refuse_size("sets of states")
        slot[0] = KeySlot(key, end, self.result.final.size())
        self.states.resize(end + <uint32_t>key + 1)
        for i in range(self.n_targets):
            self.states[end] = self.targets[i]
            end += self.classes_to[self.targets[i]] & lowest != 0
        for i in range(end - <uint32_t>key, end):
            is_final |= self.source.final[self.states[i]]
        self.states.resize(end)
        self.first_state.push(end)
        self.result.final.push(is_final)
        spend(INTERN + STREAM * self.n_targets + HOP * <uint32_t>key)
        return report_states("subsets", self.result.final.size()) if self.counts_states else 0

    cdef inline void forget_targets(self) noexcept nogil:
        cdef int64_t i
        for i in range(self.n_targets):
            self.classes_to[self.targets[i]] = 0
        self.n_targets = 0

    cdef int grow(self) except -1 nogil:
        cdef Vec[KeySlot] grown
        cdef int64_t i, at
        cdef int64_t factor = 4 if self.slots.size() < QUICKLY_GROWING_TABLE else 2
        grown.assign(factor * self.slots.size(), KeySlot(0, 0, 0))
        for i in range(self.slots.size()):
            if self.slots[i].key:
                at = self.slots[i].key >> 32 & (grown.size() - 1)
                while grown[at].key:
                    at = (at + 1) & (grown.size() - 1)
                grown[at] = self.slots[i]
            pace(i)
        self.slots.swap(grown)
        return 0
