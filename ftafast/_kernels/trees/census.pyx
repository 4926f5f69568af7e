"""Counts a deterministic automaton's trees by size, in numbers of any length.

Each vertex has a series: a state counts its trees, and a node the tuples of trees that reach it. A
*bundle* is all edges from one node to one head, and counts the trees of their groups' members. A
head's series is the sum, over its bundles, of the node's series times the bundle's. So s sizes take
up to s² / 2 products for each bundle past a first layer, and s for one in a first layer. A bundle
sleeps while its series are too short to reach the size at hand, which makes one deep tree linear.
"""

cdef struct Bundle:
    Node node  # where its edges start
    Vertex head  # and where they end
    int32_t awake_until  # the last size of a tuple that it may add to; NONE while it sleeps


@cython.final
cdef class Census(Ways):
    cdef Series series  # of the vertices, and then of the bundles
    cdef Vec[Bundle] bundles  # by head
    cdef Lists users  # by state: its groups; by group or node: the series of its bundles
    cdef Vec[int32_t] awake  # those bundles
    cdef Vec[int32_t] fresh  # the series that the last sums have extended, or NONE
    cdef Vec[int32_t] sums  # the series that get terms next
    cdef Vec[int32_t] newest_term  # by series, or NONE
    cdef Vec[Pair] terms  # (the series that it comes from, the term before it or NONE)
    cdef Vec[uint64_t] total  # the sum at hand
    cdef Vec[State] finals  # by size: the final states that have a tree of it
    cdef Vec[int64_t] first_final  # by size: where those start; then the end

    def __init__(self, Diagram diagram not None, weights):
        cdef int64_t i
        self.index(diagram, weights)
        self.users = Lists()
        with nogil:
            self.list_users()
        self.series = Series(diagram.n_vertices + self.bundles.size())
        self.newest_term.assign(diagram.n_vertices + self.bundles.size(), NONE)
        self.first_final.assign(2, 0)
        for i in range(diagram.layers.size()):
            if diagram.layers[i].position == 0:
                self.total.push(1)
                self.series.take(diagram.layers[i].first_node, 0, self.total)
        for i in range(diagram.n_states):
            self.total.push(self.leaves_at.start[i + 1] - self.leaves_at.start[i])
            if self.series.take(i, 1, self.total):
                self.fresh.push(i)
        self.list_finals(1)

    def count_up_to(self, int64_t size):
        with nogil:
            while self.first_final.size() - 1 <= size:
                self.add_size(self.first_final.size() - 1)

    def count(self, Vertex vertex, int64_t size):
        """A vertex's count at a size; for a node, only below the size that was counted up to."""
        if not 0 <= vertex < self.diagram.n_vertices or not 0 <= size < self.first_final.size() - 1:
            raise IndexError(vertex)
        return as_int(self.series.number(vertex, size))

    def accepted(self, int64_t size):
        """(final state, count) for the counts that are not zero."""
        cdef int64_t i
        if not 0 <= size < self.first_final.size() - 1:
            raise IndexError(size)
        return sorted([
            (self.finals[i], self.count(self.finals[i], size))
            for i in range(self.first_final[size], self.first_final[size + 1])
        ])

    cdef int list_users(self) except -1 nogil:
        cdef int64_t i, first = self.diagram.n_vertices
        cdef Vertex vertex
        cdef Pair way
        for vertex in range(first):
            for i in range(self.members.start[vertex], self.members.start[vertex + 1]):
                append(self.users, self.members.items[i].key, vertex, 0)
            for i in range(self.arrivals_at.start[vertex], self.arrivals_at.start[vertex + 1]):
                way = self.arrivals_at.items[i]
                if i == self.arrivals_at.start[vertex] or (
                    way.key != self.arrivals_at.items[i - 1].key
                ):
                    append(self.users, way.key, first + self.bundles.size(), 0)
                    self.bundles.push(Bundle(way.key, vertex, NONE))
                append(self.users, way.value, first + self.bundles.size() - 1, 0)
        return self.users.group(first)

    cdef int add_size(self, int64_t size) except -1 nogil:
        """From the states of the size below come groups, bundles and tuples, and so new states."""
        cdef int64_t i, j
        cdef Vertex head
        self.add_to_users(size - 1)
        self.add_to_users(size - 1)
        for i in range(self.fresh.size()):
            self.wake(self.fresh[i] - self.diagram.n_vertices)
        self.add_to_heads(size - 1)
        for i in range(self.fresh.size()):
            head = self.fresh[i]
            if head >= self.diagram.n_states:
                for j in range(self.users.start[head], self.users.start[head + 1]):
                    self.wake(self.users.items[j].key - self.diagram.n_vertices)
                self.fresh[i] = NONE
        report("sizes counted", size)
        return self.list_finals(size)

    cdef int list_finals(self, int64_t size) except -1 nogil:
        cdef int64_t i
        for i in range(self.fresh.size()):
            if self.fresh[i] != NONE:
                self.largest = size
                if self.diagram.final[self.fresh[i]]:
                    self.finals.push(self.fresh[i])
        self.first_final.push(self.finals.size())
        return spend(HOP * (1 + self.fresh.size()))

    cdef inline int wake(self, int32_t number) except -1 nogil:
        cdef Bundle* bundle = self.bundles.at(number)
        cdef int32_t before = self.series.largest(bundle.node)
        cdef int32_t last = self.series.largest(self.diagram.n_vertices + number)
        if before >= 0 and last >= 0:
            if bundle.awake_until == NONE:
                self.awake.push(number)
            bundle.awake_until = before + last
        return 0

    cdef inline int add_term(self, int32_t series, int32_t source) except -1 nogil:
        if self.newest_term[series] == NONE:
            self.sums.push(series)
        self.terms.push(pair(source, self.newest_term[series]))
        self.newest_term[series] = self.terms.size() - 1
        return 0

    cdef inline int32_t pop_term(self, int32_t series) noexcept nogil:
        cdef Pair term = self.terms[self.newest_term[series]]
        self.newest_term[series] = term.value
        return term.key

    cdef int add_to_users(self, int64_t size) except -1 nogil:
        """A bundle into a state counts once for each symbol of its class."""
        cdef int64_t i, j, first = self.diagram.n_vertices
        cdef int32_t series, source
        cdef uint64_t weight
        for i in range(self.fresh.size()):
            source = self.fresh[i]
            if source != NONE:
                for j in range(self.users.start[source], self.users.start[source + 1]):
                    self.add_term(self.users.items[j].key, source)
        for i in range(self.sums.size()):
            series = self.sums[i]
            while self.newest_term[series] != NONE:
                source, weight = self.pop_term(series), 1
                if series >= first and self.bundles[series - first].head < self.diagram.n_states:
                    weight = self.weights[self.diagram.layer_of[source]]
                add_product(self.total, self.series.number(source, size), Number(&weight, 1))
                spend(2 * HOP + self.total.size())
            self.series.take(series, size, self.total)
        self.fresh.swap(self.sums)
        self.sums.clear()
        self.terms.clear()
        return 0

    cdef int add_to_heads(self, int64_t size) except -1 nogil:
        """The tuples of this total size. With the root, a state's trees are one larger."""
        cdef int64_t i, kept = 0
        cdef int32_t number
        cdef Vertex head
        for i in range(self.awake.size()):
            number = self.awake[i]
            self.add_term(self.bundles[number].head, number)
            if self.bundles[number].awake_until > size:
                self.awake[kept] = number
                kept += 1
            else:
                self.bundles[number].awake_until = NONE
        self.awake.set_size(kept)
        self.fresh.clear()
        for i in range(self.sums.size()):
            head = self.sums[i]
            while self.newest_term[head] != NONE:
                number = self.pop_term(head)
                self.series.convolve(
                    self.total, self.bundles[number].node, self.diagram.n_vertices + number, size
                )
            if self.series.take(head, size + (head < self.diagram.n_states), self.total):
                self.fresh.push(head)
        self.sums.clear()
        self.terms.clear()
        return 0
