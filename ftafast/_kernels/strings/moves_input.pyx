"""Reads the Diagram of a string automaton as moves, over its own classes or those of two."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport (
    HOP, NONE, STEP, Keys, Pair, Vec, bit, first_with, from_array, pace, packed, pair, spend,
)
from ftafast._kernels.diagram cimport (
    LISTED, Builder, Diagram, Edges, Layer, class_of, edge_at, edges_from, layer_for, leaves_of,
)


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


def moves_of(Diagram diagram not None, Diagram alphabet=None, symbols_in_diagram=None):
    """Given the classes of another `alphabet`, each of its symbols has its number here, or -1."""
    cdef Moves result = Moves(diagram if alphabet is None else alphabet)
    cdef Vec[int32_t] symbols
    cdef int32_t symbol
    if diagram.top_rank > 1:
        raise ValueError("not a string automaton")
    if alphabet is None:
        for symbol in range(diagram.ranks.size()):
            symbols.push(symbol)
    else:
        from_array(symbols, symbols_in_diagram)
    with nogil:
        result.final.extend(diagram.final.data(), diagram.n_states)
        translate_leaves(diagram, symbols, result)
        merge_steps(diagram, symbols, result)
    return result


cdef int translate_leaves(Diagram diagram, Vec[int32_t]& symbols, Moves result) except -1 nogil:
    cdef int64_t symbol, i
    cdef Edges leaves
    for symbol in range(symbols.size()):
        if result.alphabet.ranks[symbol] == 0:
            leaves = leaves_of(diagram, symbols[symbol])
            for i in range(leaves.count):
                result.leaves.push(pair(symbol, leaves.listed[i].value))
    return 0


cdef int merge_steps(Diagram diagram, Vec[int32_t]& symbols, Moves result) except -1 nogil:
    cdef Vec[int64_t] ends, places
    cdef Vec[Pair] steps
    cdef int64_t row, i = 0
    list_steps(diagram, symbols, result, ends, steps)
    places.assign(diagram.n_states, NONE)
    result.start.reserve(ends.size())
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
    Diagram diagram, Vec[int32_t]& symbols, Moves result, Vec[int64_t]& ends, Vec[Pair]& steps
) except -1 nogil:
    """(class, target) for each transition, row by row."""
    cdef Vec[int64_t] first_edge
    cdef int64_t index, i, j, row, n_limbs = result.n_limbs
    cdef int32_t target
    cdef Pair member
    cdef Layer* layer
    cdef Edges edges
    index_groups(diagram, first_edge)
    ends.assign(diagram.n_states * n_limbs + 1, 0)
    for index in range(result.alphabet.layers.size()):
        layer = layer_for(diagram, symbols[result.alphabet.layers[index].symbol], 0)
        if layer == NULL:
            continue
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
    for index in range(result.alphabet.layers.size()):
        layer = layer_for(diagram, symbols[result.alphabet.layers[index].symbol], 0)
        if layer == NULL:
            continue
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
