"""The largest downward simulation (Abdulla, Bouajjani, Holík, Kaati and Vojnar, TACAS 2008).

Whatever simulates the target of f(p1, ..., pk) lies in the image under f of what simulates each
child. As in their algorithm, the work is on a partition and a relation: the vertices with the same
set of simulators form a *block*, and an image is computed once for a block or a pair of blocks.
Their counters take many bits for each pair, so here an image is computed again when a set shrinks.

A transition waits until a tree has reached each child. So no row starts larger than a subset of the
subset construction, and few shrink more than a few times. Where sweeps over all that changed go on
for long, a change is creeping along a chain, and the work goes level by level from then on.
"""

cdef int64_t LEAST_GARBAGE = 1 << 14  # chunks of dead sets that are worth collecting
cdef int64_t SWEEPS_WITHOUT_LEVELS = 24  # of a simulation, before it orders its states by levels


def downward_simulation(Diagram tries not None):
    """Under a rank above 1, each node must stand for one tuple, and each group for one state."""
    cdef Simulation simulation = Simulation(tries)
    cdef int32_t state
    simulation.start_at_leaves()
    simulation.settle()
    for state in range(tries.n_states):
        if simulation.order.span[state].value == 0:
            simulation.order.allow_all(state)
            simulation.wake(state)
            spend(STREAM * simulation.order.width)
    simulation.settle()
    return simulation.order


@cython.final
cdef class Simulation:
    cdef Diagram diagram  # the automaton
    cdef Links links  # its ways back
    cdef Stepper stepper  # applies its relations
    cdef Preorder order  # by state: its simulators so far
    cdef SetPool pool  # the sets of simulators, each the name of a block
    cdef Vec[int32_t] block_of  # by node and group; NONE until a tree reaches it
    cdef Vec[uint8_t] is_awake  # by vertex: whether its set shrank since it was last used
    cdef Vec[int32_t] states  # those that are awake, and due in the next sweep
    cdef Vec[int32_t] others  # the nodes and groups that are
    cdef Vec[Pair] by_block  # (block, vertex) for the vertices of the sweep at hand
    cdef Vec[int32_t] newest  # by block of a partner: its last entry in `heads`, or NONE
    cdef Vec[Pair] heads  # (head, the entry before it) for the edges of the block at hand
    cdef Vec[int32_t] partners  # the blocks with such entries
    cdef int64_t n_sweeps  # so far
    cdef Vec[int32_t] levels  # by vertex; empty during the first sweeps
    cdef int32_t level  # that is being swept
    cdef Vec[uint64_t] ahead  # a heap of the awake vertices above that level
    cdef Vec[int32_t] behind  # the others, which wait for the next round
    cdef SetList image  # room for one set
    cdef int64_t chunk_limit  # beyond this, `pool` is mostly dead sets

    def __cinit__(self, Diagram diagram):
        self.diagram = diagram
        self.order = Preorder(diagram.n_states)
        self.links = Links(diagram)
        self.stepper = Stepper(Steps(diagram))
        self.pool = SetPool()
        self.image = SetList()
        self.block_of.assign(diagram.n_vertices, NONE)
        self.is_awake.assign(diagram.n_vertices, False)
        self.chunk_limit = LEAST_GARBAGE

    cdef int start_at_leaves(self) except -1:
        cdef int64_t i
        cdef Pair leaf
        cdef Set targets
        for i in range(self.diagram.leaves.size()):
            leaf = self.diagram.leaves[i]
            if i == 0 or leaf.key != self.diagram.leaves[i - 1].key:
                self.stepper.gather_leaves(leaf.key)
                self.take_image(&targets)
            self.narrow(leaf.value, targets)
        return 0

    cdef int settle(self) except -1:
        while self.states.size() or self.others.size() or self.ahead.size() or self.behind.size():
            with nogil:
                while self.pool.sets.chunks.size() <= self.chunk_limit and self.sweep():
                    pass
            self.collect_garbage(SetPool())
        return 0

    cdef int collect_garbage(self, SetPool live) except -1:
        cdef int32_t vertex
        for vertex in range(self.diagram.n_states, self.diagram.n_vertices):
            if self.block_of[vertex] != NONE:
                add_set(self.stepper.result, set_at(self.pool, self.block_of[vertex]))
                self.block_of[vertex] = live.intern(self.stepper.result)
                spend(INTERN)
        self.pool = live
        self.chunk_limit = 2 * live.sets.chunks.size() + self.diagram.n_vertices + LEAST_GARBAGE
        return 0

    cdef bint sweep(self) except -1 nogil:
        """Use the set of each vertex that is awake. False if there was none."""
        cdef int64_t i, first = 0
        self.n_sweeps += 1
        if self.n_sweeps == SWEEPS_WITHOUT_LEVELS:
            find_levels(self.links, self.levels)
        if self.states.size() == 0 == self.others.size():
            self.take_next_level()
        cdef bint of_states = self.others.size() == 0
        self.by_block.clear()
        while of_states and self.states.size():
            i = self.states.pop()
            self.is_awake[i] = False
            self.order.gather(i, self.stepper.result)
            self.by_block.push(pair(self.pool.intern(self.stepper.result), i))
            spend(INTERN + STREAM * (self.order.span[i].value - self.order.span[i].key))
        while self.others.size():
            i = self.others.pop()
            self.by_block.push(pair(self.block_of[i], i))
        sort_unique(self.by_block.data(), self.by_block.size())
        for i in range(1, self.by_block.size() + 1):
            if i == self.by_block.size() or self.by_block[i].key != self.by_block[first].key:
                if of_states:
                    self.enter(self.by_block.at(first), i - first)
                else:
                    self.combine(self.by_block.at(first), i - first)
                first = i
        return self.by_block.size() > 0

    cdef int take_next_level(self) except -1 nogil:
        cdef int32_t vertex
        if self.ahead.size() == 0:
            while self.behind.size():
                vertex = self.behind.pop()
                enqueue(self.ahead, self.levels[vertex], vertex)
        if self.ahead.size():
            self.level = lowest_priority(self.ahead)
        while self.ahead.size() and lowest_priority(self.ahead) == self.level:
            self.make_due(dequeue(self.ahead))
        return 0

    cdef int enter(self, const Pair* block, int64_t count) except -1 nogil:
        cdef int64_t i, j, k
        cdef int32_t layer, group
        cdef Edges groups, edges
        cdef Set image
        self.stepper.entered.load(set_at(self.pool, block.key))
        for i in range(count):
            groups = self.links.groups_of(block[i].value)
            for j in range(groups.count):
                layer, group = groups.listed[j].key, groups.listed[j].value
                image = values_of(self.stepper.entered, layer)
                if self.diagram.layers[layer].position > 0:
                    self.narrow(group, image)
                    continue
                edges = self.links.edges_of(group)
                for k in range(edges.count):
                    self.narrow(edge_at(&edges, k).value, image)
        return 0

    cdef int combine(self, const Pair* block, int64_t count) except -1 nogil:
        """A partner that is awake will see to their edge itself."""
        cdef int64_t i, j
        cdef int32_t partner, entry
        cdef Edges edges
        cdef Pair edge
        cdef Set image
        self.newest.pad(n_sets(self.pool), NONE)
        self.heads.clear()
        for i in range(count):
            if self.block_of[block[i].value] != block.key:  # it shrank again within this sweep
                self.others.push(block[i].value)
                continue
            self.is_awake[block[i].value] = False
            edges = self.links.edges_of(block[i].value)
            for j in range(edges.count):
                edge = edge_at(&edges, j)
                partner = self.block_of[edge.key]
                if partner != NONE and not self.is_awake[edge.key]:
                    if self.newest[partner] == NONE:
                        self.partners.push(partner)
                    self.heads.push(pair(edge.value, self.newest[partner]))
                    self.newest[partner] = self.heads.size() - 1
            spend(VISIT + STEP * edges.count)
        if self.partners.size():
            self.stepper.row.load(set_at(self.pool, block.key))
        while self.partners.size():
            partner = self.partners.pop()
            spend(self.stepper.row.gather(set_at(self.pool, partner), self.stepper.result))
            self.take_image(&image)
            entry = self.newest[partner]
            while entry != NONE:
                self.narrow(self.heads[entry].key, image)
                entry = self.heads[entry].value
            self.newest[partner] = NONE
        return 0

    cdef inline int take_image(self, Set* image) except -1 nogil:
        self.image.chunks.clear()
        self.image.start.resize(1)
        self.image.take(self.stepper.result)
        image[0] = listed_set(self.image, 0)
        return 0

    cdef inline int narrow(self, int32_t vertex, Set simulators) except -1 nogil:
        if vertex == NONE:
            return 0
        if vertex < self.diagram.n_states:
            if self.order.narrow(vertex, simulators):
                self.wake(vertex)
            return spend(HOP + STEP * simulators.count)
        add_set(self.stepper.result, simulators)
        cdef int32_t block = self.pool.intern(self.stepper.result)
        if block != self.block_of[vertex]:
            self.block_of[vertex] = block
            self.wake(vertex)
        return spend(INTERN)

    cdef inline int wake(self, int32_t vertex) except -1 nogil:
        if self.is_awake[vertex]:
            return 0
        self.is_awake[vertex] = True
        if self.levels.size() == 0:
            return self.make_due(vertex)
        if self.levels[vertex] > self.level:
            return enqueue(self.ahead, self.levels[vertex], vertex)
        self.behind.push(vertex)
        return 0

    cdef inline int make_due(self, int32_t vertex) except -1 nogil:
        if vertex < self.diagram.n_states:
            self.states.push(vertex)
        else:
            self.others.push(vertex)
        return 0
