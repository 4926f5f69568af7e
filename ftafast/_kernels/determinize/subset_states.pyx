"""The subset automaton and its quotient, without tables. A step is masks, their image, a number.

In a quotient, a subset's class is *named* by the largest set that meets the same context sets.
That set need not be reachable, and a step from it could then lead to a wrong class. So each class
has a reachable *member* that stands for it: its name if possible, and else its least subset. Near
the peak nearly all names are reachable, and only the other classes take a number each.
"""


@cython.final
cdef class SubsetStates:
    cdef readonly MaskIndex subsets  # all that are reachable
    cdef readonly MaskIndex members  # one for each state; `subsets` itself, if none are merged
    cdef MaskIndex other_names  # the names of classes that are not their members; or None
    cdef Vec[uint32_t] other_states  # by such a name: its state
    cdef Vec[uint64_t] contexts  # the context sets of several states
    cdef uint64_t told_apart  # the states that are context sets by themselves

    def __cinit__(self, MaskIndex subsets not None):
        self.subsets = self.members = subsets
        self.told_apart = low_bits(subsets.n)

    @property
    def n_stand_ins(self):
        """The names that are looked up apart."""
        return self.other_states.size()

    def __reduce__(self):
        size = 4 * self.other_states.size()
        return SubsetStates, (self.subsets,), (
            self.members, self.other_names,
            (<char*>self.other_states.data())[:size] if size else b"",
            [self.contexts[i] for i in range(self.contexts.size())], self.told_apart,
        )

    def __setstate__(self, state):
        self.members, self.other_names, other_states, contexts, self.told_apart = state
        self.other_states.extend(<uint32_t*><char*>other_states, len(other_states) // 4)
        for context in contexts:
            self.contexts.push(context)

    def fill_masks(self, Operands states not None):
        cdef int64_t size
        with nogil:
            while size := states.next_rows(SLICED_SETS):
                self.members.find_masks(states.column(0), states.results(), size)

    def fill_states(self, Operands masks not None):
        cdef uint64_t[SLICED_SETS] subsets
        cdef int64_t i, size
        memset(subsets, 0, sizeof(subsets))
        with nogil:
            while size := masks.next_rows(SLICED_SETS):
                memcpy(subsets, masks.column(0), 8 * size)
                for i in range(size if self.other_names is not None else 0):
                    subsets[i] &= -<uint64_t>self.subsets.has(subsets[i])
                self.find_states(subsets, masks.results(), size)

    def fill_targets(self, Diagram diagram not None, Symbol symbol, Operands states not None):
        cdef Imager imager = Imager(diagram)
        cdef int64_t position, size
        with nogil:
            imager.use(symbol)
            while size := states.next_rows(SLICED_SETS):
                for position in range(diagram.ranks[symbol]):
                    self.members.find_masks(
                        states.column(position), argument_of(imager, position), size
                    )
                imager.apply()
                self.find_states(imager.images, states.results(), size)

    def merged_by_contexts(self, Signatures signatures not None, useful):
        """The quotient. `signatures` is of the trim automaton, whose states are `useful` here."""
        cdef SubsetStates merged = SubsetStates(self.subsets)
        cdef Vec[int32_t] states
        cdef int64_t i
        from_array(states, useful)
        if tells_all_apart(signatures) and states.size() == self.subsets.n:
            return merged
        merged.told_apart = renumbered(signatures.told_apart, states)
        for i in range(signatures.contexts.size()):
            merged.contexts.push(renumbered(signatures.contexts[i], states))
        merged.make_room()
        with nogil:
            merged.choose_members()
            merged.number_other_names()
        return merged

    def merged_by_labels(self, masks, labels):
        """The quotient, given the class of each subset that is not dead. Each is its own name."""
        cdef SubsetStates merged = SubsetStates(self.subsets)
        cdef uint64_t mask
        merged.make_room()
        label_of, states = dict(zip(masks, labels)), {}
        for mask in sorted(label_of):
            if label_of[mask] in states:
                merged.other_names.add(mask)
                merged.other_states.push(states[label_of[mask]])
            else:
                merged.members.add(mask)
                states[label_of[mask]] = len(states)
        merged.members.finish()
        merged.other_names.finish()
        return merged

    cdef int make_room(self) except -1:
        self.members = MaskIndex(self.subsets.n, self.subsets.count)
        self.other_names = MaskIndex(self.subsets.n, self.subsets.count)
        return 0

    cdef int choose_members(self) except -1 nogil:
        cdef uint64_t[SLICED_SETS] masks, names
        cdef int64_t i, size, cursor = 0
        memset(masks, 0, sizeof(masks))
        self.find_names(masks, names)
        cdef uint64_t dead = names[0]  # the name of the sets that meet no context set
        while size := self.subsets.next_masks(&cursor, masks):
            self.find_names(masks, names)
            for i in range(size):
                if names[i] == dead:
                    continue
                if names[i] == masks[i]:
                    self.members.add(masks[i])
                elif not self.subsets.has(names[i]) and not self.other_names.has(names[i]):
                    self.other_names.add(names[i])
                    self.members.add(masks[i])
            spend(HOP * size)
        self.members.finish()
        return self.other_names.finish()

    cdef int number_other_names(self) except -1 nogil:
        cdef uint64_t[SLICED_SETS] masks, names
        cdef int64_t i, size, n_others, cursor = 0, first = 0
        cdef uint32_t[SLICED_SETS] states
        memset(masks, 0, sizeof(masks))
        self.other_states.reserve(self.other_names.count)
        self.other_states.resize(self.other_names.count)
        while self.other_names.count and (size := self.members.next_masks(&cursor, masks)):
            self.find_names(masks, names)
            n_others = 0
            for i in range(size):
                if names[i] != masks[i]:
                    names[n_others], states[n_others] = names[i], first + i
                    n_others += 1
            self.other_names.find_numbers(names, names, n_others)
            for i in range(n_others):
                self.other_states[names[i]] = states[i]
            first += size
        return 0

    cdef int find_names(self, const uint64_t* masks, uint64_t* names) except -1 nogil:
        """Both arrays have SLICED_SETS items."""
        cdef Naming naming = Naming(self.contexts.data(), self.contexts.size(), masks, names)
        cdef int64_t i
        tuned(simd_level(), join_missed_contexts, &naming)
        for i in range(SLICED_SETS):
            names[i] = low_bits(self.subsets.n) & ~(names[i] | self.told_apart & ~masks[i])
        return spend(STEP * SLICED_SETS + SETUP * self.contexts.size())

    cdef int find_states(
        self, const uint64_t* subsets, uint64_t* states, int64_t size
    ) except -1 nogil:
        """`subsets` has SLICED_SETS items, of which the first `size` are reachable or empty."""
        cdef uint64_t[SLICED_SETS] names
        cdef int32_t[SLICED_SETS] places
        cdef int64_t i, n_others = 0
        if self.other_names is None:
            return self.members.find_numbers(subsets, states, size)
        self.find_names(subsets, names)
        self.members.find_numbers(names, states, size)
        for i in range(size if self.other_names.count else 0):
            names[n_others], places[n_others] = names[i], i
            n_others += <int64_t>states[i] == self.members.count
        self.other_names.find_numbers(names, names, n_others)
        for i in range(n_others):
            if <int64_t>names[i] < self.other_names.count:
                states[places[i]] = self.other_states[names[i]]
        return 0


cdef struct Naming:
    const uint64_t* contexts
    int64_t n_contexts
    const uint64_t* masks
    uint64_t* missed  # by mask: the union of the context sets that it does not meet


cdef int64_t join_missed_contexts(void* argument) noexcept nogil:
    cdef Naming naming = (<Naming*>argument)[0]
    cdef uint64_t[SLICED_SETS] copy
    cdef const Slice* holding
    cdef Slice meeting
    cdef uint64_t states
    cdef int64_t i, limb
    memset(naming.missed, 0, sizeof(copy))
    if naming.n_contexts == 0:
        return 0
    memcpy(copy, naming.masks, sizeof(copy))
    holding = sliced(copy)
    for i in range(naming.n_contexts):
        memset(&meeting, 0, sizeof(meeting))
        states = naming.contexts[i]
        while states:
            join(&meeting, holding[lowest_bit(states)])
            states &= states - 1
        for limb in range(SLICE_LIMBS):
            meeting.limbs[limb] = ~meeting.limbs[limb]
        states = naming.contexts[i]
        while states:
            join(<Slice*>naming.missed + lowest_bit(states), meeting)
            states &= states - 1
    sliced(naming.missed)
    return 0


cdef uint64_t renumbered(uint64_t mask, Vec[int32_t]& states) noexcept nogil:
    cdef uint64_t result = 0
    while mask:
        result |= bit(states[lowest_bit(mask)])
        mask &= mask - 1
    return result
