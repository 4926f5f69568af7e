"""Reachable and useful states: one pass up from the leaves, one down from the final states."""


def reachable_part(Diagram diagram not None):
    """The diagram without unreachable states, and the old numbers of its states."""
    cdef Discovery discovery = Discovery(diagram)
    with nogil:
        discovery.run(False)
    return restrict(diagram, discovery.reached)


def useful_part(Diagram diagram not None):
    """The trim diagram, and the old numbers of its states."""
    cdef Vec[uint8_t] useful
    find_useful(diagram, useful)
    return restrict(diagram, useful)


def count_useless(Diagram diagram not None):
    """The useless states, and the useless nodes and groups."""
    cdef Vec[uint8_t] useful
    cdef int32_t vertex, states = 0, others = 0
    find_useful(diagram, useful)
    for vertex in range(diagram.n_vertices):
        states += not useful[vertex] and vertex < diagram.n_states
        others += not useful[vertex] and vertex >= diagram.n_states
    return states, others


cdef tuple restrict(Diagram diagram, Vec[uint8_t]& keep):
    cdef Vec[int32_t] stand_in, states
    cdef int32_t vertex
    cdef bint keeps_all = True
    with nogil:
        stand_in.resize(diagram.n_vertices)
        for vertex in range(diagram.n_vertices):
            stand_in[vertex] = vertex if keep[vertex] else NONE
            keeps_all = keeps_all and keep[vertex]
            if keep[vertex] and vertex < diagram.n_states:
                states.push(vertex)
    return diagram if keeps_all else project(diagram, stand_in), as_array(states)


cdef int find_useful(Diagram diagram, Vec[uint8_t]& useful) except -1:
    cdef Discovery discovery = Discovery(diagram)
    cdef Lists sources = Lists()
    with nogil:
        discovery.run(False)
        discovery.links.lists.release()
        list_sources(diagram, discovery.reached, sources)
        mark_useful(diagram, discovery.reached, sources, useful)
    return 0


cdef int list_sources(Diagram diagram, Vec[uint8_t]& reached, Lists sources) except -1 nogil:
    """List for each vertex the reachable vertices that are useful if it is."""
    cdef Vec[int32_t] last_node, last_head
    cdef int64_t i, index
    cdef int32_t node
    cdef Pair item
    cdef Layer* layer
    cdef Edges edges
    for i in range(diagram.members.size()):
        item = diagram.members[i]
        if reached[item.key]:
            append(sources, item.value, item.key, item.key)
        pace(i)
    last_node.assign(diagram.n_vertices, NONE)
    last_head.assign(diagram.n_vertices, NONE)
    for index in range(diagram.layers.size()):
        layer = diagram.layers.at(index)
        for node in range(layer.first_node, layer.first_group):
            if not reached[node]:
                continue
            edges = edges_from(diagram, node)
            for i in range(edges.count):
                item = edge_at(&edges, i)
                if item.value == NONE or not reached[item.key]:
                    continue
                # Most cells of a table repeat what a neighbour has said.
                if last_node[item.value] != node or last_head[item.key] != item.value:
                    append(sources, item.value, node, item.key)
                    last_node[item.value] = node
                    last_head[item.key] = item.value
            spend(STEP + STEP * edges.count)
    return sources.group(diagram.n_vertices)


cdef int mark_useful(
    Diagram diagram, Vec[uint8_t]& reached, Lists sources, Vec[uint8_t]& useful
) except -1 nogil:
    cdef Vec[int32_t] waiting
    cdef int32_t vertex
    cdef int64_t i
    useful.assign(diagram.n_vertices, False)
    for vertex in range(diagram.n_states):
        if diagram.final[vertex] and reached[vertex]:
            mark(vertex, useful, waiting)
    while waiting.size():
        vertex = waiting.pop()
        for i in range(sources.start[vertex], sources.start[vertex + 1]):
            mark(sources.items[i].key, useful, waiting)
            mark(sources.items[i].value, useful, waiting)
            pace(i)
    return 0


cdef inline int mark(int32_t vertex, Vec[uint8_t]& useful, Vec[int32_t]& waiting) except -1 nogil:
    if not useful[vertex]:
        useful[vertex] = True
        waiting.push(vertex)
    return 0
