"""Levels for a Diagram's vertices that rise along all steps but a few in each cycle. O(m).

A fixpoint that goes level by level passes a change along a whole chain in one round.
"""


cdef int find_levels(Links links, Vec[int32_t]& levels) except -1 nogil:
    """The longest paths without the back edges of a depth-first search."""
    cdef Vec[int32_t] finished
    cdef Vec[uint8_t] is_placed
    cdef int64_t i
    cdef int32_t vertex, head
    cdef Edges steps
    list_postorder(links, finished)
    levels.assign(finished.size(), 0)
    is_placed.assign(finished.size(), False)
    while finished.size():
        vertex = finished.pop()
        is_placed[vertex], steps = True, steps_from(links, vertex)
        for i in range(steps.count):
            head = edge_at(&steps, i).value
            if head != NONE and not is_placed[head]:
                levels[head] = max(levels[head], levels[vertex] + 1)
        spend(HOP + STEP * steps.count)
    return 0


cdef int list_postorder(Links links, Vec[int32_t]& finished) except -1 nogil:
    cdef Vec[Pair] path  # (vertex, the steps from it that were taken)
    cdef Vec[uint8_t] is_seen
    cdef int32_t root, head
    cdef Pair* top
    cdef Edges steps
    is_seen.assign(links.diagram.n_vertices, False)
    for root in range(links.diagram.n_vertices):
        if not is_seen[root]:
            is_seen[root] = True
            path.push(pair(root, 0))
        while path.size():
            top = path.at(path.size() - 1)
            steps, head = steps_from(links, top.key), NONE
            while top.value < steps.count and (head == NONE or is_seen[head]):
                head = edge_at(&steps, top.value).value
                top.value += 1
            if head == NONE or is_seen[head]:
                finished.push(path.pop().key)
            else:
                is_seen[head] = True
                path.push(pair(head, 0))
            spend(VISIT)
    return 0
