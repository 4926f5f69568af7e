"""A Diagram's steps, lifted to sets.

A Relation holds triples (source, key, value). Fixing a set of sources gives a Row: for each key the
set of its values. That is σ̄ with one argument fixed; applying it to many sets of keys is the inner
loop of every construction on subsets.
"""

cdef enum:
    LONGEST_UNBROKEN_LOAD = 1 << 16


cdef Relation entering(Diagram diagram, bint backwards):
    """(state, layer, vertex): how a state enters a layer. Backwards: (vertex, layer, state).

    The vertex is the state's group. In a first layer, which has only one node, it is the head of
    the group's edge, and the layer needs no other step.
    """
    cdef Relation relation = Relation(max(diagram.n_vertices, diagram.layers.size()))
    cdef Lists by_key = Lists(), by_source = Lists()
    cdef Vec[int64_t] first_edge  # by group of a first layer
    cdef int64_t index, i, j
    cdef Layer* layer
    cdef Edges edges
    cdef Pair member
    with nogil:
        for index in range(diagram.layers.size()):
            layer = diagram.layers.at(index)
            if layer.position == 0:
                edges = edges_from(diagram, layer.first_node)
                first_edge.assign(n_groups(layer), edges.count)
                for j in range(edges.count - 1, -1, -1):
                    first_edge[edge_at(&edges, j).key - layer.first_group] = j
            for i in range(layer.first_member, layer.end_member):
                member = diagram.members[i]
                if layer.position > 0:
                    add_triple(relation, member.key, index, member.value, backwards)
                    continue
                j = first_edge[member.value - layer.first_group]
                while j < edges.count and edge_at(&edges, j).key == member.value:
                    add_triple(relation, member.key, index, edge_at(&edges, j).value, backwards)
                    j += 1
        relation.index(by_key, by_source)
    return relation


cdef Relation stepping(Diagram diagram, bint backwards):
    """(node, group, head) and (group, node, head) past first layers. Backwards, heads lead."""
    cdef Relation relation = Relation(diagram.n_vertices)
    cdef Lists by_key = Lists(), by_source = Lists()
    cdef int64_t index, i
    cdef int32_t node
    cdef Layer* layer
    cdef Edges edges
    cdef Pair edge
    with nogil:
        for index in range(diagram.layers.size()):
            layer = diagram.layers.at(index)
            if layer.position == 0:
                continue
            for node in range(layer.first_node, layer.first_group):
                edges = edges_from(diagram, node)
                for i in range(edges.count):
                    edge = edge_at(&edges, i)
                    add_triple(relation, node, edge.key, edge.value, backwards)
                    add_triple(relation, edge.key, node, edge.value, backwards)
        relation.index(by_key, by_source)
    return relation


cdef inline int add_triple(
    Relation relation, int32_t source, int32_t key, int32_t value, bint backwards
) except -1 nogil:
    if value == NONE:
        return 0
    if backwards:
        source, value = value, source
    append(relation.triples, value, key, source)
    return pace(relation.triples.entries.size())


@cython.final
cdef class Relation:
    def __cinit__(self, int32_t n_vertices):
        self.n_vertices = n_vertices
        self.triples = Lists()

    cdef int index(self, Lists by_key, Lists by_source) except -1 nogil:
        """Three counting sorts. Each mask of values under a key gets a *slot* in the rows."""
        cdef int32_t vertex, limb
        cdef int64_t i
        cdef Pair item
        self.start.assign(1, 0)
        if self.triples.entries.size() == 0:
            self.start.pad(self.n_vertices + 1, 0)
            return 0
        if self.triples.entries.size() > INT32_MAX:
            refuse_size("steps in one automaton")
        self.triples.group(self.n_vertices)
        for vertex in range(self.n_vertices):
            for i in range(self.triples.start[vertex], self.triples.start[vertex + 1]):
                append(by_key, self.triples.items[i].key, self.triples.items[i].value, vertex)
                pace(i)
        self.triples.release()
        by_key.group(self.n_vertices)
        for vertex in range(self.n_vertices):
            limb = NONE
            for i in range(by_key.start[vertex], by_key.start[vertex + 1]):
                item = by_key.items[i]
                if item.value >> 6 != limb:
                    limb = item.value >> 6
                    self.slots.push(pair(vertex, limb))
                append(by_source, item.key, self.slots.size() - 1, item.value)
                pace(i)
        by_key.release()
        by_source.group(self.n_vertices)
        for vertex in range(self.n_vertices):
            limb = NONE
            for i in range(by_source.start[vertex], by_source.start[vertex + 1]):
                item = by_source.items[i]
                if item.key != limb:
                    limb = item.key
                    self.chunks.push(Chunk(0, limb, 0))
                self.chunks[self.chunks.size() - 1].bits |= bit(item.value)
                pace(i)
            self.start.push(self.chunks.size())
        return 0


@cython.final
cdef class Row:
    def __cinit__(self, Relation relation not None):
        self.relation = relation
        self.slots = Union(64 * relation.slots.size())
        self.span.assign(relation.n_vertices, pair(0, 0))
        self.has_key.assign(relation.n_vertices // 64 + 1, 0)

    cdef int load(self, Set sources) except -1 nogil:
        cdef int64_t i, first, count, steps = 0
        cdef int32_t source, key = NONE
        cdef uint64_t bits
        cdef Pair slot
        for i in range(self.keys.size()):
            self.span[self.keys[i]] = pair(0, 0)
            self.has_key[self.keys[i] >> 6] = 0
        self.keys.clear()
        self.key_chunks.clear()
        for i in range(sources.count):
            bits = sources.chunks[i].bits
            while bits:
                source = sources.chunks[i].limb * 64 + lowest_bit(bits)
                bits &= bits - 1
                first = self.relation.start[source]
                count = self.relation.start[source + 1] - first
                add_set(self.slots, Set(self.relation.chunks.at(first), count))
                steps += 2 + count
            if steps > LONGEST_UNBROKEN_LOAD:
                spend(MERGE * steps)
                steps = 0
        self.slots.sort()
        self.values.resize(self.slots.count)
        for i in range(self.slots.count):
            slot = self.relation.slots[self.slots.touched[i]]
            self.values[i] = Chunk(self.slots.masks[self.slots.touched[i]], slot.value, 0)
            if slot.key != key:
                key = slot.key
                self.add_key(key)
                self.span[key].key = i
            self.span[key].value += 1
            pace(i)
        empty(self.slots)
        return spend(LOOKUP + MERGE * steps + LOOKUP * self.values.size())

    cdef int add_key(self, int32_t key) except -1 nogil:
        if self.has_key[key >> 6] == 0:
            self.key_chunks.push(Chunk(0, key >> 6, 0))
        self.key_chunks[self.key_chunks.size() - 1].bits |= bit(key)
        self.has_key[key >> 6] |= bit(key)
        self.keys.push(key)
        return 0

    cdef int64_t gather(self, Set keys, Union values) noexcept nogil:
        """Gather the values of `keys`. Returns the work done."""
        cdef int64_t i, steps = keys.count
        cdef uint64_t bits
        cdef Pair span
        for i in range(keys.count):
            bits = keys.chunks[i].bits & self.has_key[keys.chunks[i].limb]
            while bits:
                span = self.span[keys.chunks[i].limb * 64 + lowest_bit(bits)]
                bits &= bits - 1
                add_set(values, Set(self.values.at(span.key), span.value))
                steps += 2 + span.value
        return VISIT + MERGE * steps
