"""Language inclusion by antichains (Bouajjani, Habermehl, Holík, Touili and Vojnar, 2008).

An *item* is a vertex of the smaller automaton with the set of the bigger one's vertices that the
same tree reaches. For a counterexample smaller sets are better, so each vertex keeps only its
minimal sets, and small sets go first. Exponential at worst; with a deterministic bigger automaton
it is the product construction.

For a smallest counterexample, small trees go first (Knuth), and only earlier sets drop a set.
"""

cdef struct Item:
    int32_t vertex  # of the smaller automaton
    int32_t subset  # of the bigger one's vertices, in `pool`
    int32_t derivation  # what reaches both
    int32_t size  # its nodes, up to INT32_MAX


cdef inline int32_t size_sum(int64_t one, int64_t other) noexcept nogil:
    return min(one + other, INT32_MAX)


@cython.final
cdef class Antichains:
    """The search for a tree of one automaton that another lacks.

    `symbols` has the bigger automaton's number for each symbol of the smaller, or -1.
    """

    cdef Diagram smaller  # trim
    cdef Diagram bigger  # trim
    cdef Links links  # the ways back through `smaller`
    cdef Stepper stepper  # applies the relations of `bigger`
    cdef Vec[int32_t] symbols  # by symbol of `smaller`: that of `bigger`, or NONE
    cdef SetPool pool  # sets of the vertices of `bigger`
    cdef Keys offered  # (vertex, subset) of every item
    cdef Derivations derivations  # how each item was reached
    cdef Vec[Item] items  # all, kept or not
    cdef Antichain minimal  # by vertex: its kept items
    cdef Vec[uint64_t] waiting  # a heap of items, by the size of their subset
    cdef Vec[Pair] images  # by set: (the item whose row was last applied to it, the result)
    cdef bint by_size
    cdef Vec[int32_t] least_sizes  # then, by offered pair
    cdef int32_t counterexample  # a derivation, or NONE so far
    cdef int64_t n_kept_states  # items of states that were kept, for max_states

    def __cinit__(self, Diagram smaller not None, Steps bigger not None, symbols, by_size=False):
        cdef int64_t i
        cdef Pair leaf
        cdef Item item
        self.smaller = smaller = split_like(smaller, bigger.diagram, symbols)
        self.bigger = bigger.diagram
        self.links = Links(smaller)
        self.stepper = Stepper(bigger)
        from_array(self.symbols, symbols)
        self.pool = SetPool()
        self.offered = Keys()
        self.derivations = Derivations()
        self.minimal = Antichain(self.pool.sets, smaller.n_vertices)
        self.counterexample = NONE
        self.by_size = self.minimal.keeps_supersets = by_size
        with nogil:
            for i in range(smaller.leaves.size()):
                leaf = smaller.leaves[i]
                self.stepper.gather_leaves(self.symbols[leaf.key])
                item = Item(leaf.value, self.pool.intern(self.stepper.result), NONE, 1)
                self.offer(item, leaf.key, NONE, NONE)
                spend(SETUP)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once `tree` has the answer."""
        cdef int64_t start = work_done()
        with nogil:
            while not self.is_done() and work_done() - start < work:
                self.take(dequeue(self.waiting))
        return self.is_done()

    cdef inline bint is_done(self) noexcept nogil:
        return self.waiting.size() == 0 or self.counterexample != NONE

    def tree(self):
        """A counterexample as `Derivations.tree` gives it, or None."""
        return None if self.counterexample == NONE else self.derivations.tree(self.counterexample)

    cdef bint is_new(self, Item item) except -1 nogil:
        cdef int32_t known = self.offered.count
        cdef int32_t number = self.offered.intern(packed(item.vertex, item.subset))
        if not self.by_size:
            return number == known
        self.least_sizes.pad(number + 1, item.size)
        if number < known and self.least_sizes[number] <= item.size:
            return False
        self.least_sizes[number] = item.size
        return True

    cdef int add_item(self, Item item) except -1 nogil:
        cdef int32_t count = cardinality(set_at(self.pool, item.subset))
        enqueue(self.waiting, item.size if self.by_size else count, self.items.size())
        self.items.push(item)
        return spend(2 * SETUP)

    cdef int offer(self, Item item, int32_t symbol, int32_t prefix, int32_t last) except -1 nogil:
        if item.vertex == NONE or not self.is_new(item):
            return 0
        item.derivation = self.derivations.add(symbol, prefix, last)
        if not self.by_size:
            self.test(item)
        return self.add_item(item)

    cdef inline void test(self, Item item) noexcept nogil:
        if (
            self.counterexample == NONE and item.vertex < self.smaller.n_states
            and self.smaller.final[item.vertex]
            and not any_flagged(set_at(self.pool, item.subset), self.bigger.final.data())
        ):
            self.counterexample = item.derivation

    cdef int take(self, int32_t number) except -1 nogil:
        cdef Item item = self.items[number]
        if self.by_size:
            self.test(item)
        if not self.minimal.keep(item.vertex, item.subset, number):
            return 0
        if item.vertex < self.smaller.n_states:
            self.n_kept_states += 1
            report_states("pairs of a state and a subset", self.n_kept_states)
            return self.enter(item)
        return self.combine(item, number)

    cdef int enter(self, Item item) except -1 nogil:
        cdef Edges edges, groups = self.links.groups_of(item.vertex)
        cdef int64_t i, j
        cdef int32_t subset, symbol, group, other, head
        cdef Layer* layer
        self.stepper.entered.load(set_at(self.pool, item.subset))
        for i in range(groups.count):
            layer = self.smaller.layers.at(groups.listed[i].key)
            group = groups.listed[i].value
            symbol = self.symbols[layer.symbol]
            if symbol != NONE and self.bigger.first_layer[symbol] != NONE:
                other = self.bigger.first_layer[symbol] + layer.position
                add_set(self.stepper.result, values_of(self.stepper.entered, other))
            subset = self.pool.intern(self.stepper.result)
            if layer.position == 0:
                edges = self.links.edges_of(group)
                for j in range(edges.count):
                    head = edge_at(&edges, j).value
                    self.offer(
                        Item(head, subset, NONE, size_sum(item.size, 1)),
                        layer.symbol, NONE, item.derivation,
                    )
            elif self.is_new(Item(group, subset, NONE, item.size)):
                self.add_item(Item(group, subset, item.derivation, item.size))
        return spend(SETUP * groups.count)

    cdef int combine(self, Item item, int32_t number) except -1 nogil:
        cdef Layer* layer = layer_at(self.smaller, item.vertex)
        cdef Edges edges = self.links.edges_of(item.vertex)
        cdef int64_t i
        cdef int32_t kept, subset, size, prefix, last
        cdef Pair edge
        cdef Item partner
        self.stepper.row.load(set_at(self.pool, item.subset))
        for i in range(edges.count):
            edge = edge_at(&edges, i)
            kept = self.minimal.newest[edge.key]
            while kept != NONE:
                partner = self.items[self.minimal.kept[kept].item]
                subset = self.image(partner.subset, number)
                prefix, last = item.derivation, partner.derivation
                if item.vertex >= layer.first_group:
                    prefix, last = last, prefix
                size = size_sum(item.size, partner.size)
                self.offer(Item(edge.value, subset, NONE, size), layer.symbol, prefix, last)
                kept = self.minimal.kept[kept].older
                spend(LOOKUP)
        return spend(STEP * edges.count)

    cdef inline int32_t image(self, int32_t subset, int32_t item) except -1 nogil:
        """Many partners hold the same set, so each set's image under the row is kept."""
        if subset >= self.images.size():
            self.images.pad(n_sets(self.pool), Pair(NONE, NONE))
        if self.images[subset].key != item:
            spend(self.stepper.row.gather(set_at(self.pool, subset), self.stepper.result))
            self.images[subset] = Pair(item, self.pool.intern(self.stepper.result))
        return self.images[subset].value
