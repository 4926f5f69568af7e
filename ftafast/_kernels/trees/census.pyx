"""Counts a deterministic automaton's trees by size, in numbers of any length.

Each vertex has a series: a state counts its trees, and a node the tuples of trees that reach it. A
*bundle* is all edges from one node to one head, and counts the trees of their groups' members. A
head's series is the sum, over its bundles, of the node's series times the bundle's. So s sizes take
s² / 2 products for each bundle past a first layer, and s for one in a first layer.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport HOP, NONE, STEP, Pair, Vec, pair, refuse_size, report, spend
from ftafast._kernels.diagram cimport Diagram, Layer, layer_at

cdef extern from *:
    ctypedef unsigned long long Wide "unsigned __int128"

cdef struct Number:
    const uint64_t* limbs  # the lowest first
    int64_t length  # the highest limb is not zero, and 0 has none


cdef object as_int(Number number):
    if number.length <= 1:
        return number.limbs[0] if number.length else 0
    return int.from_bytes((<char*>number.limbs)[:8 * number.length], "little")


cdef inline int add_product(Vec[uint64_t]& total, Number a, Number b) except -1 nogil:
    cdef int64_t i, j
    cdef uint64_t carry, factor
    cdef uint64_t* row
    cdef Wide wide
    if a.length > b.length:
        a, b = b, a
    if a.length == 0:
        return 0
    total.pad(a.length + b.length + 1, 0)  # one spare limb holds the carries of 2⁶⁴ products
    for i in range(a.length):
        carry, factor, row = 0, a.limbs[i], total.at(i)
        for j in range(b.length):
            wide = <Wide>factor * b.limbs[j] + row[j] + carry
            row[j], carry = <uint64_t>wide, <uint64_t>(wide >> 64)
        j = b.length
        while carry:
            row[j] += carry
            carry = row[j] < carry
            j += 1
    return 0


@cython.final
cdef class Level:
    """The numbers of all series for one size."""

    cdef Vec[uint64_t] limbs  # of all numbers, one after the other
    cdef Vec[Pair] span  # by series: its first limb, and how many

    def __cinit__(self, int64_t n_series):
        self.span.assign(n_series, pair(0, 0))

    cdef int take(self, int64_t series, Vec[uint64_t]& total) except -1 nogil:
        """Store `total` and clear it. True unless it was zero."""
        while total.size() and total[total.size() - 1] == 0:
            total.pop()
        if self.limbs.size() + total.size() > INT32_MAX:
            refuse_size("limbs in the counts for one size")
        self.span[series] = pair(self.limbs.size(), total.size())
        self.limbs.extend(total.data(), total.size())
        total.clear()
        return self.span[series].value > 0


@cython.final
cdef class Census(Ways):
    cdef Vec[int64_t] first_bundle  # by head; bundles are the series after the vertices
    cdef list owned_levels  # by size; keeps those of `levels` alive
    cdef Vec[PyObject*] levels  # the same
    cdef Vec[int32_t] newest  # by node: its last entry in `supports`, or NONE
    cdef Vec[Pair] supports  # (a size at which a node's series is not zero, the entry before it)
    cdef Vec[uint64_t] total  # the sum at hand
    cdef uint64_t one  # a limb to point at

    def __init__(self, Diagram diagram not None, weights):
        cdef int64_t i, n_series = diagram.n_vertices
        cdef int32_t vertex
        self.index(diagram, weights)
        self.owned_levels, self.one = [], 1
        for vertex in range(diagram.n_vertices):
            self.first_bundle.push(n_series)
            for i in range(self.arrivals_at.start[vertex], self.arrivals_at.start[vertex + 1]):
                n_series += self.ends_bundle(vertex, i)
        self.first_bundle.push(n_series)
        self.newest.assign(diagram.n_vertices, NONE)
        self.count_up_to(0)

    def count_up_to(self, int64_t size):
        cdef Level level
        while self.levels.size() <= size:
            level = Level(self.first_bundle[self.diagram.n_vertices])
            self.owned_levels.append(level)
            self.levels.push(<PyObject*>level)
            with nogil:
                self.fill(level, self.levels.size() - 1)
            report("sizes counted", self.levels.size() - 1)

    def count(self, int32_t vertex, int64_t size):
        if not 0 <= vertex < self.diagram.n_vertices or not 0 <= size < self.levels.size():
            raise IndexError(vertex)
        return as_int(self.number(vertex, size))

    def accepted(self, int64_t size):
        """(final state, count) for each."""
        return [(state, self.count(state, size)) for state in self.diagram.final_states()]

    cdef inline bint ends_bundle(self, int32_t head, int64_t i) noexcept nogil:
        return i + 1 == self.arrivals_at.start[head + 1] or (
            self.arrivals_at.items[i + 1].key != self.arrivals_at.items[i].key
        )

    cdef inline Number number(self, int64_t series, int64_t size) noexcept nogil:
        cdef Pair span = (<Level>self.levels[size]).span[series]
        return Number((<Level>self.levels[size]).limbs.at(span.key), span.value)

    cdef int fill(self, Level level, int64_t size) except -1 nogil:
        """States need only smaller sizes. Groups need those, bundles the groups, and so on."""
        cdef int64_t i
        cdef int32_t vertex
        cdef Layer* layer
        if size == 1:
            self.count_leaves(level)
        for vertex in range(self.diagram.n_states if size > 1 else 0):
            self.convolve(vertex, size - 1)
            self.largest = size if level.take(vertex, self.total) else self.largest
        for vertex in range(self.diagram.n_states, self.diagram.n_vertices):
            layer = layer_at(self.diagram, vertex)
            if vertex >= layer.first_group:
                for i in range(self.members.start[vertex], self.members.start[vertex + 1]):
                    self.add(self.members.items[i].key, size, &self.one)
                level.take(vertex, self.total)
        for vertex in range(self.diagram.n_vertices):
            self.sum_bundles(level, vertex, size)
        for vertex in range(self.diagram.n_states, self.diagram.n_vertices):
            layer = layer_at(self.diagram, vertex)
            if vertex >= layer.first_group:
                continue
            if layer.position:
                self.convolve(vertex, size)
            elif size == 0:
                self.total.push(1)
            if level.take(vertex, self.total):
                self.supports.push(pair(size, self.newest[vertex]))
                self.newest[vertex] = self.supports.size() - 1
        return spend(STEP * level.span.size())

    cdef int count_leaves(self, Level level) except -1 nogil:
        cdef Vec[uint64_t] counts
        cdef int64_t i
        counts.assign(self.diagram.n_states, 0)
        for i in range(self.diagram.leaves.size()):
            counts[self.diagram.leaves[i].value] += 1
            self.largest = 1
        for i in range(counts.size()):
            self.total.push(counts[i])
            level.take(i, self.total)
        return 0

    cdef inline int add(self, int64_t series, int64_t size, const uint64_t* times) except -1 nogil:
        add_product(self.total, self.number(series, size), Number(times, 1))
        return spend(HOP + self.total.size())

    cdef int sum_bundles(self, Level level, int32_t head, int64_t size) except -1 nogil:
        """Those into states count once for each symbol of their class."""
        cdef int64_t i, bundle = self.first_bundle[head]
        cdef int32_t group
        cdef const uint64_t* weight = &self.one
        for i in range(self.arrivals_at.start[head], self.arrivals_at.start[head + 1]):
            group = self.arrivals_at.items[i].value
            if head < self.diagram.n_states:
                weight = self.weights.at(self.diagram.layer_of[group])
            self.add(group, size, weight)
            if self.ends_bundle(head, i):
                level.take(bundle, self.total)
                bundle += 1
        return 0

    cdef int convolve(self, int32_t head, int64_t size) except -1 nogil:
        """Sum the tuples of this total size that lead to `head`."""
        cdef int64_t i, steps, bundle = self.first_bundle[head]
        cdef int32_t node, entry
        cdef Pair support
        cdef Number before, last
        for i in range(self.arrivals_at.start[head], self.arrivals_at.start[head + 1]):
            if not self.ends_bundle(head, i):
                continue
            node, steps = self.arrivals_at.items[i].key, 0
            entry = self.newest[node]
            while entry != NONE:
                support = self.supports[entry]
                before = self.number(node, support.key)
                last = self.number(bundle, size - support.key)
                add_product(self.total, before, last)
                steps += HOP + before.length * last.length
                entry = support.value
            spend(STEP + steps)
            bundle += 1
        return 0
