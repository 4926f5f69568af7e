"""Whether a trim automaton has a cycle, by Kahn's topological sort of its vertices. O(m)."""


def has_cycle(Diagram trim not None):
    """Then, and only then, its language is infinite."""
    cdef Links links = Links(trim)
    cdef Vec[int64_t] n_waiting  # by vertex: the steps into it from vertices not yet sorted
    cdef Vec[int32_t] ready
    cdef int32_t vertex
    cdef int64_t done = 0
    with nogil:
        n_waiting.assign(trim.n_vertices, 0)
        for vertex in range(trim.n_vertices):
            count_steps(links, vertex, 1, n_waiting, ready)
        for vertex in range(trim.n_vertices):
            if n_waiting[vertex] == 0:
                ready.push(vertex)
        while done < ready.size():
            count_steps(links, ready[done], -1, n_waiting, ready)
            done += 1
    return done < trim.n_vertices


cdef int count_steps(
    Links links, int32_t vertex, int change, Vec[int64_t]& n_waiting, Vec[int32_t]& ready
) except -1 nogil:
    cdef Edges steps
    cdef int64_t i
    cdef int32_t head
    steps = steps_from(links, vertex)
    for i in range(steps.count):
        head = edge_at(&steps, i).value
        if head != NONE:
            n_waiting[head] += change
            if n_waiting[head] == 0:
                ready.push(head)
    return spend(HOP + STEP * steps.count)
