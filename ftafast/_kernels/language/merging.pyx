"""Merges symbols and states in the product form, without listing transitions.

A new symbol has the layers of several old ones, side by side. A new state is in all groups of its
old states, and states with the same old groups form a new group. A new node is the set of old nodes
that some arguments lead to. The cost is a step for each pair of an old edge and a new node and
group that hold it.
"""


def merged_diagram(Diagram diagram not None, ranks, sources, labels=None, more_leaves=()):
    """A copy in which each symbol has the transitions of the old symbols in its list of `sources`.

    `labels` has each state's new number. `more_leaves` has further pairs of a symbol and a target.
    """
    cdef Merger merger = Merger(diagram, ranks, labels)
    cdef int32_t symbol, source
    cdef dict first_with = {}
    for symbol, olds in enumerate(sources):
        classes = sorted({
            first_in_class(diagram, source) for source in olds
            if diagram.first_layer[source] != NONE or diagram.ranks[source] == 0
        })
        if classes and ranks[symbol] and first_with.setdefault(tuple(classes), symbol) != symbol:
            merger.builder.share(symbol, first_with[tuple(classes)])
        elif classes:
            merger.sources.clear()
            for source in classes:
                merger.sources.push(source)
            with nogil:
                merger.add_symbol(symbol)
    for symbol, source in more_leaves:
        merger.builder.add_leaf(symbol, source)
    merger.builder.finish()
    return merger.builder.diagram


def with_state_labels(Diagram diagram not None, labels):
    """`merged_diagram` with the same symbols."""
    ranks = as_array(diagram.ranks)
    return merged_diagram(diagram, ranks, ([symbol] for symbol in range(len(ranks))), labels)


def with_one_final_state(Diagram diagram not None, int32_t state):
    cdef Diagram copy = with_state_labels(diagram, None)
    copy.final.assign(copy.n_states, False)
    copy.final[state] = True
    return copy


@cython.final
cdef class Merger:
    cdef Diagram old
    cdef Builder builder
    cdef Vec[int32_t] labels  # by old state; empty if the states stay
    cdef Vec[int32_t] sources  # of the symbol at hand
    cdef SetPool nodes, next_nodes, groups  # each new one as its set of old ones
    cdef Union gathered
    cdef Vec[Pair] members  # (new state, old group), and then (new state, new group)
    cdef Vec[int32_t] first_holder  # by old group: its latest entry in `holders`, or NONE
    cdef Vec[Pair] holders  # (a new group that holds it, the entry before)
    cdef Vec[Pair] steps, sorted_steps  # of one new node: (new group, old head)
    cdef Vec[int64_t] ends  # by new group, for sorting those

    def __cinit__(self, Diagram old, ranks, labels):
        cdef Vec[int32_t] new_ranks
        cdef int64_t state
        self.old, self.builder, self.gathered = old, Builder(), Union(old.n_vertices)
        from_array(new_ranks, ranks)
        if labels is not None:
            from_array(self.labels, labels)
        self.builder.begin(
            old.n_states if labels is None else max(labels, default=-1) + 1, new_ranks
        )
        for state in range(old.n_states):
            self.builder.diagram.final[self.label(state)] |= old.final[state]
        self.first_holder.assign(old.n_vertices, NONE)

    cdef inline int32_t label(self, int32_t state) noexcept nogil:
        return self.labels[state] if self.labels.size() else state

    cdef int add_symbol(self, int32_t symbol) except -1 nogil:
        cdef int64_t i, j, position, rank = self.builder.diagram.ranks[symbol]
        cdef Edges leaves
        for i in range(0 if rank else self.sources.size()):
            leaves = leaves_of(self.old, self.sources[i])
            for j in range(leaves.count):
                self.builder.add_leaf(symbol, self.label(leaves.listed[j].value))
        if self.sources.size() == 1 and self.labels.size() == 0:
            for position in range(rank):
                self.copy_layer(symbol, layer_for(self.old, self.sources[0], position))
            return 0
        for position in range(rank):
            with gil:
                self.nodes, self.next_nodes = self.next_nodes if position else SetPool(), SetPool()
                self.groups = SetPool()
            for i in range(0 if position else self.sources.size()):
                self.gather(layer_for(self.old, self.sources[i], 0).first_node)
            if position == 0:
                self.nodes.intern(self.gathered)
            self.add_layer(symbol, position)
        return 0

    cdef int copy_layer(self, int32_t symbol, const Layer* layer) except -1 nogil:
        cdef int64_t node, i
        clone_layer(self.builder, symbol, self.old, layer)
        for node in range(layer.first_node, 0 if self.old.is_deterministic else layer.first_group):
            for i in range(self.old.first_edge[node] + 1, self.old.first_edge[node + 1]):
                if self.old.edges[i].key == self.old.edges[i - 1].key:
                    self.builder.diagram.is_deterministic = False
        return 0

    cdef inline void gather(self, int32_t vertex) noexcept nogil:
        add_bits(self.gathered, vertex >> 6, bit(vertex))

    cdef int add_layer(self, int32_t symbol, int32_t position) except -1 nogil:
        cdef int64_t i
        self.find_groups(position)
        self.builder.begin_layer(symbol, n_sets(self.nodes), n_sets(self.groups), LISTED)
        for i in range(self.members.size()):
            self.builder.add_member(self.members[i].key, self.members[i].value)
        for i in range(n_sets(self.nodes)):
            self.list_steps(set_at(self.nodes, i))
            self.sort_steps()
            if not self.builder.layer.is_last:
                self.unite_heads()
            self.builder.add_node(self.steps.data(), self.steps.size())
        return self.builder.end_layer()

    cdef int find_groups(self, int32_t position) except -1 nogil:
        cdef int64_t i, j, first = 0, count = 0
        cdef int32_t group, n_known
        cdef Layer* layer
        self.members.clear()
        self.holders.clear()
        for i in range(self.sources.size()):
            layer = layer_for(self.old, self.sources[i], position)
            for j in range(layer.first_group, layer.end):
                self.first_holder[j] = NONE
            for j in range(layer.first_member, layer.end_member):
                self.members.push(
                    Pair(self.label(self.old.members[j].key), self.old.members[j].value)
                )
                pace(j)
        self.members.resize(sort_unique(self.members.data(), self.members.size()))
        for i in range(self.members.size()):
            self.gather(self.members[i].value)
            if i + 1 < self.members.size() and self.members[i + 1].key == self.members[i].key:
                continue
            n_known = n_sets(self.groups)
            group = self.groups.intern(self.gathered)
            for j in range(first, i + 1 if group == n_known else 0):
                self.holders.push(Pair(group, self.first_holder[self.members[j].value]))
                self.first_holder[self.members[j].value] = self.holders.size() - 1
            self.members[count] = Pair(self.members[i].key, group)
            first, count = i + 1, count + 1
            spend(INTERN)
        self.members.set_size(count)
        return 0

    cdef int list_steps(self, Set nodes) except -1 nogil:
        cdef int64_t chunk, i
        cdef int32_t entry, head
        cdef uint64_t rest
        cdef Edges edges
        cdef Pair edge
        self.steps.clear()
        for chunk in range(nodes.count):
            rest = nodes.chunks[chunk].bits
            while rest:
                edges = edges_from(self.old, 64 * nodes.chunks[chunk].limb + lowest_bit(rest))
                rest &= rest - 1
                for i in range(edges.count):
                    edge = edge_at(&edges, i)
                    if edge.value == NONE:
                        continue
                    head = self.label(edge.value) if self.builder.layer.is_last else edge.value
                    entry = self.first_holder[edge.key]
                    while entry != NONE:
                        self.steps.push(Pair(self.holders[entry].key, head))
                        entry = self.holders[entry].value
                spend(STEP + STREAM * edges.count)
        return spend(STEP * self.steps.size())

    cdef int sort_steps(self) except -1 nogil:
        """By counting, where most groups occur; each has then only a few heads to order."""
        cdef int64_t i, at, group, count = 0, n_groups = n_sets(self.groups)
        if 8 * self.steps.size() < n_groups:
            self.steps.set_size(sort_unique(self.steps.data(), self.steps.size()))
            return 0
        self.ends.assign(n_groups + 1, 0)
        self.sorted_steps.resize(self.steps.size())
        cdef int64_t* ends = self.ends.data()
        cdef Pair* steps = self.steps.data()
        cdef Pair* placed = self.sorted_steps.data()
        cdef Pair one, other
        for i in range(self.steps.size()):
            ends[steps[i].key + 1] += 1
        for group in range(n_groups):
            ends[group + 1] += ends[group]
        for i in range(self.steps.size()):
            placed[ends[steps[i].key]] = steps[i]
            ends[steps[i].key] += 1
        at = 0
        for group in range(n_groups):
            if ends[group] - at == 2:  # the usual case, without a branch on the order
                one, other = placed[at], placed[at + 1]
                steps[count] = Pair(group, min(one.value, other.value))
                steps[count + 1] = Pair(group, max(one.value, other.value))
                count += 1 + (one.value != other.value)
            else:
                for i in range(
                    sort_unique(placed + at, ends[group] - at) if ends[group] - at > 1
                    else ends[group] - at
                ):
                    steps[count] = placed[at + i]
                    count += 1
            at = ends[group]
        self.steps.set_size(count)
        return spend(HOP * count)

    cdef int unite_heads(self) except -1 nogil:
        """Before the last layer a group has one head, which is the set of its old ones."""
        cdef int64_t i, count = 0
        for i in range(self.steps.size()):
            self.gather(self.steps[i].value)
            if i + 1 == self.steps.size() or self.steps[i + 1].key != self.steps[i].key:
                self.steps[count] = Pair(self.steps[i].key, self.next_nodes.intern(self.gathered))
                count += 1
        self.steps.set_size(count)
        return spend(INTERN * count)
