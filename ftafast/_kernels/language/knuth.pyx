"""A smallest or cheapest accepted tree, by Knuth's generalization of Dijkstra's algorithm.

It takes time O(m log m). A smallest tree can have 2ⁿ nodes, so sizes are numbers of several limbs.
The search starts with one limb, and starts again with twice as many when a sum overflows.
"""

cdef enum:
    ANY_FINAL = -2


def smallest_tree(Diagram diagram not None, int32_t goal=ANY_FINAL, costs=None):
    """A tree that reaches the state `goal`, as `Derivations.tree` gives it, or None.

    `costs` has a positive whole number for each symbol. By default all are 1.
    """
    cdef Knuth search = finished_search(diagram, goal, costs)
    return None if search.answer == NONE else search.derivations.tree(search.answer)


def least_costs(Diagram diagram not None, costs):
    """By vertex: the cost of its cheapest tree or tuple, with the symbol; None if it has none."""
    cdef Knuth search = finished_search(diagram, NONE, costs)
    cdef int64_t best, vertex
    found = [None] * diagram.n_vertices
    for vertex in range(diagram.n_vertices):
        best = search.best[vertex]
        if best != NONE:
            limbs = (<char*>search.sizes.at(best * search.width))[:8 * search.width]
            found[vertex] = int.from_bytes(limbs, "little")
    return found


cdef Knuth finished_search(Diagram diagram, int32_t goal, costs):
    """One that has reached the goal, or has had enough limbs for all sums."""
    cdef Links links = Links(diagram)
    cdef Knuth search = Knuth(links, max(costs).bit_length() // 64 + 1 if costs else 1, costs)
    while True:
        with nogil:
            search.answer = search.run(goal)
        if search.answer != NONE or not search.overflowed:
            return search
        search = Knuth(links, 2 * search.width, costs)


@cython.final
cdef class Knuth:
    cdef Diagram diagram  # the input
    cdef Links links  # its ways back
    cdef Derivations derivations  # every tree that was the smallest so far for a vertex
    cdef int64_t width  # limbs in a size
    cdef bint overflowed  # whether a size did not fit
    cdef Vec[uint64_t] sizes  # by derivation, the lowest limb first; then room for the next
    cdef Vec[int32_t] vertex_of  # by derivation: what it reaches
    cdef Vec[int32_t] heap  # of derivations, by size
    cdef Vec[int32_t] best  # by vertex
    cdef int32_t answer  # the derivation that reached the goal, or NONE
    cdef Vec[uint8_t] settled  # by vertex: whether `best` is final
    cdef Vec[uint64_t] costs  # by symbol, as sizes are; empty if all are 1
    cdef Vec[int32_t] cheapest  # by first symbol of a class: the cheapest in it

    def __cinit__(self, Links links, int64_t width, costs=None):
        cdef bytes limbs
        cdef int32_t symbol, first
        self.diagram = links.diagram
        self.links = links
        self.derivations = Derivations()
        self.width = width
        if costs:
            limbs = b"".join([cost.to_bytes(8 * width, "little") for cost in costs])
            self.costs.extend(<const uint64_t*><const char*>limbs, len(costs) * width)
            for symbol in range(len(costs)):
                self.cheapest.push(symbol)
                first = first_in_class(self.diagram, symbol)
                if first != symbol and costs[symbol] < costs[self.cheapest[first]]:
                    self.cheapest[first] = symbol

    cdef int32_t run(self, int32_t goal) except -2 nogil:
        """Settle vertices, cheapest first, up to the goal; with NONE, all that can be."""
        cdef int64_t i
        cdef int32_t derivation, vertex
        self.best.assign(self.diagram.n_vertices, NONE)
        self.settled.assign(self.diagram.n_vertices, False)
        self.sizes.resize(self.width)
        for i in range(self.diagram.layers.size()):
            if self.diagram.layers[i].position == 0:
                self.settled[self.diagram.layers[i].first_node] = True
        for i in range(self.diagram.leaves.size()):
            self.offer(self.diagram.leaves[i].value, self.diagram.leaves[i].key, NONE, NONE)
        while self.heap.size():
            derivation = self.take_smallest()
            vertex = self.vertex_of[derivation]
            report("trees", derivation)
            if self.settled[vertex]:
                continue
            if vertex >= self.diagram.n_states:
                self.settle(vertex, derivation)
            elif vertex == goal or (goal == ANY_FINAL and self.diagram.final[vertex]):
                return derivation
            else:
                self.settle_state(vertex, derivation)
        return NONE

    cdef int settle_state(self, int32_t state, int32_t derivation) except -1 nogil:
        cdef Edges groups = self.links.groups_of(state)
        cdef int64_t i
        self.settled[state] = True
        for i in range(groups.count):
            if not self.settled[groups.listed[i].value]:
                self.settle(groups.listed[i].value, derivation)
        return spend(VISIT + groups.count)

    cdef int settle(self, int32_t vertex, int32_t derivation) except -1 nogil:
        cdef Layer* layer = layer_at(self.diagram, vertex)
        cdef Edges edges = self.links.edges_of(vertex)
        cdef Pair edge
        cdef int64_t i
        self.settled[vertex] = True
        self.best[vertex] = derivation
        for i in range(edges.count):
            edge = edge_at(&edges, i)
            if edge.value == NONE or self.settled[edge.value] or not self.settled[edge.key]:
                continue
            if vertex < layer.first_group:
                self.offer(edge.value, layer.symbol, derivation, self.best[edge.key])
            else:
                self.offer(edge.value, layer.symbol, self.best[edge.key], derivation)
        return spend(VISIT + STEP * edges.count)

    cdef int offer(
        self, int32_t head, int32_t symbol, int32_t prefix, int32_t last
    ) except -1 nogil:
        cdef int32_t new = self.vertex_of.size()
        cdef bint is_costly = self.costs.size() and prefix == NONE
        cdef uint64_t term, total, carry = prefix == NONE and not is_costly  # the symbol's own node
        cdef uint64_t* before = NULL
        cdef int64_t limb
        if prefix != NONE:
            before = self.sizes.at(prefix * self.width)
        elif is_costly:
            before = self.costs.at(self.cheapest[symbol] * self.width)
        if self.costs.size():
            symbol = self.cheapest[symbol]
        for limb in range(self.width):
            total = carry + (0 if before == NULL else before[limb])
            term = 0 if last == NONE else self.sizes[last * self.width + limb]
            carry = (total < carry) + (total + term < term)
            self.sizes[new * self.width + limb] = total + term
        if carry:  # larger than any tree that fits, so it matters only if none is accepted
            self.overflowed = True
        elif self.best[head] == NONE or self.is_smaller(new, self.best[head]):
            self.best[head] = self.derivations.add(symbol, prefix, last)
            self.vertex_of.push(head)
            self.sizes.resize(self.sizes.size() + self.width)
            self.heap.push(new)
            self.sift_up(self.heap.size() - 1, new)
        return spend(LOOKUP + MERGE * self.width)

    cdef bint is_smaller(self, int32_t a, int32_t b) noexcept nogil:
        cdef int64_t limb
        for limb in range(self.width - 1, -1, -1):
            if self.sizes[a * self.width + limb] != self.sizes[b * self.width + limb]:
                return self.sizes[a * self.width + limb] < self.sizes[b * self.width + limb]
        return a < b

    cdef void sift_up(self, int64_t place, int32_t derivation) noexcept nogil:
        while place and self.is_smaller(derivation, self.heap[(place - 1) // 2]):
            self.heap[place] = self.heap[(place - 1) // 2]
            place = (place - 1) // 2
        self.heap[place] = derivation

    cdef int32_t take_smallest(self) except -1 nogil:
        cdef int32_t smallest = self.heap[0], last = self.heap.pop()
        cdef int64_t place = 0, child = 1
        while child < self.heap.size():
            if child + 1 < self.heap.size():
                child += self.is_smaller(self.heap[child + 1], self.heap[child])
            self.heap[place] = self.heap[child]
            place, child = child, 2 * child + 1
        if self.heap.size():
            self.sift_up(place, last)
        spend(SETUP)
        return smallest
