"""Symbols with the same transitions: finding their classes, and splitting those. O(m).

A hash of a symbol's transitions finds the candidate, and a comparison decides. A class that is
missed, as when only one symbol has a transition twice, costs time and changes no result.
"""

cdef int64_t MOST_CANDIDATES = 8  # for one hash, which bounds the cost of collisions


cdef inline uint64_t hash_of_row(const int32_t* states, int32_t rank) noexcept nogil:
    cdef uint64_t hash = 1
    cdef int32_t i
    for i in range(rank + 1):
        hash = (hash + states[i]) * 0x9E3779B97F4A7C15ULL
        hash ^= hash >> 29
    return hash * 0xBF58476D1CE4E5B9ULL


@cython.final
cdef class SymbolClasses:
    cdef Rules rules  # the transitions
    cdef Lists by_symbol  # (offset of the children in `rules`, anything)
    cdef Keys hashes  # of the classes so far
    cdef Vec[int32_t] firsts  # by hash: the first symbol of its class
    cdef Vec[Pair] sorted_own  # room for (hash, offset) of one symbol's transitions
    cdef Vec[Pair] sorted_first  # and of its candidate's

    def __cinit__(self, Rules rules not None, Lists by_symbol not None):
        self.rules = rules
        self.by_symbol = by_symbol
        self.hashes = Keys()

    cdef int32_t first_like(self, int32_t symbol, int32_t rank, uint64_t hash) except -1 nogil:
        """The first symbol with these transitions. `hash` is the sum of theirs."""
        cdef int32_t number, _
        hash &= hash_bits()
        for _ in range(MOST_CANDIDATES):
            number = self.hashes.intern(hash << 16 ^ hash >> 48 ^ rank)
            if number == self.firsts.size():
                self.firsts.push(symbol)
                break
            if self.are_alike(symbol, self.firsts[number], rank):
                return self.firsts[number]
            hash += 1
        return symbol

    cdef bint are_alike(self, int32_t symbol, int32_t first, int32_t rank) except -1 nogil:
        cdef int64_t count = self.by_symbol.start[symbol + 1] - self.by_symbol.start[symbol]
        cdef Pair* own = self.by_symbol.items.at(self.by_symbol.start[symbol])
        cdef Pair* other = self.by_symbol.items.at(self.by_symbol.start[first])
        cdef int32_t* numbers = self.rules.numbers.data()
        cdef int64_t i
        if count != self.by_symbol.start[first + 1] - self.by_symbol.start[first]:
            return False
        if self.rules.ranks[numbers[other.key - 1]] != rank:
            return False
        spend(STEP * count)
        for i in range(count):  # files mostly list them in the same order
            if not same_row(numbers + own[i].key, numbers + other[i].key, rank):
                break
        else:
            return True
        self.sort_by_hash(own, count, rank, self.sorted_own)
        self.sort_by_hash(other, count, rank, self.sorted_first)
        own, other = self.sorted_own.data(), self.sorted_first.data()
        for i in range(count):
            if not same_row(numbers + own[i].value, numbers + other[i].value, rank):
                return False
        return True

    cdef int sort_by_hash(
        self, const Pair* transitions, int64_t count, int32_t rank, Vec[Pair]& rows
    ) except -1 nogil:
        cdef int64_t i
        cdef int32_t offset
        rows.clear()
        for i in range(count):
            offset = transitions[i].key
            rows.push(pair(hash_of_row(self.rules.numbers.at(offset), rank) >> 33, offset))
        sort_unique(rows.data(), count)
        return 0


cdef inline bint same_row(const int32_t* a, const int32_t* b, int32_t rank) noexcept nogil:
    cdef int32_t i, differences = 0
    for i in range(rank + 1):
        differences |= a[i] ^ b[i]
    return differences == 0


def split_like(Diagram diagram not None, Diagram other not None, symbols_in_other):
    """The same automaton, where symbols share layers only if they do in `other` too."""
    cdef Vec[int32_t] labels
    cdef int64_t symbol
    from_array(labels, symbols_in_other)
    for symbol in range(labels.size()):
        labels[symbol] = class_of(other, labels[symbol])
    return split(diagram, labels)


def without_classes(Diagram diagram not None):
    cdef Vec[int32_t] labels
    cdef int32_t symbol
    for symbol in range(diagram.ranks.size()):
        labels.push(symbol)
    return split(diagram, labels)


cdef Diagram split(Diagram diagram, Vec[int32_t]& labels):
    cdef Builder builder = Builder()
    cdef Keys classes = Keys()
    cdef Vec[int32_t] firsts, first_of
    cdef int32_t symbol, position
    cdef uint64_t key
    cdef bint changes = False
    for symbol in range(labels.size()):
        key = packed(class_of(diagram, symbol), labels[symbol])
        first_of.push(first_with(classes, firsts, key, symbol))
        changes = changes or first_of[symbol] == symbol != first_in_class(diagram, symbol)
    if not changes:
        return diagram
    with nogil:
        builder.begin(diagram.n_states, diagram.ranks)
        builder.diagram.is_deterministic = diagram.is_deterministic
        builder.diagram.final.clear()
        builder.diagram.final.extend(diagram.final.data(), diagram.final.size())
        builder.diagram.leaves.extend(diagram.leaves.data(), diagram.leaves.size())
        for symbol in range(labels.size()):
            if first_of[symbol] != symbol:
                builder.share(symbol, first_of[symbol])
            elif diagram.first_layer[symbol] != NONE:
                for position in range(diagram.ranks[symbol]):
                    clone_layer(builder, symbol, diagram, layer_for(diagram, symbol, position))
    return builder.diagram


cdef int clone_layer(
    Builder builder, int32_t symbol, Diagram source, const Layer* layer
) except -1 nogil:
    """Copy a layer. Its vertices keep their order, so nothing needs sorting."""
    builder.begin_layer(
        symbol, n_nodes(layer), n_groups(layer), LISTED if layer.table == NONE else UNFILLED_TABLE
    )
    cdef int32_t node, shift = builder.layer.first_node - layer.first_node
    cdef int64_t i, n_bytes = <int64_t>n_nodes(layer) * n_groups(layer) * source.width
    cdef Pair item
    for i in range(layer.first_member, layer.end_member):
        builder.diagram.members.push(pair(source.members[i].key, source.members[i].value + shift))
        pace(i)
    builder.layer.end_member = builder.diagram.members.size()
    for node in range(layer.first_node, layer.first_group):
        for i in range(source.first_edge[node], source.first_edge[node + 1]):
            item = source.edges[i]
            item.value += 0 if layer.is_last else shift
            builder.diagram.edges.push(pair(item.key + shift, item.value))
            pace(i)
        builder.diagram.first_edge.push(builder.diagram.edges.size())
    builder.diagram.first_edge.pad(builder.layer.end + 1, builder.diagram.edges.size())
    if layer.table != NONE and n_bytes:
        memcpy(cell_at(builder.diagram, builder.layer, 0, 0), cell_at(source, layer, 0, 0), n_bytes)
    return 0


def first_symbols(Diagram diagram not None):
    """By symbol: the first of its class."""
    return array("i", [first_in_class(diagram, symbol) for symbol in range(diagram.ranks.size())])
