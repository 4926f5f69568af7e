"""From a list of transitions to a Diagram: a trie for each class of symbols, in O(m log m)."""

# States that a scan passes for the cost of sorting one member of a layer
cdef int64_t SCAN_PER_MEMBER = 32

cdef enum:
    AHEAD = 16  # transitions, for which memory is fetched early


@cython.final
cdef class Rules:
    """Transitions in any order, repeats allowed. The caller has checked every number."""

    def __init__(self, int32_t n_states, ranks, final):
        self.n_states = n_states
        from_array(self.ranks, ranks)
        from_array(self.final, final)

    def extend(self, numbers):
        """Add transitions from an int32 array: for each its symbol, children and target."""
        from_array(self.numbers, numbers)

    def extend_epsilon(self, numbers):
        """Add epsilon rules from an int32 array: for each its source and target."""
        from_array(self.epsilon, numbers)

    def extend_final(self, states):
        from_array(self.final, states)

    def renumber_states(self, order):
        """State `order[i]` becomes state i."""
        cdef Vec[int32_t] old, new
        cdef int64_t i, end, at = 0
        from_array(old, order)
        with nogil:
            new.resize(old.size())
            for i in range(old.size()):
                new[old[i]] = i
            for i in range(self.final.size()):
                self.final[i] = new[self.final[i]]
            for i in range(self.epsilon.size()):
                self.epsilon[i] = new[self.epsilon[i]]
            while at < self.numbers.size():
                end = at + self.ranks[self.numbers[at]] + 2
                for i in range(at + 1, end):
                    self.numbers[i] = new[self.numbers[i]]
                    pace(i)
                at = end

    def to_diagram(self, symbol_numbers=None, ranks=None):
        """Symbol i becomes `symbol_numbers[i]` of an alphabet with `ranks`, if those are given."""
        cdef Tries tries = Tries(self)
        cdef Vec[int32_t] renumbered, new_ranks
        cdef int32_t symbol
        if self.epsilon.size():
            remove_epsilon(self)
        if symbol_numbers is None:
            new_ranks.extend(self.ranks.data(), self.ranks.size())
            for symbol in range(self.ranks.size()):
                renumbered.push(symbol)
        else:
            from_array(renumbered, symbol_numbers)
            from_array(new_ranks, ranks)
        with nogil:
            tries.build(self, renumbered, new_ranks)
        return tries.builder.diagram


@cython.final
cdef class Tries:
    cdef Builder builder  # writes the result
    cdef Lists by_symbol  # (offset of the children, the node that the transition has reached)
    cdef SymbolClasses classes  # of the symbols so far
    cdef Keys prefixes  # (node, child) in the layer at hand, numbered as the next layer's nodes
    cdef Vec[int32_t] group_of  # by state: its group in that layer, or NONE
    cdef Vec[int32_t] grouped  # the states that have one

    def __cinit__(self, Rules rules not None):
        self.builder = Builder()
        self.by_symbol = Lists()
        self.classes = SymbolClasses(rules, self.by_symbol)
        self.prefixes = Keys()

    cdef int build(
        self, Rules rules, Vec[int32_t]& renumbered, Vec[int32_t]& ranks
    ) except -1 nogil:
        cdef int64_t i, count
        cdef int32_t symbol, first, position, nodes
        cdef Vec[uint64_t] hashes
        cdef Pair* transitions
        if rules.numbers.size() > INT32_MAX:
            refuse_size("symbols and states in one list of transitions")
        self.sort_by_symbol(rules, renumbered, ranks.size(), hashes)
        self.group_of.assign(rules.n_states, NONE)
        self.builder.begin(rules.n_states, ranks)
        for i in range(rules.final.size()):
            self.builder.diagram.final[rules.final[i]] = True
        for symbol in range(ranks.size()):
            transitions = self.by_symbol.items.at(self.by_symbol.start[symbol])
            count = self.by_symbol.start[symbol + 1] - self.by_symbol.start[symbol]
            if ranks[symbol] == 0:
                for i in range(count):
                    self.builder.add_leaf(symbol, rules.numbers[transitions[i].key])
            elif count:
                first, nodes = self.classes.first_like(symbol, ranks[symbol], hashes[symbol]), 1
                self.builder.share(symbol, first)
                for position in range(ranks[symbol] if first == symbol else 0):
                    nodes = self.add_layer(
                        symbol, nodes, rules.numbers.at(position), transitions, count
                    )
        return self.builder.finish()

    cdef int sort_by_symbol(
        self, Rules rules, Vec[int32_t]& renumbered, int64_t n_symbols, Vec[uint64_t]& hashes
    ) except -1 nogil:
        """A counting sort, which also sums each symbol's hash."""
        cdef int64_t at = 0, count = 0
        cdef int32_t symbol, rank
        hashes.assign(n_symbols, 0)
        self.by_symbol.start.assign(n_symbols + 2, 0)
        cdef int64_t* start = self.by_symbol.start.data()
        while at < rules.numbers.size():
            symbol, rank = renumbered[rules.numbers[at]], rules.ranks[rules.numbers[at]]
            hashes[symbol] += hash_of_row(rules.numbers.at(at + 1), rank)
            start[symbol + 2] += 1
            at += rank + 2
            count += 1
            pace(count)
        report("transitions", count)
        for symbol in range(n_symbols):
            start[symbol + 2] += start[symbol + 1]
        self.by_symbol.items.resize(count)
        at = 0
        for count in range(self.by_symbol.items.size()):
            symbol = renumbered[rules.numbers[at]]
            self.by_symbol.items[start[symbol + 1]] = pair(at + 1, 0)
            start[symbol + 1] += 1
            at += rules.ranks[rules.numbers[at]] + 2
            pace(count)
        return 0

    cdef int32_t add_layer(
        self, int32_t symbol, int32_t nodes, const int32_t* column, Pair* transitions, int64_t count
    ) except -1 nogil:
        """Move each transition on by its child in `column`. Returns the next layer's node count."""
        cdef int64_t i
        cdef int32_t child, node, known
        for i in range(count):
            prefetch(column + transitions[min(i + AHEAD, count - 1)].key)
            child = column[transitions[i].key]
            if self.group_of[child] == NONE:
                self.group_of[child] = self.grouped.size()
                self.grouped.push(child)
            pace(i)
        self.builder.begin_layer(symbol, nodes, self.grouped.size(), LISTED)
        self.prefixes.clear()
        for i in range(count):
            child = column[transitions[i].key]
            node = transitions[i].value
            if self.builder.layer.is_last:
                self.builder.add_edge(node, self.group_of[child], column[transitions[i].key + 1])
                continue
            known = self.prefixes.keys.size()
            transitions[i].value = self.prefixes.intern(packed(node, child))
            if transitions[i].value == known:
                self.builder.add_edge(node, self.group_of[child], known)
            spend(LOOKUP)
        if SCAN_PER_MEMBER * self.grouped.size() > self.group_of.size():  # cheaper than a sort
            self.grouped.clear()
            for child in range(self.group_of.size() - 1, -1, -1):
                if self.group_of[child] != NONE:
                    self.grouped.push(child)
        while self.grouped.size():
            child = self.grouped.pop()
            self.builder.add_member(child, self.group_of[child])
            self.group_of[child] = NONE
        self.builder.end_layer()
        return self.prefixes.keys.size()
