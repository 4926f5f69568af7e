"""Runs an automaton on a tree with shared subtrees. Each step between two sets is taken once."""

# Edges that a scan passes for the cost of searching for one group's.
cdef int64_t SCAN_PER_GROUP = 4
cdef int64_t MOST_STEPS_KEPT = 1 << 16  # by a matcher of short words, between its calls


def accept_words(Diagram diagram not None, int32_t leaf, letters, lengths, answers):
    """Fill `answers` for many words. `letters` has them in a row, as symbols of rank 1 or -1."""
    cdef Run run = Run(diagram)
    cdef Borrowed text = Borrowed(letters, sizeof(int32_t))
    cdef Borrowed sizes = Borrowed(lengths, sizeof(int64_t)), results = Borrowed(answers, 1, True)
    cdef const int32_t* word = <int32_t*>text.view.buf
    cdef int64_t i, length
    cdef int32_t initial, reached
    with nogil:
        initial = run.start(leaf)
        for i in range(sizes.count):
            length = (<int64_t*>sizes.view.buf)[i]
            reached = run.after_word(initial, word, length)
            (<uint8_t*>results.view.buf)[i] = reached != NONE and any_flagged(
                set_at(run.pool, reached), diagram.final.data()
            )
            word += length
            spend(VISIT)


def states_of_subtrees(Diagram diagram not None, symbols, children):
    """The distinct sets of states that a tree's subtrees reach, and the number of each one's."""
    cdef Run run = Run(diagram)
    cdef Vec[int32_t] labels, below, reached
    from_array(labels, symbols)
    from_array(below, children)
    with nogil:
        run.run_all(labels, below, reached)
    return run.pool.sets, as_array(reached)


@cython.final
cdef class Run:
    """The sets of vertices that trees reach. Each step between two sets is taken once."""

    def __cinit__(self, Diagram diagram):
        self.diagram = diagram
        self.pool = SetPool()
        self.gathered = Union(diagram.n_vertices)
        self.steps = Keys()
        self.is_taken.assign(diagram.n_vertices, False)

    def first_set(self, int32_t symbol):
        """A leaf symbol's set of targets, or the set of another's root; None if that is empty."""
        subset = self.start(symbol)
        return subset if set_at(self.pool, subset).count else None

    def add_heads(
        self, int32_t symbol, int32_t position, int32_t nodes, n_tuples, trees, dict heads
    ):
        """Extend tuples by a tree each. Both dictionaries have counts by the number of a set."""
        cdef const Layer* layer = layer_for(self.diagram, symbol, position)
        for subset, n_trees in trees.items():
            head = self.step(layer, nodes, subset)
            if set_at(self.pool, head).count:
                heads[head] = heads.get(head, 0) + n_tuples * n_trees
        spend(4 * SETUP * (16 + len(trees)))  # with the Python around it

    def is_accepting(self, int32_t subset):
        return any_flagged(set_at(self.pool, subset), self.diagram.final.data())

    cdef void gather(self, int32_t vertex) noexcept nogil:
        if vertex != NONE:
            add_bits(self.gathered, vertex >> 6, bit(vertex))

    cdef int run_all(
        self, Vec[int32_t]& symbols, Vec[int32_t]& children, Vec[int32_t]& reached
    ) except -1 nogil:
        """The set of states for each subtree. An unknown symbol is NONE, and has no children."""
        cdef Vec[int32_t] arguments
        cdef int64_t subtree, at = 0
        cdef int32_t _
        reached.clear()
        for subtree in range(symbols.size()):
            if symbols[subtree] == NONE:
                reached.push(self.pool.intern(self.gathered))
                continue
            arguments.clear()
            for _ in range(self.diagram.ranks[symbols[subtree]]):
                arguments.push(reached[children[at]])
                at += 1
            reached.push(self.image(symbols[subtree], arguments.data()))
        return 0

    cdef int32_t after_word(
        self, int32_t subset, const int32_t* word, int64_t length
    ) except -2 nogil:
        """The set of states after a word, or NONE if a letter has no transitions at all."""
        cdef int64_t i
        cdef int32_t layer
        self.roots.pad(self.diagram.layers.size(), NONE)
        for i in range(length):
            layer = NONE if word[i] == NONE else self.diagram.first_layer[word[i]]
            if layer == NONE:
                return NONE
            if self.roots[layer] == NONE:
                self.roots[layer] = self.start(word[i])
            subset = self.step(self.diagram.layers.at(layer), self.roots[layer], subset)
            pace(i)
        return subset

    cdef int32_t image(self, int32_t symbol, const int32_t* arguments) except -1 nogil:
        cdef int32_t position, subset = self.start(symbol)
        for position in range(self.diagram.ranks[symbol]):
            if set_at(self.pool, subset).count:
                subset = self.step(
                    layer_for(self.diagram, symbol, position), subset, arguments[position]
                )
        return subset

    cdef int32_t start(self, int32_t symbol) except -1 nogil:
        """The set of a leaf symbol's targets, or of another symbol's root."""
        cdef Edges leaves = leaves_of(self.diagram, symbol)
        cdef Layer* layer = layer_for(self.diagram, symbol, 0)
        cdef int64_t i
        for i in range(leaves.count):
            self.gather(leaves.listed[i].value)
        if layer != NULL:
            self.gather(layer.first_node)
        spend(SETUP + leaves.count)
        return self.pool.intern(self.gathered)

    cdef int32_t step(self, const Layer* layer, int32_t nodes, int32_t states) except -1 nogil:
        cdef int32_t number = self.steps.intern(packed(nodes, states))
        cdef int64_t i, j, k
        cdef Edges edges
        if number < self.results.size():
            return self.results[number]
        add_set(self.gathered, set_at(self.pool, nodes))
        self.gathered.drain(self.nodes)
        add_set(self.gathered, set_at(self.pool, states))
        self.gathered.drain(self.groups)
        for i in range(self.groups.size()):
            self.gather(group_of(self.diagram, layer, self.groups[i]))
        spend(INTERN + LOOKUP * self.groups.size())
        self.gathered.drain(self.groups)
        for i in range(self.groups.size()):
            self.is_taken[self.groups[i]] = True
        for i in range(self.nodes.size()):
            edges = edges_from(self.diagram, self.nodes[i])
            if edges.count <= SCAN_PER_GROUP * self.groups.size():
                for k in range(edges.count):
                    if self.is_taken[edge_at(&edges, k).key]:
                        self.gather(edge_at(&edges, k).value)
                spend(HOP + STEP * edges.count)
                continue
            for j in range(self.groups.size()):
                edges = edges_between(self.diagram, self.nodes[i], self.groups[j])
                for k in range(edges.count):
                    self.gather(edge_at(&edges, k).value)
            spend(LOOKUP + LOOKUP * self.groups.size())
        for i in range(self.groups.size()):
            self.is_taken[self.groups[i]] = False
        self.results.push(self.pool.intern(self.gathered))
        return self.results[number]


@cython.final
cdef class Matcher:
    """Runs a string automaton on one short word at a time, and keeps the steps that it takes."""

    cdef Diagram diagram  # the automaton
    cdef int32_t leaf  # its leaf symbol
    cdef object symbols  # a mapping from each letter to its symbol, or to -1
    cdef Run run  # has the steps so far; None while a call is under way
    cdef int32_t initial  # the set that its leaf reaches

    def __cinit__(self, Diagram diagram not None, int32_t leaf, symbols):
        self.diagram, self.leaf, self.symbols = diagram, leaf, symbols

    def accepts(self, word):
        cdef Run run = self.run
        cdef int32_t symbol, reached = self.initial
        self.run = None  # a call from another thread makes its own
        if run is None or run.pool.sets.chunks.size() + run.results.size() > MOST_STEPS_KEPT:
            run = Run(self.diagram)
            reached = self.initial = run.start(self.leaf)
        for letter in word:
            symbol = self.symbols[letter]
            if reached != NONE:
                reached = run.after_word(reached, &symbol, 1)
        self.run = run
        return reached != NONE and any_flagged(set_at(run.pool, reached), self.diagram.final.data())
