"""census.pyx for strings. It visits only the states that words of a length reach."""

cdef struct Tally:
    int64_t first  # where its limbs start
    int64_t length  # and how many they are


@cython.final
cdef class WordCensus(Ways):
    """Counts words by length. Without `keeps_all`, it keeps only the latest counts."""

    cdef bint keeps_all  # whether old counts stay
    cdef Lists departures  # by state: (target, layer)
    cdef Vec[int64_t] first_of_size  # where its part of `reached` starts; then the end
    cdef Vec[Pair] reached  # (state, 0) for each count that is not zero, by size and state
    cdef Vec[Tally] tallies  # those counts
    cdef Vec[uint64_t] limbs  # of all
    cdef Vec[Pair] steps  # room for (target, place in `sources`)
    cdef Vec[Pair] sources  # and for (place among the latest counts, layer)
    cdef Vec[uint64_t] total  # the sum at hand

    def __init__(self, Diagram diagram not None, bint keeps_all, weights):
        cdef int64_t i, j
        cdef Layer* layer
        cdef State target
        self.keeps_all, self.departures = keeps_all, Lists()
        self.index(diagram, weights)
        with nogil:
            for i in range(diagram.layers.size()):
                layer = diagram.layers.at(i)
                for j in range(layer.first_member, layer.end_member):
                    target = head_between(diagram, layer.first_node, diagram.members[j].value)
                    if target != NONE:
                        append(self.departures, diagram.members[j].key, target, i)
                spend(HOP * (layer.end_member - layer.first_member))
            self.departures.group(diagram.n_states)
            self.first_of_size.assign(2, 0)

    def count_up_to(self, int64_t size):
        with nogil:
            while self.first_of_size.size() - 1 <= size:
                self.add_size(self.first_of_size.size() - 1)

    def count(self, int32_t vertex, int64_t size):
        if vertex < 0 or not 0 <= size < self.first_of_size.size() - 1:
            raise IndexError(size)
        if vertex >= self.diagram.n_states:
            return int(size == 0)
        cdef int64_t first = self.first_of_size[size], end = self.first_of_size[size + 1]
        first += first_with_key(self.reached.at(first), end - first, vertex)
        if first < end and self.reached[first].key == vertex:
            return as_int(self.number(first))
        return 0

    def accepted(self, int64_t size):
        """(final state, count) for the counts that are not zero."""
        cdef int64_t i
        if not 0 <= size < self.first_of_size.size() - 1:
            raise IndexError(size)
        return [
            (self.reached[i].key, as_int(self.number(i)))
            for i in range(self.first_of_size[size], self.first_of_size[size + 1])
            if self.diagram.final[self.reached[i].key]
        ]

    cdef inline Number number(self, int64_t place) noexcept nogil:
        return Number(self.limbs.at(self.tallies[place].first), self.tallies[place].length)

    cdef int add_size(self, int64_t size) except -1 nogil:
        cdef int64_t i, j, first = self.first_of_size[size - 1], end = self.first_of_size[size]
        cdef Pair source
        cdef State state
        cdef uint64_t one = 1
        self.steps.clear()
        self.sources.clear()
        self.reached.resize(end)  # a limit may have cut the last try short
        self.tallies.resize(end)
        self.total.clear()
        for i in range(self.diagram.leaves.size() if size == 1 else 0):
            self.steps.push(pair(self.diagram.leaves[i].value, i))
        for i in range(first, end):
            state = self.reached[i].key
            for j in range(self.departures.start[state], self.departures.start[state + 1]):
                self.steps.push(pair(self.departures.items[j].key, self.sources.size()))
                self.sources.push(pair(i - first, self.departures.items[j].value))
        sort_unique(self.steps.data(), self.steps.size())
        for i in range(self.steps.size()):
            if size == 1:
                add_product(self.total, Number(&one, 1), Number(&one, 1))
            else:
                source = self.sources[self.steps[i].value]
                add_product(
                    self.total, self.number(first + source.key),
                    Number(self.weights.at(source.value), 1),
                )
            spend(HOP + self.total.size())
            if i + 1 == self.steps.size() or self.steps[i + 1].key != self.steps[i].key:
                while self.total[self.total.size() - 1] == 0:
                    self.total.pop()
                self.limbs.extend(self.total.data(), self.total.size())
                self.tallies.push(Tally(self.limbs.size() - self.total.size(), self.total.size()))
                self.reached.push(pair(self.steps[i].key, 0))
                self.total.clear()
        if not self.keeps_all:
            self.drop_before(end)
            self.first_of_size[size - 1] = self.first_of_size[size] = 0
        self.first_of_size.push(self.reached.size())
        self.largest = size if self.steps.size() else self.largest
        report("sizes counted", size)
        return spend(HOP)

    cdef void drop_before(self, int64_t first) noexcept nogil:
        cdef int64_t i, count = self.reached.size() - first
        cdef int64_t shift = self.tallies[first].first if count else self.limbs.size()
        for i in range(count):
            self.reached[i] = self.reached[first + i]
            self.tallies[i] = self.tallies[first + i]
            self.tallies[i].first -= shift
        for i in range(self.limbs.size() - shift):
            self.limbs[i] = self.limbs[shift + i]
        self.reached.set_size(count)
        self.tallies.set_size(count)
        self.limbs.set_size(self.limbs.size() - shift)
