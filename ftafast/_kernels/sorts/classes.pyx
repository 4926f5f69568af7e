"""The class of each set of a sort, under context sets that may span sorts.

Within a sort, a set's class is named by the union of the context sets that it misses. Sets of two
sorts can be equivalent too, as for two tags that fit the same places. But a set that meets a
context set within its own sort cannot, and only the few others get their whole signature.
"""


@cython.final
cdef class SortClasses:
    cdef int n_limbs
    cdef uint64_t[MOST_LIMBS] private  # the vertices of context sets that lie within this sort
    cdef uint64_t[MOST_LIMBS] told_apart  # those that are all that one has of this sort
    cdef Keys parts  # what each context set has of this sort
    cdef Vec[uint64_t] larger  # those parts that are no unions of others, and no single vertex
    cdef Keys names  # of the classes so far
    cdef Vec[int32_t] numbers  # by name

    def __cinit__(self, int n_limbs):
        self.n_limbs, self.parts, self.names = n_limbs, Keys(n_limbs), Keys(n_limbs)

    cdef int choose_parts(self) except -1 nogil:
        cdef uint64_t[MOST_LIMBS] covered
        cdef const uint64_t* part
        cdef Vec[Pair] by_size
        cdef int64_t i, limb
        for i in range(self.parts.count):
            by_size.push(Pair(size_of(limbs_at(self.parts, i), self.n_limbs), i))
        sort_unique(by_size.data(), by_size.size())
        for i in range(by_size.size()):
            part = limbs_at(self.parts, by_size[i].value)
            for limb in range(self.n_limbs):
                self.told_apart[limb] |= part[limb] if by_size[i].key == 1 else 0
                covered[limb] = ~part[limb]
            self.unite_missed(covered)
            if not are_equal(covered, part, self.n_limbs):
                self.larger.extend(part, self.n_limbs)
        return 0

    cdef int unite_missed(self, uint64_t* mask) except -1 nogil:
        """Replace a set by the union of the parts that it does not meet."""
        cdef uint64_t[MOST_LIMBS] missed
        cdef int64_t i, limb
        cdef uint64_t keeps
        for limb in range(self.n_limbs):
            missed[limb] = self.told_apart[limb] & ~mask[limb]
        for i in range(self.larger.size() // self.n_limbs):
            keeps = <uint64_t>meet(self.larger.at(i * self.n_limbs), mask, self.n_limbs) - 1
            for limb in range(self.n_limbs):
                missed[limb] |= self.larger[i * self.n_limbs + limb] & keeps
        for limb in range(self.n_limbs):
            mask[limb] = missed[limb]
        return spend(LOOKUP + STREAM * self.larger.size())


@cython.final
cdef class Classes:
    """Numbers the classes of states from 0 on, and those of each sort of nodes by themselves."""

    cdef Sorts partition
    cdef list owned
    cdef Vec[void*] of_sort
    cdef Holders holders  # of the context sets of states
    cdef SetPool signatures  # of sets that may have equivalents in other sorts
    cdef Vec[int32_t] numbers  # by signature
    cdef Vec[int32_t] originals  # by state of the context sets, if those are numbered otherwise
    cdef bint has_dead  # whether one class meets no context set
    cdef SetList probes  # room for one set
    cdef Union probe, scratch
    cdef int32_t count  # of the classes of states

    def __cinit__(self, Sorts partition not None, SetList contexts not None, originals=None):
        """If the context sets are those of a part of the automaton, `originals` has its states."""
        cdef int64_t i
        self.partition, self.signatures = partition, SetPool()
        self.holders = Holders(partition.diagram.n_states)
        if originals is not None:
            from_array(self.originals, originals)
        self.probe, self.scratch = Union(partition.diagram.n_states), Union(0)
        self.probes = SetList()
        self.owned = [SortClasses((partition.size(i) + 63) // 64) for i in range(partition.n_sorts)]
        for classes in self.owned:
            self.of_sort.push(<void*>classes)
        with nogil:
            for i in range(contexts.start.size() - 1):
                self.cut_into_parts(listed_set(contexts, i))
            for i in range(self.of_sort.size()):
                (<SortClasses>self.of_sort[i]).choose_parts()

    cdef int cut_into_parts(self, Set context) except -1 nogil:
        cdef uint64_t[MOST_LIMBS] part
        cdef Vec[Pair] places  # (sort, bit)
        cdef int64_t i, limb, first = 0
        cdef uint64_t rest
        cdef Vertex vertex
        for i in range(context.count):
            rest = context.chunks[i].bits
            while rest:
                vertex = 64 * context.chunks[i].limb + lowest_bit(rest)
                rest &= rest - 1
                vertex = self.originals[vertex] if self.originals.size() else vertex
                if self.partition.sort_of[vertex] == NONE:
                    return 0
                if vertex < self.partition.diagram.n_states:
                    add_bits(self.probe, vertex >> 6, bit(vertex))
                places.push(Pair(self.partition.sort_of[vertex], self.partition.place[vertex]))
        if self.probe.count:
            self.take_probe()
            self.holders.add(listed_set(self.probes, 0), 0)
        sort_unique(places.data(), places.size())
        while first < places.size():
            for limb in range(MOST_LIMBS):
                part[limb] = 0
            i = first
            while i < places.size() and places[i].key == places[first].key:
                part[places[i].value >> 6] |= bit(places[i].value)
                i += 1
            add_part(<SortClasses>self.of_sort[places[first].key], part, i - first == places.size())
            first = i
        return spend(INTERN + STEP * places.size())

    cdef int take_probe(self) except -1 nogil:
        """Make what `probe` has gathered the only set of `probes`."""
        self.probes.chunks.clear()
        self.probes.start.set_size(1)
        return self.probes.take(self.probe)

    cdef int32_t number(self, Sort sort, const uint64_t* mask) except -1 nogil:
        return self.number_within(<SortClasses>self.of_sort[sort.number], sort, mask)

    cdef int32_t number_within(
        self, SortClasses classes, Sort sort, const uint64_t* mask
    ) except -1 nogil:
        cdef uint64_t[MOST_LIMBS] missed
        cdef int limb
        for limb in range(sort.n_limbs):
            missed[limb] = mask[limb]
        classes.unite_missed(missed)
        cdef int32_t name = intern_limbs(classes.names, missed), number = self.count
        if not sort.is_of_states:
            return name
        if name == classes.numbers.size():
            if not meet(mask, classes.private, sort.n_limbs):
                number = self.number_by_signature(sort, mask)
            classes.numbers.push(number)
            self.count += number == self.count
        return classes.numbers[name]

    cdef int32_t number_by_signature(self, Sort sort, const uint64_t* mask) except -1 nogil:
        gather_vertices(self.partition, sort, mask, self.probe)
        self.take_probe()
        self.holders.gather(listed_set(self.probes, 0), self.scratch)
        self.has_dead |= self.scratch.count == 0
        cdef int32_t signature = self.signatures.intern(self.scratch)
        if signature == self.numbers.size():
            self.numbers.push(self.count)
        return self.numbers[signature]


cdef int add_part(SortClasses classes, const uint64_t* part, bint is_whole) except -1 nogil:
    cdef int limb
    for limb in range(classes.n_limbs if is_whole else 0):
        classes.private[limb] |= part[limb]
    intern_limbs(classes.parts, part)
    return 0


cdef void gather_vertices(
    Sorts partition, Sort sort, const uint64_t* mask, Union gathered
) noexcept nogil:
    cdef const Pair* vertices = partition.vertices.items.at(partition.vertices.start[sort.number])
    cdef uint64_t rest
    cdef Vertex vertex
    cdef int limb
    for limb in range(sort.n_limbs):
        rest = mask[limb]
        while rest:
            vertex = vertices[64 * limb + lowest_bit(rest)].key
            add_bits(gathered, vertex >> 6, bit(vertex))
            rest &= rest - 1
