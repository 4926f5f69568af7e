"""The single transitions that a Diagram stands for: their number, and the list of them."""


def count_listed(Diagram diagram not None):
    """The symbols, children and targets in a list of the transitions of each class."""
    counts = count_transitions(diagram)
    return sum([
        counts[symbol] * (diagram.ranks[symbol] + 2)
        for symbol in range(diagram.ranks.size()) if first_in_class(diagram, symbol) == symbol
    ])


def count_transitions(Diagram diagram not None, bint left_sides=False):
    """The exact count for each symbol, or that of its distinct `left_sides`.

    Only the last layers' counts are sure to fit 64 bits.
    """
    cdef Vec[int64_t] group_size
    cdef int64_t i, index, total
    cdef int32_t node
    cdef Layer* layer
    cdef Edges edges
    cdef Pair edge
    cdef list tuples = [], below
    cdef list counts = [0] * diagram.ranks.size()
    for i in range(diagram.leaves.size()):
        counts[diagram.leaves[i].key] = 1 if left_sides else counts[diagram.leaves[i].key] + 1
    with nogil:
        group_size.assign(diagram.n_vertices, 0)
        for i in range(diagram.members.size()):
            group_size[diagram.members[i].value] += 1
            pace(i)
    for index in reversed(range(diagram.layers.size())):
        layer = diagram.layers.at(index)
        below, tuples = tuples, [0] * n_nodes(layer)
        for node in range(n_nodes(layer)):
            edges = edges_from(diagram, layer.first_node + node)
            if not layer.is_last:
                for i in range(edges.count):
                    edge = edge_at(&edges, i)
                    total = group_size[edge.key]
                    tuples[node] += below[edge.value - layer.end] * total
            elif edges.count < 4096:
                tuples[node] = count_members(&edges, group_size, left_sides)
            else:
                with nogil:
                    total = count_members(&edges, group_size, left_sides)
                tuples[node] = total
            spend(VISIT + HOP * edges.count)
        if layer.position == 0:
            counts[layer.symbol] = tuples[0]
    return [counts[first_in_class(diagram, i)] for i in range(diagram.ranks.size())]


cdef int64_t count_members(const Edges* edges, Vec[int64_t]& group_size, bint once) noexcept nogil:
    cdef int64_t i, total = 0, skipped = NONE
    cdef Pair edge
    for i in range(edges.count):
        edge = edge_at(edges, i)
        total += group_size[edge.key] if edge.value != NONE and edge.key != skipped else 0
        skipped = edge.key if once else NONE
    return total


@cython.final
cdef class Transitions:
    """Lists a symbol's transitions in lexicographic order, a block at a time."""

    cdef Diagram diagram  # what is listed
    cdef Lists members  # by group: its states
    cdef Vec[uint8_t] leads_on  # by vertex: whether some path from it reaches a state
    cdef int32_t rank  # of the symbol being listed
    cdef Vec[Pair] choices  # a depth-first walk's (child, head) to try, depth after depth
    cdef Vec[int64_t] first  # by depth: where its choices start
    cdef Vec[int64_t] next  # by depth: the choice to take next
    cdef Vec[int32_t] row  # the children on the walk's path, then a target
    cdef Vec[int32_t] block  # the rows listed since the last call

    def __cinit__(self, Diagram diagram not None):
        self.diagram = diagram
        self.members = Lists()
        with nogil:
            list_members(diagram, self.members)
            self.find_dead_ends()

    def start(self, int32_t symbol):
        cdef int32_t layer
        cdef int64_t i
        cdef Edges leaves
        if not 0 <= symbol < self.diagram.ranks.size():
            raise IndexError(symbol)
        layer = self.diagram.first_layer[symbol]
        self.rank = self.diagram.ranks[symbol]
        self.row.resize(self.rank + 1)
        self.choices.clear()
        self.first.clear()
        self.next.clear()
        if self.rank == 0:
            leaves = leaves_of(self.diagram, symbol)
            self.first.push(0)
            self.next.push(0)
            for i in range(leaves.count):
                self.choices.push(leaves.listed[i])
        elif layer != NONE:
            with nogil:
                self.descend(self.diagram.layers[layer].first_node)

    def next_block(self, int64_t max_numbers):
        """Children and target of the next transitions, in one array. Empty at the end."""
        with nogil:
            self.fill_block(max_numbers)
        return as_array(self.block)

    cdef int fill_block(self, int64_t max_numbers) except -1 nogil:
        cdef int64_t depth
        cdef Pair choice
        self.block.clear()
        while self.next.size() and self.block.size() < max_numbers:
            depth = self.next.size() - 1
            if self.next[depth] == self.choices.size():
                self.next.pop()
                self.choices.resize(self.first.pop())
                continue
            choice = self.choices[self.next[depth]]
            self.next[depth] += 1
            self.row[depth] = choice.key
            if depth < self.rank - 1:
                self.descend(choice.value)
            else:
                self.row[self.rank] = choice.value
                self.block.extend(self.row.data(), self.rank + 1)
        return spend(STREAM * self.block.size())

    cdef int descend(self, int32_t node) except -1 nogil:
        cdef Edges edges = edges_from(self.diagram, node)
        cdef int64_t i, j, first = self.choices.size()
        cdef Pair edge
        self.first.push(first)
        self.next.push(first)
        for i in range(edges.count):
            edge = edge_at(&edges, i)
            if edge.value != NONE and self.leads_on[edge.value]:
                for j in range(self.members.start[edge.key], self.members.start[edge.key + 1]):
                    self.choices.push(pair(self.members.items[j].key, edge.value))
        sort_unique(self.choices.at(first), self.choices.size() - first)
        return spend(HOP + edges.count)

    cdef int find_dead_ends(self) except -1 nogil:
        """Mark what leads to no target, or a walk could visit countless tuples and list none."""
        cdef int64_t index, i = 0
        cdef int32_t node
        cdef Edges edges
        cdef Pair edge
        self.leads_on.assign(self.diagram.n_states, True)
        self.leads_on.pad(self.diagram.n_vertices, False)
        for index in range(self.diagram.layers.size() - 1, -1, -1):
            for node in range(
                self.diagram.layers[index].first_node, self.diagram.layers[index].first_group
            ):
                edges = edges_from(self.diagram, node)
                for i in range(edges.count):
                    edge = edge_at(&edges, i)
                    if edge.value != NONE and self.leads_on[edge.value]:
                        self.leads_on[node] = True
                        break
                spend(STEP + STREAM * i)
        return 0


def copy_rules(
    Rules rules not None, Diagram diagram not None, first_part, parts, int32_t offset=0,
    bint backwards=False,
):
    """Add each transition once for each part of its symbol, with `offset` added to its states.

    Symbol s has parts[first_part[s]:first_part[s + 1]]. A part of -1 makes a letter an epsilon
    rule. Returns the targets of the leaves that have no parts.
    """
    cdef Transitions cursor = Transitions(diagram)
    cdef Vec[int32_t] firsts, places, block, starts
    cdef Vec[int32_t]* into
    cdef int64_t i, at, part, width
    cdef int32_t symbol
    from_array(firsts, first_part)
    from_array(places, parts)
    for symbol in range(diagram.ranks.size()):
        width = diagram.ranks[symbol] + 1
        cursor.start(symbol)
        while numbers := cursor.next_block(1 << 20):
            block.clear()
            from_array(block, numbers)
            for i in range(block.size()):
                block[i] += offset
            if width == 1 and firsts[symbol] == firsts[symbol + 1]:
                starts.extend(block.data(), block.size())
            for part in range(firsts[symbol], firsts[symbol + 1]):
                into = &rules.epsilon if places[part] == NONE else &rules.numbers
                for at in range(block.size() // width):
                    if places[part] != NONE:
                        into.push(places[part])
                    for i in range(width):
                        into.push(block[at * width + (width - 1 - i if backwards else i)])
                spend(STEP * block.size())
    return as_array(starts)
