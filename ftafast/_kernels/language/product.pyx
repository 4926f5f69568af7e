"""Intersection: the reachable pairs of two Diagrams' vertices, which form a Diagram again."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, VISIT, Keys, Lists, Pair, Vec, append, as_array, from_array,
    pace, packed, report_states, spend,
)
from ftafast._kernels.diagram cimport (
    LISTED, Builder, Diagram, Edges, Links, edge_at, edges_between, group_of, layer_at, leaves_of,
)


def intersect(Diagram a not None, Diagram b not None, ranks, symbols_in_a, symbols_in_b):
    """The product automaton's reachable part, and the two states behind each of its own.

    `symbols_in_a` has a's number for each symbol of the result, or -1.

    Symbols that share layers in `a` must do so in `b`, as `split_like` ensures.
    """
    cdef Product product = Product(a, b, ranks, symbols_in_a, symbols_in_b, True)
    with nogil:
        product.explore()
        product.build()
    return product.builder.diagram, *product.pairs_of_states()


def reached_together(Diagram a not None, Diagram b not None, ranks, symbols_in_a, symbols_in_b):
    """Only the pairs of states that `intersect` gives."""
    cdef Product product = Product(a, b, ranks, symbols_in_a, symbols_in_b, False)
    with nogil:
        product.explore()
    return product.pairs_of_states()


@cython.final
cdef class Product:
    cdef Diagram a  # one operand
    cdef Diagram b  # the other
    cdef Links links  # the ways back through a
    cdef Builder builder  # writes the result
    cdef Vec[int32_t] ranks  # by symbol of the result
    cdef Vec[int32_t] in_a  # by symbol of the result: a's number for it, or NONE
    cdef Vec[int32_t] in_b  # and b's
    cdef Vec[int32_t] layer_in_b  # by layer of a: its counterpart, or NONE
    cdef Vec[int32_t] n_nodes  # by layer of a: pairs of nodes so far
    cdef Vec[int32_t] n_groups  # and pairs of groups
    cdef Keys pairs  # (vertex of a, vertex of b), in the order of reaching
    cdef Vec[int32_t] number  # by pair: as the builder counts
    cdef Vec[int32_t] newest  # by vertex of a: its last pair that had its turn, or NONE
    cdef Vec[int32_t] older  # by such a pair: the one before it
    cdef int32_t n_states  # pairs of states so far
    cdef Vec[int32_t] final  # those of them that are final
    cdef Vec[Pair] leaves  # (symbol, state of the result)
    cdef Lists members  # by layer of a: (state, group) of the result
    cdef Lists nodes  # by layer of a: (pair, its number)
    cdef Lists edges  # by pair of nodes
    cdef bint keeps_edges

    def __cinit__(self, Diagram a, Diagram b, ranks, in_a, in_b, bint keeps_edges):
        from_array(self.ranks, ranks)
        from_array(self.in_a, in_a)
        from_array(self.in_b, in_b)
        self.keeps_edges = keeps_edges
        self.a = a
        self.b = b
        self.links = Links(a)
        self.builder = Builder()
        self.pairs = Keys()
        self.members, self.nodes, self.edges = Lists(), Lists(), Lists()
        self.layer_in_b.assign(a.layers.size(), NONE)
        self.n_nodes.assign(a.layers.size(), 0)
        self.n_groups.assign(a.layers.size(), 0)
        self.newest.assign(a.n_vertices, NONE)

    cdef tuple pairs_of_states(self):
        cdef Vec[int32_t] of_a, of_b
        cdef int64_t i
        for i in range(self.number.size()):
            if self.pairs.keys[i] >> 32 < <uint64_t>self.a.n_states:
                of_a.push(self.pairs.keys[i] >> 32)
                of_b.push(<int32_t>self.pairs.keys[i])
        return as_array(of_a), as_array(of_b)

    cdef int32_t reach(self, int32_t x, int32_t y) except -1 nogil:
        """The builder's number for the pair."""
        cdef int32_t pair = self.pairs.intern(packed(x, y)), layer = self.a.layer_of[x]
        if pair < self.number.size():
            return self.number[pair]
        if layer == NONE:
            if self.a.final[x] and self.b.final[y]:
                self.final.push(self.n_states)
            self.number.push(self.n_states)
            self.n_states += 1
            report_states("pairs of states", self.n_states)
        elif x < self.a.layers[layer].first_group:
            append(self.nodes, layer, pair, self.n_nodes[layer])
            self.number.push(self.n_nodes[layer])
            self.n_nodes[layer] += 1
        else:
            self.number.push(self.n_groups[layer])
            self.n_groups[layer] += 1
        return self.number[pair]

    cdef int explore(self) except -1 nogil:
        cdef int32_t symbol, x, y, pair = 0
        for symbol in range(self.ranks.size()):
            if self.in_a[symbol] != NONE and self.in_b[symbol] != NONE:
                self.start_symbol(symbol, self.in_a[symbol], self.in_b[symbol])
        while pair < self.number.size():
            x, y = self.pairs.keys[pair] >> 32, <int32_t>self.pairs.keys[pair]
            if x < self.a.n_states:
                self.enter(pair, x, y)
            else:
                self.combine(pair, x, y)
            self.older.push(self.newest[x])
            self.newest[x] = pair
            pair += 1
        return 0

    cdef int start_symbol(self, int32_t symbol, int32_t of_a, int32_t of_b) except -1 nogil:
        cdef Edges xs = leaves_of(self.a, of_a), ys = leaves_of(self.b, of_b)
        cdef int32_t i, j, first_a = self.a.first_layer[of_a], first_b = self.b.first_layer[of_b]
        for i in range(xs.count):
            for j in range(ys.count):
                self.leaves.push(Pair(symbol, self.reach(xs.listed[i].value, ys.listed[j].value)))
                spend(VISIT)
        if first_a != NONE and first_b != NONE and self.layer_in_b[first_a] == NONE:
            for i in range(self.ranks[symbol]):
                self.layer_in_b[first_a + i] = first_b + i
            self.reach(self.a.layers[first_a].first_node, self.b.layers[first_b].first_node)
        return 0

    cdef int enter(self, int32_t pair, int32_t x, int32_t y) except -1 nogil:
        cdef Edges groups = self.links.groups_of(x)
        cdef int32_t layer, group
        cdef int64_t i
        for i in range(groups.count):
            layer = groups.listed[i].key
            if self.layer_in_b[layer] == NONE:
                continue
            group = group_of(self.b, self.b.layers.at(self.layer_in_b[layer]), y)
            if group != NONE:
                group = self.reach(groups.listed[i].value, group)
                append(self.members, layer, self.number[pair], group)
        return spend(LOOKUP + INTERN * groups.count)

    cdef int combine(self, int32_t pair, int32_t x, int32_t y) except -1 nogil:
        cdef bint is_node = x < layer_at(self.a, x).first_group
        cdef Edges ys, xs = self.links.edges_of(x)
        cdef int32_t partner, nodes, groups, head
        cdef int64_t i, j
        cdef Pair edge
        for i in range(xs.count):
            edge = edge_at(&xs, i)
            partner = NONE if edge.value == NONE else self.newest[edge.key]
            while partner != NONE:
                nodes, groups = (pair if is_node else partner), (partner if is_node else pair)
                ys = edges_between(
                    self.b, <int32_t>self.pairs.keys[nodes], <int32_t>self.pairs.keys[groups]
                )
                for j in range(ys.count):
                    head = edge_at(&ys, j).value
                    if head != NONE:
                        head = self.reach(edge.value, head)
                        if self.keeps_edges:
                            append(self.edges, nodes, self.number[groups], head)
                spend((HOP + LOOKUP) + (HOP + LOOKUP) * ys.count)
                partner = self.older[partner]
        return spend(LOOKUP + MERGE * xs.count)

    cdef int build(self) except -1 nogil:
        cdef int64_t i
        cdef int32_t symbol, first
        cdef Vec[int32_t] written  # by first layer of a: the symbol of the result that has it
        written.assign(self.a.layers.size(), NONE)
        self.members.group(self.a.layers.size())
        self.nodes.group(self.a.layers.size())
        self.edges.group(self.number.size())
        self.builder.begin(self.n_states, self.ranks)
        for i in range(self.final.size()):
            self.builder.diagram.final[self.final[i]] = True
        for i in range(self.leaves.size()):
            self.builder.add_leaf(self.leaves[i].key, self.leaves[i].value)
        for symbol in range(self.ranks.size()):
            first = NONE if self.in_a[symbol] == NONE else self.a.first_layer[self.in_a[symbol]]
            if first == NONE or self.layer_in_b[first] == NONE:
                continue
            if written[first] != NONE:
                self.builder.share(symbol, written[first])
                continue
            written[first] = symbol
            for i in range(first, first + self.ranks[symbol]):
                self.add_layer(symbol, i)
        return self.builder.finish()

    cdef int add_layer(self, int32_t symbol, int32_t layer) except -1 nogil:
        cdef int64_t i, j
        cdef Pair node, edge
        self.builder.begin_layer(symbol, self.n_nodes[layer], self.n_groups[layer], LISTED)
        for i in range(self.members.start[layer], self.members.start[layer + 1]):
            self.builder.add_member(self.members.items[i].key, self.members.items[i].value)
        for i in range(self.nodes.start[layer], self.nodes.start[layer + 1]):
            node = self.nodes.items[i]
            for j in range(self.edges.start[node.key], self.edges.start[node.key + 1]):
                edge = self.edges.items[j]
                self.builder.add_edge(node.value, edge.key, edge.value)
            pace(i)
        return self.builder.end_layer()
