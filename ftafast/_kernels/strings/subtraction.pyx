"""The difference of two string automata, where completing the second would be most of the work."""


def subtract(Diagram a not None, Diagram b not None, ranks, symbols_in_b):
    """b is deterministic, and a's classes lie within its own.

    Returns the rules of the first symbol of each of a's classes.
    """
    cdef Rules rules = Rules(0, ranks, array("i"))
    cdef Links links = Links(a)
    cdef Keys pairs = Keys()  # (state of a, state of b + 1)
    cdef Vec[int32_t] in_b
    cdef Edges edges, groups
    cdef Layer* layer
    cdef Layer* theirs
    cdef State state, other, target
    cdef int64_t i, j
    from_array(in_b, symbols_in_b)
    with nogil:
        for i in range(a.leaves.size()):
            other = start_of(b, in_b[a.leaves[i].key])
            rules.numbers.push(a.leaves[i].key)
            rules.numbers.push(pairs.intern(packed(a.leaves[i].value, other + 1)))
        while rules.n_states < pairs.keys.size():
            state = high_of(pairs.keys[rules.n_states])
            other = <State>low_of(pairs.keys[rules.n_states]) - 1
            if a.final[state] and (other == NONE or not b.final[other]):
                rules.final.push(rules.n_states)
            groups = links.groups_of(state)
            for i in range(groups.count):
                layer = a.layers.at(groups.listed[i].key)
                theirs = layer_for(b, in_b[layer.symbol], 0)
                target = head_after(b, theirs, theirs.first_node, other) if theirs else NONE
                edges = edges_between(a, layer.first_node, groups.listed[i].value)
                for j in range(edges.count):
                    if edge_at(&edges, j).value != NONE:
                        rules.numbers.push(layer.symbol)
                        rules.numbers.push(rules.n_states)
                        rules.numbers.push(
                            pairs.intern(packed(edge_at(&edges, j).value, target + 1))
                        )
                spend(LOOKUP * (2 + edges.count))
            rules.n_states += 1
            report_states("pairs of states", pairs.keys.size())
    return rules
