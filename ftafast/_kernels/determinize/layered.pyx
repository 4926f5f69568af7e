"""The subset construction for any size and rank, layer by layer.

A set of states enters each layer as a set of groups, and each pair of a set of nodes and a set of
groups that an edge joins gives a set of heads. These sets are the vertices of the deterministic
Diagram, so tuples of subsets are never formed. The cost is one `Row.gather` for each edge of the
result. Finding the sets stores no edges; `LayeredOutput` writes them, when their number is known.
With up to 64 states, `DenseLayers` takes over the last layers that have many edges.

Given context sets, only the first subset of each signature goes on, and the result is minimal.
With the *inner* context sets, those of nodes and groups, the same holds within each layer. Without
them, a result of three states can have 2ᵏ nodes at rank k.
"""


@cython.final
cdef class Layered:
    cdef Diagram diagram  # the input
    cdef Steps steps  # its relations
    cdef Stepper stepper  # applies them
    cdef SetPool pool  # every set found: of states, of one layer's nodes, or of its groups
    cdef SetPool signatures  # by state of the result: the context sets that it meets
    cdef Holders combined  # the sets of nodes and groups that have been combined
    cdef Holders contexts  # the context sets, or None for a plain subset construction
    cdef Holders inner_contexts  # those of nodes and groups, or None
    cdef SetPool inner_signatures  # the ones of those that a set of nodes or groups meets
    cdef Vec[int32_t] first_inner  # by inner signature: the first set with it
    cdef Vec[int32_t] stand_in  # by set: the first equivalent set of nodes or groups; or itself
    cdef DenseLayers dense  # takes over last layers
    cdef Vec[int32_t] states  # the set of each state of the result
    cdef Vec[int32_t] number  # by set: its number as a state, or within its layer
    cdef Vec[int64_t] n_edges  # by layer
    cdef Vec[Pair] leaves  # (symbol, set)
    cdef Lists entries  # by layer: (state of the result, the set that it enters as)
    cdef int32_t n_sorted  # the sets below this have a `number`
    cdef int32_t n_combined  # those below this have met all earlier ones; at most `n_sorted`
    cdef bint keeps_entries  # whether `entries` is filled, as writing a Diagram needs
    cdef double work_per_set  # what the latest sets took to combine, as a moving average

    def __cinit__(
        self, Steps steps not None, Holders contexts, bint keeps_entries, Holders inner=None
    ):
        cdef int32_t symbol
        self.diagram = steps.diagram
        self.steps = steps
        self.stepper = Stepper(steps)
        self.pool = SetPool()
        self.signatures = SetPool()
        self.combined = Holders(self.diagram.n_vertices)
        self.contexts = contexts
        self.inner_contexts = inner
        self.inner_signatures = None if inner is None else SetPool()
        self.dense = DenseLayers(self.diagram, self.pool)
        self.entries = Lists()
        self.keeps_entries = keeps_entries
        self.n_edges.assign(self.diagram.layers.size(), 0)
        for symbol in range(self.diagram.ranks.size()):
            self.stepper.gather_leaves(symbol)
            if self.stepper.result.count:
                self.leaves.push(pair(symbol, self.pool.intern(self.stepper.result)))

    @property
    def n_states(self):
        return self.states.size()

    @property
    def n_dense_layers(self):
        return self.dense.n_dense

    @property
    def work_ahead(self):
        """What the sets found so far will still take. Later sets seldom cost less than earlier."""
        waiting = n_sets(self.pool) - self.n_combined
        return int(waiting * self.work_per_set) + STREAM * self.dense.cells_ahead()

    @property
    def n_edges_found(self):
        cdef int64_t layer, total = 0
        for layer in range(self.n_edges.size()):
            if is_dense(self.dense, layer):
                total += (<Grid>self.dense.grids[layer]).n_met
            else:
                total += self.n_edges[layer]
        return total

    @property
    def work_expected(self):
        return self.work_ahead

    def least_bytes(self):
        return least_bytes_of_layers(self), False

    def count_classes(self, contexts):
        """How many of the subsets differ in the context sets that they meet."""
        cdef Holders of_states = contexts.of_states
        cdef SetPool signatures = SetPool()
        cdef int64_t i
        with nogil:
            for i in range(self.states.size()):
                of_states.gather(set_at(self.pool, self.states[i]), self.stepper.scratch)
                signatures.intern(self.stepper.scratch)
        return n_sets(signatures)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t before, start = work_done()
        with nogil:
            while self.has_work() and work_done() - start < work:
                # States go first, so that max_states is noticed at once.
                if self.n_sorted < n_sets(self.pool):
                    self.sort_out(self.n_sorted)
                    self.n_sorted += 1
                elif self.n_combined < n_sets(self.pool):
                    before = work_done()
                    self.combine(self.n_combined)
                    self.work_per_set += (
                        (work_done() - before - self.work_per_set) / (1 + self.n_combined // 8)
                    )
                    self.n_combined += 1
                else:
                    self.dense.catch_up(<Grid>self.dense.behind.pop())
                while self.dense.fresh.size():
                    add_bits(self.stepper.result, 0, self.dense.fresh.pop())
                    pace(self.pool.intern(self.stepper.result))
        return not self.has_work()

    cdef bint has_work(self) noexcept nogil:
        return self.n_combined < n_sets(self.pool) or self.dense.behind.size()

    cdef int sort_out(self, int32_t subset) except -1 nogil:
        """Number a set of states, and let it enter the layers unless an equivalent one has."""
        cdef int32_t state = self.states.size()
        if layer_of(self, subset) != NONE:
            state = NONE
        elif self.contexts is not None:
            self.contexts.gather(set_at(self.pool, subset), self.stepper.scratch)
            state = self.signatures.intern(self.stepper.scratch)
        self.number.push(state)
        if self.inner_contexts is not None:
            self.stand_in.push(self.first_equivalent(subset) if state == NONE else subset)
        if state == self.states.size():
            self.states.push(subset)
            report_states("subsets", self.states.size())
            self.enter(state)
        return 0

    cdef int32_t first_equivalent(self, int32_t vertices) except -1 nogil:
        self.inner_contexts.gather(set_at(self.pool, vertices), self.stepper.scratch)
        cdef int32_t signature = self.inner_signatures.intern(self.stepper.scratch)
        if signature == self.first_inner.size():
            self.first_inner.push(vertices)
        return self.first_inner[signature]

    cdef int enter(self, int32_t state) except -1 nogil:
        cdef int64_t i
        cdef int32_t layer, entered
        self.stepper.entered.load(set_at(self.pool, self.states[state]))
        for i in range(self.stepper.entered.keys.size()):
            layer = self.stepper.entered.keys[i]
            add_set(self.stepper.result, values_of(self.stepper.entered, layer))
            entered = self.pool.intern(self.stepper.result)
            if self.keeps_entries:
                append(self.entries, layer, state, entered)
        return spend(INTERN * self.stepper.entered.keys.size())

    cdef int combine(self, int32_t fixed) except -1 nogil:
        """Join a set of nodes with the sets of groups before it, or the other way round."""
        cdef int64_t i
        cdef int32_t layer = layer_of(self, fixed)
        if layer == NONE or not goes_on(self, fixed):
            return 0
        if is_dense(self.dense, layer):
            return self.dense.combine(<Grid>self.dense.grids[layer], fixed)
        self.stepper.find_partners(set_at(self.pool, fixed), self.combined)
        for i in range(self.stepper.partners.size()):
            spend(
                self.stepper.row.gather(
                    set_at(self.pool, self.stepper.partners[i]), self.stepper.result
                )
            )
            self.pool.intern(self.stepper.result)
        self.n_edges[layer] += self.stepper.partners.size()
        self.dense.add_combined(layer, fixed, self.n_edges[layer])
        return self.combined.add(set_at(self.pool, fixed), fixed)

    def subsets(self):
        """The set behind each state of the result."""
        cdef SetList sets = SetList()
        cdef int64_t state
        with nogil:
            for state in range(self.states.size()):
                sets.add(set_at(self.pool, self.states[state]))
        return sets


cdef inline int32_t layer_of(Layered subsets, int32_t number) noexcept nogil:
    """The layer that a set lies in; NONE for a set of states."""
    return subsets.diagram.layer_of[least(set_at(subsets.pool, number))]


cdef inline bint goes_on(Layered subsets, int32_t number) noexcept nogil:
    """Whether a set is known to be the first of its kind, among those of nodes or of groups."""
    return subsets.inner_contexts is None or (
        number < subsets.stand_in.size() and subsets.stand_in[number] == number
    )
