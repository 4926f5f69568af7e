"""The patches of a Diagram, and the sets that each has met so far."""

cdef enum:
    MOST_LIMBS = 8  # of a mask, so that one fits a buffer on the stack


cdef inline bint meet(const uint64_t* a, const uint64_t* b, int n_limbs) noexcept nogil:
    cdef uint64_t shared = 0
    cdef int limb
    for limb in range(n_limbs):
        shared |= a[limb] & b[limb]
    return shared != 0


@cython.final
cdef class View:
    """A sort's sets, cut down to the vertices that some sides use. Those sides share it."""

    cdef uint64_t[MOST_LIMBS] used
    cdef int64_t n_taken  # of the sort's sets
    cdef Keys projections  # none is empty


@cython.final
cdef class Sort:
    cdef int32_t number
    cdef int size, n_limbs
    cdef bint is_of_states
    cdef bint has_news  # which its views have yet to take
    cdef Keys found
    cdef Vec[int32_t] class_of  # by found set: its state; for nodes, its place in `onward`
    cdef Vec[uint64_t] onward  # the first set of each class
    cdef Vec[int32_t] onward_states  # the state of each of those
    cdef Vec[void*] views, sides


@cython.final
cdef class Side:
    """One argument of a patch."""

    cdef Sort sort, target
    cdef void* opposite  # the other Side; a reference would make a cycle
    cdef int64_t first_owner  # of its vertices' lists in `Patches.entries`
    cdef uint64_t[MOST_LIMBS] used  # the vertices that occur here
    cdef View view
    cdef int64_t n_taken  # of the view's projections
    cdef Vec[int32_t] row_of  # by projection, if the result is to be written
    cdef Vec[uint64_t] sets  # one for each different row
    cdef Keys row_hashes
    cdef Vec[int32_t] row_by_hash  # the first with each
    cdef int64_t n_rows, n_done  # sets[:n_done] have met those done on the other side
    cdef int64_t n_images  # the pairs in which this side came second, and that had an image
    cdef bint is_pending


cdef inline int64_t row_length(Side side) noexcept nogil:
    return (<Side>side.opposite).sort.size * side.target.n_limbs


@cython.final
cdef class Patches:
    cdef Sorts partition
    cdef list owned  # keeps alive what the pointers below point to
    cdef Vec[void*] sorts
    cdef Vec[void*] sides  # the left and the right of each patch, layer by layer
    cdef Vec[int64_t] first_side  # by layer; then the end
    cdef Vec[int64_t] start  # by side and vertex: its first entry; then the end
    cdef Vec[Chunk] entries  # what a vertex adds to a row; `limb` is the place there

    def __cinit__(self, Sorts partition not None):
        cdef Lists rules = Lists()
        cdef Keys keys = Keys()
        cdef Sort sort
        cdef int64_t i, n_owners = 0
        if partition.largest > 64 * MOST_LIMBS:
            raise ValueError("a sort is too large")
        self.partition, self.owned = partition, []
        for i in range(partition.n_sorts):
            sort = Sort()
            sort.number, sort.size = i, partition.size(i)
            sort.n_limbs, sort.is_of_states = (sort.size + 63) // 64, i < partition.n_state_sorts
            sort.found = Keys(sort.n_limbs)
            self.owned.append(sort)
            self.sorts.push(<void*>sort)
            spend(4 * SETUP)
        for i in range(partition.diagram.layers.size()):
            self.first_side.push(self.sides.size())
            n_owners = self.add_layer(i, keys, rules, n_owners)
        self.first_side.push(self.sides.size())
        with nogil:
            self.merge_rules(rules, n_owners)
        for i in range(self.sorts.size()):
            self.add_views(<Sort>self.sorts[i])

    cdef int64_t add_layer(self, int64_t index, Keys keys, Lists rules, int64_t n_owners) except -1:
        cdef Sorts sorts = self.partition
        cdef Layer* layer = sorts.diagram.layers.at(index)
        cdef int64_t i, one, other, at
        cdef Vertex node, left, right
        cdef Edges edges
        cdef Pair edge
        keys.clear()
        for node in range(layer.first_node, layer.first_group):
            edges = edges_from(sorts.diagram, node)
            for one in range(sorts.feeders.start[node], sorts.feeders.start[node + 1]):
                left = sorts.feeders.items[one].key
                for i in range(edges.count):
                    edge = edge_at(&edges, i)
                    for other in range(sorts.feeders.start[edge.key], sorts.feeders.start[
                        edge.key + (edge.value != NONE)
                    ]):
                        right = sorts.feeders.items[other].key
                        at = self.first_side[index] + 2 * keys.intern(
                            packed(sorts.sort_of[left], sorts.sort_of[right])
                        )
                        if at == self.sides.size():
                            n_owners = self.add_patch(left, right, edge.value, n_owners)
                        add_rule(rules, <Side>self.sides[at], sorts, left, right, edge.value)
                        add_rule(rules, <Side>self.sides[at + 1], sorts, right, left, edge.value)
                spend(VISIT * edges.count)
        return n_owners

    cdef int64_t add_patch(
        self, Vertex left, Vertex right, Vertex head, int64_t n_owners
    ) except -1:
        cdef Side side, opposite
        pair = Side(), Side()
        for side, opposite, vertex in (pair[0], pair[1], left), (pair[1], pair[0], right):
            side.sort = <Sort>self.sorts[self.partition.sort_of[vertex]]
            side.target = <Sort>self.sorts[self.partition.sort_of[head]]
            side.opposite, side.first_owner = <void*>opposite, n_owners
            side.row_hashes = Keys(1)
            n_owners += side.sort.size
            side.sort.sides.push(<void*>side)
            self.sides.push(<void*>side)
        self.owned.append(pair)
        spend(8 * SETUP)
        return n_owners

    cdef int merge_rules(self, Lists rules, int64_t n_owners) except -1 nogil:
        cdef int64_t owner, i, count
        cdef Pair* own
        rules.group(n_owners)
        for owner in range(n_owners):
            self.start.push(self.entries.size())
            own = rules.items.at(rules.start[owner])
            count = sort_unique(own, rules.start[owner + 1] - rules.start[owner])
            for i in range(count):
                if i == 0 or own[i].key != own[i - 1].key:
                    self.entries.push(Chunk(0, own[i].key, 0))
                self.entries[self.entries.size() - 1].bits |= bit(own[i].value)
        self.start.push(self.entries.size())
        return spend(HOP * n_owners)

    cdef int add_views(self, Sort sort) except -1:
        cdef Keys different = Keys(sort.n_limbs)
        cdef Side side
        cdef View view
        cdef int64_t i, number
        for i in range(sort.sides.size()):
            side = <Side>sort.sides[i]
            number = intern_limbs(different, side.used)
            if number == sort.views.size():
                view = View()
                view.projections, view.used = Keys(sort.n_limbs), side.used
                self.owned.append(view)
                sort.views.push(<void*>view)
                spend(8 * SETUP)
            side.view = <View>sort.views[number]
        return 0


cdef inline int add_rule(
    Lists rules, Side side, Sorts sorts, Vertex own, Vertex other, Vertex head
) except -1 nogil:
    cdef int32_t place = sorts.place[own], of_head = sorts.place[head]
    side.used[place >> 6] |= bit(place)
    return append(
        rules, side.first_owner + place, sorts.place[other] * side.target.n_limbs + (of_head >> 6),
        of_head & 63,
    )
