"""From a plain list of transitions to a Diagram: a trie for each symbol, in O(m log m)."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from ftafast._kernels.base cimport (
    LOOKUP, NONE, Keys, Lists, Pair, Vec, append, from_array, pace, packed, refuse_size, report,
    spend,
)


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
        cdef Tries tries = Tries()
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
    cdef Keys prefixes  # (node, child) in the layer at hand, numbered as the next layer's nodes
    cdef Vec[int32_t] group_of  # by state: its group in that layer, or NONE
    cdef Vec[int32_t] grouped  # the states that have one

    def __cinit__(self):
        self.builder = Builder()
        self.by_symbol = Lists()
        self.prefixes = Keys()

    cdef int build(
        self, Rules rules, Vec[int32_t]& renumbered, Vec[int32_t]& ranks
    ) except -1 nogil:
        cdef int64_t i, count, at = 0
        cdef int32_t symbol, position, nodes
        cdef Pair* transitions
        if rules.numbers.size() > INT32_MAX:
            refuse_size("symbols and states in one list of transitions")
        while at < rules.numbers.size():
            append(self.by_symbol, renumbered[rules.numbers[at]], at + 1, 0)
            at += rules.ranks[rules.numbers[at]] + 2
            pace(self.by_symbol.entries.size())
        report("transitions", self.by_symbol.entries.size())
        self.by_symbol.group(ranks.size())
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
                nodes = 1
                for position in range(ranks[symbol]):
                    nodes = self.add_layer(
                        symbol, nodes, rules.numbers.at(position), transitions, count
                    )
        return self.builder.finish()

    cdef int32_t add_layer(
        self, int32_t symbol, int32_t nodes, const int32_t* column, Pair* transitions, int64_t count
    ) except -1 nogil:
        """Move each transition on by its child in `column`. Returns the next layer's node count."""
        cdef int64_t i
        cdef int32_t child, node, known
        for i in range(count):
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
        while self.grouped.size():
            child = self.grouped.pop()
            self.builder.add_member(child, self.group_of[child])
            self.group_of[child] = NONE
        self.builder.end_layer()
        return self.prefixes.keys.size()
