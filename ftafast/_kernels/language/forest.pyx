"""Which of many trees an automaton accepts. They are read into one list of nodes, children first.

A deterministic automaton takes the nodes one by one. Another of up to 64 states takes all nodes of
one height and symbol together, if those are many. Otherwise a `Run` keeps the sets that it meets.
"""

cdef extern from *:
    Py_ssize_t count_references "Py_REFCNT"(PyObject* term)

cdef enum:
    RECENT_NAMES = 128
    LEAST_NODES_PER_LEVEL = 16  # of one height and symbol, in the mean, for slices to pay

cdef struct Lookup:
    PyObject* name
    int64_t rank
    Symbol symbol

# A tuple that is being read.
cdef struct Unfinished:
    PyObject* term
    int64_t n_read  # of its items


@cython.final
cdef class Forest:
    """`find((name, rank))` gives a symbol or -1. `flatten(term)` gives a flat tree for all that is
    no plain name or tuple, and raises for all that is no tree.
    """

    cdef Diagram diagram  # the automaton
    cdef object find, flatten
    cdef dict known  # what `find` has said
    cdef Lookup[RECENT_NAMES] recent  # a cache of that, by the address of the name
    cdef Vec[int32_t] symbols  # by node; NONE if unknown
    cdef Vec[int32_t] children  # of all nodes with a known symbol, one after the other
    cdef Vec[int32_t] roots  # by tree
    cdef Keys shared  # the addresses of terms that may occur again
    cdef Vec[int32_t] shared_nodes  # by such a term
    cdef list terms  # keeps those addresses taken
    cdef Vec[Unfinished] path  # from the root of the term that is being read
    cdef Vec[int32_t] waiting  # the nodes of the children that the tuples on the path have so far
    cdef readonly str method  # that `decide` has taken

    def __cinit__(self, Diagram diagram not None, find, flatten):
        self.diagram, self.find, self.flatten = diagram, find, flatten
        self.known, self.terms, self.shared = {}, [], Keys()

    def add(self, term):
        cdef Unfinished* top
        self.terms.append(term)
        self.take_up(<PyObject*>term)
        while self.path.size():
            top = self.path.at(self.path.size() - 1)
            if top.n_read < PyTuple_GET_SIZE(<object>top.term):
                top.n_read += 1
                self.take_up(PyTuple_GET_ITEM(<object>top.term, top.n_read - 1))
            else:
                self.add_node(<object>PyTuple_GET_ITEM(<object>top.term, 0), top.n_read - 1)
                self.remember(self.path.pop().term)
        self.roots.push(self.waiting.pop())

    cdef int take_up(self, PyObject* term) except -1:
        if is_plain_name(term):
            return self.add_node(<object>term, 0)
        cdef int32_t seen = find_key(self.shared, <uint64_t>term) if may_recur(term) else NONE
        if seen != NONE:
            self.waiting.push(self.shared_nodes[seen])
        elif (
            PyTuple_CheckExact(<object>term) and PyTuple_GET_SIZE(<object>term)
            and is_plain_name(PyTuple_GET_ITEM(<object>term, 0))
        ):
            self.path.push(Unfinished(term, 1))
        else:
            symbols, children = self.flatten(<object>term)
            self.add_flat(symbols, children)
            self.remember(term)
        return 0

    cdef inline int remember(self, PyObject* term) except -1:
        if may_recur(term) and self.shared.intern(<uint64_t>term) == self.shared_nodes.size():
            self.shared_nodes.push(self.waiting[self.waiting.size() - 1])
        return 0

    cdef int add_node(self, name, int64_t rank) except -1:
        """Its children are the last that wait."""
        cdef int64_t i, first = self.waiting.size() - rank
        cdef Lookup* recent = &self.recent[(<uint64_t><PyObject*>name // 16 + rank) % RECENT_NAMES]
        if recent.name != <PyObject*>name or recent.rank != rank:
            recent[0] = Lookup(<PyObject*>name, rank, self.symbol_of(name, rank))
        self.symbols.push(recent.symbol)
        for i in range(rank if recent.symbol != NONE else 0):
            self.children.push(self.waiting[first + i])
        self.waiting.set_size(first)
        return self.end_node()

    cdef Symbol symbol_of(self, name, int64_t rank) except -2:
        symbol = self.known.get((name, rank))
        if symbol is None:
            symbol = self.known[name, rank] = self.find((name, rank))
        return symbol

    cdef int add_flat(self, symbols, children) except -1:
        cdef int64_t i, first_node = self.symbols.size(), first_child = self.children.size()
        from_array(self.symbols, symbols)
        from_array(self.children, children)
        for i in range(first_child, self.children.size()):
            self.children[i] += first_node
        return self.end_node()

    cdef inline int end_node(self) except -1:
        if self.symbols.size() >= INT32_MAX:
            refuse_size("nodes of trees")
        self.waiting.push(self.symbols.size() - 1)
        return pace(self.symbols.size())

    def decide(self, answers):
        """Write a byte for each tree."""
        cdef Borrowed borrowed = Borrowed(answers, 1, True)
        cdef uint8_t* accepted = <uint8_t*>borrowed.view.buf
        if self.diagram.is_deterministic:
            self.method = "states"
            with nogil:
                self.by_states(accepted)
        elif self.diagram.n_states <= 64 and self.by_slices(accepted):
            self.method = "slices"
        else:
            self.method = "sets"
            self.by_sets(accepted)

    cdef int by_states(self, uint8_t* accepted) except -1 nogil:
        cdef Vec[int32_t] reached
        cdef const int32_t* child = self.children.data()
        cdef const Layer* layers
        cdef int64_t i, position
        cdef int32_t head
        reached.assign(self.symbols.size(), NONE)
        for i in range(self.symbols.size()):
            if self.symbols[i] != NONE:
                head = start_of(self.diagram, self.symbols[i])
                layers = layer_for(self.diagram, self.symbols[i], 0)
                for position in range(self.diagram.ranks[self.symbols[i]]):
                    if head != NONE:
                        head = head_after(self.diagram, layers + position, head, reached[child[0]])
                    child += 1
                reached[i] = head
            pace(i)
        for i in range(self.roots.size()):
            head = reached[self.roots[i]]
            accepted[i] = head != NONE and self.diagram.final[head]
        return 0

    cdef int by_sets(self, uint8_t* accepted) except -1:
        cdef Run run = Run(self.diagram)
        cdef Vec[int32_t] reached
        cdef int64_t i
        with nogil:
            run.run_all(self.symbols, self.children, reached)
            for i in range(self.roots.size()):
                accepted[i] = any_flagged(
                    set_at(run.pool, reached[self.roots[i]]), self.diagram.final.data()
                )
        return 0

    cdef bint by_slices(self, uint8_t* accepted) except -1:
        """False if the trees are too few or too thin for that."""
        if self.symbols.size() < SLICED_SETS or self.children.size() >= INT32_MAX:
            return False
        cdef Lists levels = Lists()
        cdef Keys kinds = Keys()  # (height, symbol) of each level
        cdef Imager imager = Imager(self.diagram)
        cdef Vec[uint64_t] masks
        cdef uint64_t final = 0
        cdef int64_t i, n_levels
        with nogil:
            n_levels = self.sort_into(levels, kinds)
        if LEAST_NODES_PER_LEVEL * n_levels > self.symbols.size():
            return False
        with nogil:
            masks.assign(self.symbols.size(), 0)
            for i in range(n_levels):
                self.step_level(
                    imager, levels.items.at(levels.start[i]), levels.start[i + 1] - levels.start[i],
                    masks.data(),
                )
            for i in range(self.diagram.n_states):
                final |= bit(i) if self.diagram.final[i] else 0
            for i in range(self.roots.size()):
                accepted[i] = masks[self.roots[i]] & final != 0
        return True

    cdef int64_t sort_into(self, Lists levels, Keys kinds) except -1 nogil:
        """List (node, first child) by level. Children lie on earlier levels. Returns how many."""
        cdef Vec[int32_t] heights, numbers
        cdef Vec[Pair] order
        cdef int64_t i, position, rank, at = 0
        cdef int32_t height
        heights.assign(self.symbols.size(), 0)
        for i in range(self.symbols.size()):
            if self.symbols[i] != NONE:
                rank, height = self.diagram.ranks[self.symbols[i]], 0
                for position in range(at, at + rank):
                    height = max(height, heights[self.children[position]] + 1)
                heights[i] = height
                append(levels, intern_key(kinds, packed(height, self.symbols[i])), i, at)
                at += rank
            pace(i)
        for i in range(kinds.count):
            order.push(Pair(high_of(kinds.keys[i]), i))
        sort_unique(order.data(), order.size())
        numbers.resize(order.size())
        for i in range(order.size()):
            numbers[order[i].value] = i
        for i in range(levels.entries.size()):
            levels.entries[i].owner = numbers[levels.entries[i].owner]
        levels.group(order.size())
        return order.size()

    cdef int step_level(
        self, Imager imager, const Pair* nodes, int64_t count, uint64_t* masks
    ) except -1 nogil:
        cdef Symbol symbol = self.symbols[nodes[0].key]
        cdef int64_t i, position, size
        cdef uint64_t* argument
        imager.use(symbol)
        while size := min(count, SLICED_SETS):
            for position in range(self.diagram.ranks[symbol]):
                argument = argument_of(imager, position)
                for i in range(size):
                    argument[i] = masks[self.children[nodes[i].value + position]]
            imager.apply()
            for i in range(size):
                masks[nodes[i].key] = imager.images[i]
            nodes, count = nodes + size, count - size
        return 0


cdef inline bint is_plain_name(PyObject* term):
    return PyUnicode_CheckExact(<object>term) or PyLong_CheckExact(<object>term)


cdef inline bint may_recur(PyObject* term):
    """One object can be exponentially many subtrees. It then has several references."""
    return count_references(term) > 1
