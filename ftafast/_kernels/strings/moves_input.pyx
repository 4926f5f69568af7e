"""Reads the Diagram of a string automaton as moves, over its own classes or those of two."""


def joint_classes(Diagram a not None, Diagram b not None, ranks, symbols_in_a, symbols_in_b):
    """A Diagram without states, whose classes split both a's and b's. Only a's have layers."""
    cdef Builder builder = Builder()
    cdef Keys classes = Keys()
    cdef Vec[int32_t] all_ranks, in_a, in_b, firsts
    cdef int32_t symbol, first
    cdef uint64_t key
    from_array(all_ranks, ranks)
    from_array(in_a, symbols_in_a)
    from_array(in_b, symbols_in_b)
    builder.begin(0, all_ranks)
    for symbol in range(all_ranks.size()):
        if class_of(a, in_a[symbol]):
            key = packed(class_of(a, in_a[symbol]), class_of(b, in_b[symbol]))
            first = first_with(classes, firsts, key, symbol)
            builder.share(symbol, first)
            if first == symbol:
                builder.begin_layer(symbol, 1, 0, LISTED)
                builder.end_layer()
    return builder.diagram


def moves_of(Diagram diagram not None):
    cdef Moves result = Moves(diagram)
    if diagram.top_rank > 1:
        raise ValueError("not a string automaton")
    with nogil:
        result.final.extend(diagram.final.data(), diagram.n_states)
        result.leaves.extend(diagram.leaves.data(), diagram.leaves.size())
        merge_steps(diagram, result)
    return result


def over_classes(Moves source not None, Diagram alphabet not None, symbols_in_source):
    """The moves over `alphabet`'s classes. `symbols_in_source` has each symbol's number, or -1."""
    cdef Moves result = Moves(alphabet)
    cdef Vec[int32_t] symbols
    cdef Vec[uint64_t] parts  # by class of the source, and then by limb: the classes within it
    cdef int64_t i, own
    from_array(symbols, symbols_in_source)
    with nogil:
        result.final.extend(source.final.data(), source.final.size())
        translate_leaves(source, symbols, result)
        parts.assign(64 * source.n_limbs * result.n_limbs, 0)
        for i in range(alphabet.layers.size()):
            own = class_of(source.alphabet, symbols[alphabet.layers[i].symbol]) - 1
            if own != NONE:
                parts[own * result.n_limbs + (i >> 6)] |= bit(i)
        translate_moves(source, parts, result)
    return result


cdef int translate_moves(Moves source, Vec[uint64_t]& parts, Moves result) except -1 nogil:
    cdef Vec[int64_t] places
    cdef int64_t state, limb, row, i
    cdef const uint64_t* part
    cdef uint64_t own, classes
    places.assign(source.final.size(), NONE)
    result.moves.reserve(source.moves.size())
    for state in range(source.final.size()):
        for limb in range(result.n_limbs):
            part = parts.at(limb)
            for row in range(state * source.n_limbs, (state + 1) * source.n_limbs):
                for i in range(source.start[row], source.start[row + 1]):
                    own, classes = source.moves[i].classes, 0
                    while own:
                        classes |= part[lowest_bit(own) * result.n_limbs]
                        own &= own - 1
                    if classes:
                        result.add(source.moves[i].state, classes, places.data())
                part += 64 * result.n_limbs
            result.start.push(result.moves.size())
        pace(state)
    return spend(STEP * result.moves.size())


cdef int translate_leaves(Moves source, Vec[int32_t]& symbols, Moves result) except -1 nogil:
    cdef int64_t symbol, i
    for symbol in range(symbols.size()):
        if result.alphabet.ranks[symbol] == 0:
            i = first_with_key(source.leaves.data(), source.leaves.size(), symbols[symbol])
            while i < source.leaves.size() and source.leaves[i].key == symbols[symbol]:
                result.leaves.push(pair(symbol, source.leaves[i].value))
                i += 1
    return 0


cdef int merge_steps(Diagram diagram, Moves result) except -1 nogil:
    cdef Vec[int64_t] ends, places
    cdef Vec[Pair] steps
    cdef int64_t row, i = 0
    list_steps(diagram, result.n_limbs, ends, steps)
    places.assign(diagram.n_states, NONE)
    result.start.reserve(ends.size())
    result.moves.reserve(min(steps.size(), 4 * ends.size()))
    for row in range(ends.size() - 1):
        while i < ends[row]:
            result.add(steps[i].value, bit(steps[i].key), places.data())
            i += 1
        result.start.push(result.moves.size())
        pace(row)
    return spend(HOP * steps.size())


cdef int index_groups(Diagram diagram, Vec[int64_t]& first_edge) except -1 nogil:
    """By group: its first edge among those of its root. The next vertex has the end."""
    cdef int64_t index, i
    cdef int32_t group
    cdef Layer* layer
    cdef Edges edges
    first_edge.resize(diagram.n_vertices + 1)
    for index in range(diagram.layers.size()):
        layer = diagram.layers.at(index)
        edges, i = edges_from(diagram, layer.first_node), 0
        for group in range(layer.first_group, layer.end + 1):
            while i < edges.count and edge_at(&edges, i).key < group:
                i += 1
            first_edge[group] = i
        spend(STEP * edges.count)
    return 0


cdef int list_steps(
    Diagram diagram, int64_t n_limbs, Vec[int64_t]& ends, Vec[Pair]& steps
) except -1 nogil:
    """(class, target) for each transition, row by row."""
    cdef Vec[int64_t] first_edge
    cdef int64_t index, i, j, row
    cdef int32_t target
    cdef Pair member
    cdef Layer* layer
    cdef Edges edges
    index_groups(diagram, first_edge)
    ends.assign(diagram.n_states * n_limbs + 1, 0)
    for index in range(diagram.layers.size()):
        layer = diagram.layers.at(index)
        edges = edges_from(diagram, layer.first_node)
        for i in range(layer.first_member, layer.end_member):
            member = diagram.members[i]
            row = member.key * n_limbs + (index >> 6)
            if edges.width:
                ends[row + 1] += edge_at(&edges, first_edge[member.value]).value != NONE
            else:
                ends[row + 1] += first_edge[member.value + 1] - first_edge[member.value]
    for row in range(ends.size() - 1):
        ends[row + 1] += ends[row]
    steps.resize(ends[ends.size() - 1])
    for index in range(diagram.layers.size()):
        layer = diagram.layers.at(index)
        edges = edges_from(diagram, layer.first_node)
        for i in range(layer.first_member, layer.end_member):
            member = diagram.members[i]
            row = member.key * n_limbs + (index >> 6)
            for j in range(first_edge[member.value], first_edge[member.value + 1]):
                target = edge_at(&edges, j).value
                if target != NONE:
                    steps[ends[row]] = pair(index, target)
                    ends[row] += 1
            pace(i)
    return 0
