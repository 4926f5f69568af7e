"""Intersection: the reachable pairs of two Diagrams' vertices, which form a Diagram again.

Where both have a table, its pairs of nodes meet its pairs of groups in sweeps, row by row. A matrix
then numbers the pairs of states, and no edge is kept until the result's own table is written.
"""

cdef enum:
    UNSEEN = -2  # in the matrix
    PAIRS_PER_CELL = 4  # at most, for the matrix to be worth its room


def intersect(Diagram a not None, Diagram b not None, ranks, symbols_in_a, symbols_in_b):
    """The product automaton's reachable part, and the two states behind each of its own.

    `symbols_in_a` has a's number for each symbol of the result, or -1.

    Symbols that share layers in `a` must do so in `b`, as `split_like` ensures.
    """
    cdef Product product = Product(a, b, ranks, symbols_in_a, symbols_in_b, True)
    product.advance(INT64_MAX)
    with nogil:
        product.build()
    return product.builder.diagram, *product.pairs_of_states()


def reached_together(Diagram a not None, Diagram b not None, ranks, symbols_in_a, symbols_in_b):
    """Only the pairs of states that `intersect` gives."""
    cdef Product product = Product(a, b, ranks, symbols_in_a, symbols_in_b, False)
    product.advance(INT64_MAX)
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
    cdef list owned_tables  # keeps those of `tables` alive
    cdef Vec[PyObject*] tables  # by layer of a: a TablePair, or NULL
    cdef Vec[int32_t] matrix  # with tables: by two targets, the state of the result, or NONE
    cdef int64_t swept_layer, swept_row  # where the sweep over the tables is
    cdef int64_t n_swept  # the pairs that had had their turn when it began
    cdef readonly bint is_ahead  # whether some tree goes on or is accepted in a, and not in b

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
        self.owned_tables = []
        self.tables.assign(a.layers.size(), NULL)
        self.swept_layer = a.layers.size()
        cdef int32_t symbol
        for symbol in range(self.ranks.size()):
            if self.in_a[symbol] != NONE:
                self.start_symbol(symbol, self.in_a[symbol], self.in_b[symbol])

    @property
    def n_table_pairs(self):
        return len(self.owned_tables)

    cdef tuple pairs_of_states(self):
        cdef Vec[int32_t] of_a, of_b
        cdef int64_t i
        for i in range(self.number.size()):
            if <Vertex>high_of(self.pairs.keys[i]) < self.a.n_states:
                of_a.push(high_of(self.pairs.keys[i]))
                of_b.push(low_of(self.pairs.keys[i]))
        return as_array(of_a), as_array(of_b)

    cdef int32_t reach(self, int32_t x, int32_t y) except -1 nogil:
        """The builder's number for the pair."""
        cdef int32_t pair = self.pairs.intern(packed(x, y)), layer = self.a.layer_of[x]
        if pair < self.number.size():
            return self.number[pair]
        if layer == NONE:
            if self.a.final[x] and self.b.final[y]:
                self.final.push(self.n_states)
            self.is_ahead |= self.a.final[x] > self.b.final[y]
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
        if layer != NONE and self.tables[layer] != NULL:
            (<TablePair>self.tables[layer]).add(self.a, self.b, x, y)
        return self.number[pair]

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all pairs are reached."""
        cdef int64_t start = work_done()
        cdef bint goes_on = True
        with nogil:
            while goes_on and work_done() - start < work:
                goes_on = self.step()
        return not goes_on

    cdef bint step(self) except -1 nogil:
        """Go on with the sweep, or give the next pair its turn. False if neither is left."""
        cdef int32_t x, y, pair = self.older.size()
        if self.swept_layer < self.tables.size():
            self.sweep()
        elif pair < self.number.size():
            x, y = high_of(self.pairs.keys[pair]), low_of(self.pairs.keys[pair])
            if x < self.a.n_states:
                self.enter(pair, x, y)
            elif self.tables[self.a.layer_of[x]] == NULL:
                self.combine(pair, x, y)
            self.older.push(self.newest[x])
            self.newest[x] = pair
        elif self.matrix.size() and self.n_swept < pair:
            self.swept_layer, self.n_swept = 0, pair
        else:
            return False
        return True

    cdef int sweep(self) except -1 nogil:
        """Let the next row meet the columns that are new to it."""
        cdef PyObject* tables = self.tables[self.swept_layer]
        if tables == NULL or self.swept_row == (<TablePair>tables).rows.size():
            self.swept_layer, self.swept_row = self.swept_layer + 1, 0
            return spend(HOP)
        cdef Rows rows = (<TablePair>tables).rows[self.swept_row]
        cdef int64_t column, first = (<TablePair>tables).n_met[self.swept_row]
        cdef int64_t end = (<TablePair>tables).columns.size()
        cdef int64_t n_edges = (<TablePair>tables).n_edges
        cdef Pair targets
        cdef int32_t* state
        for column in range(first, end):
            targets = targets_at(<TablePair>tables, rows, column)
            state = self.state_of(targets)
            if state[0] == UNSEEN:
                self.is_ahead |= targets.key != NONE and targets.value == NONE
                state[0] = NONE if min(targets.key, targets.value) == NONE else self.reach(
                    targets.key, targets.value
                )
            n_edges += state[0] != NONE
        (<TablePair>tables).n_met[self.swept_row] = end
        (<TablePair>tables).n_edges = n_edges
        self.swept_row += 1
        return spend(HOP + MERGE * (end - first))

    cdef inline int32_t* state_of(self, Pair targets) noexcept nogil:
        return self.matrix.at((targets.key + 1) * (self.b.n_states + 1LL) + targets.value + 1)

    cdef int pair_tables(self, int32_t of_a, int32_t of_b) except -1:
        cdef int64_t size = (self.a.n_states + 1LL) * (self.b.n_states + 1LL)
        cdef int64_t n_bytes = self.a.cells.size() + self.b.cells.size()
        if self.a.layers[of_a].table != NONE != self.b.layers[of_b].table:
            if size <= PAIRS_PER_CELL * n_bytes:
                self.matrix.pad(size, UNSEEN)
                self.owned_tables.append(tables := TablePair())
                self.tables[of_a] = <PyObject*>tables
        return 0

    cdef int start_symbol(self, int32_t symbol, int32_t of_a, int32_t of_b) except -1:
        cdef Edges xs = leaves_of(self.a, of_a), ys = leaves_of(self.b, of_b)
        cdef int32_t i, j, first_a = self.a.first_layer[of_a]
        cdef int32_t first_b = NONE if of_b == NONE else self.b.first_layer[of_b]
        self.is_ahead |= xs.count > 0 == ys.count or first_a != NONE == first_b
        for i in range(xs.count):
            for j in range(ys.count):
                self.leaves.push(Pair(symbol, self.reach(xs.listed[i].value, ys.listed[j].value)))
                spend(VISIT)
        if first_a != NONE and first_b != NONE and self.layer_in_b[first_a] == NONE:
            for i in range(self.ranks[symbol]):
                self.layer_in_b[first_a + i] = first_b + i
            if self.ranks[symbol] > 1:
                self.pair_tables(first_a + i, first_b + i)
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
            self.is_ahead |= group == NONE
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
                    self.b, low_of(self.pairs.keys[nodes]), low_of(self.pairs.keys[groups])
                )
                self.is_ahead |= ys.count == 0 or edge_at(&ys, 0).value == NONE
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
        cdef PyObject* tables = self.tables[layer]
        cdef int64_t n_cells = <int64_t>self.n_nodes[layer] * self.n_groups[layer]
        cdef bint is_table = tables != NULL and TABLE == self.builder.smaller_storage(
            n_cells, (<TablePair>tables).n_edges
        )
        self.builder.begin_layer(
            symbol, self.n_nodes[layer], self.n_groups[layer],
            UNFILLED_TABLE if is_table else LISTED,
        )
        for i in range(self.n_nodes[layer] if tables != NULL and n_cells else 0):
            self.add_row(<TablePair>tables, i, is_table)
        for i in range(self.members.start[layer], self.members.start[layer + 1]):
            self.builder.add_member(self.members.items[i].key, self.members.items[i].value)
        for i in range(self.nodes.start[layer], self.nodes.start[layer + 1]):
            node = self.nodes.items[i]
            for j in range(self.edges.start[node.key], self.edges.start[node.key + 1]):
                edge = self.edges.items[j]
                self.builder.add_edge(node.value, edge.key, edge.value)
            pace(i)
        return self.builder.end_layer()

    cdef int add_row(self, TablePair tables, int64_t node, bint is_table) except -1 nogil:
        cdef Rows rows = tables.rows[node]
        cdef int32_t state, width = self.builder.diagram.width
        cdef int64_t column
        cdef uint8_t* cells = NULL
        if is_table:
            cells = cell_at(self.builder.diagram, self.builder.layer, node, 0)
        for column in range(tables.columns.size()):
            state = self.state_of(targets_at(tables, rows, column))[0]
            if is_table:
                write_cell(cells + column * width, width, state)
            elif state != NONE:
                self.builder.add_edge(node, column, state)
        return spend(HOP + MERGE * tables.columns.size())
