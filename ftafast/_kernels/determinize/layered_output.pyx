"""Writes the Diagram of finished Layered: all but its tables at once, those by `fill`."""


@cython.final
cdef class LayeredOutput:
    cdef Layered found  # the finished construction
    cdef Builder builder  # writes the result
    cdef CellWriter writer  # writes the rows of dense layers
    cdef Lists nodes  # by layer of the source: its sets of nodes, as (set, set)
    cdef Lists groups  # and its sets of groups
    cdef Vec[Pair] table_rows  # (layer of the result, set of nodes)
    cdef Vec[int32_t] group_of_head  # by head: its group in the first layer at hand, or NONE
    cdef Vec[int32_t] heads  # those that have one

    def __cinit__(self, Layered found not None):
        self.found = found
        self.builder = Builder()
        self.writer = CellWriter()
        self.nodes = Lists()
        self.groups = Lists()
        with nogil:
            self.number_sets()
            self.build()
            if found.dense.n_dense:
                self.index_masks()

    @property
    def diagram(self):
        return self.builder.diagram

    @property
    def work(self):
        return 64 * self.builder.diagram.cells.size() // self.builder.diagram.width

    def subsets(self):
        return self.found.subsets()

    cdef int number_sets(self) except -1 nogil:
        cdef int32_t subset, vertex, layer, n_layers = self.found.diagram.layers.size()
        for subset in range(n_sets(self.found.pool)):
            layer = layer_of(self.found, subset)
            if layer == NONE or not goes_on(self.found, subset):
                continue
            vertex = least(set_at(self.found.pool, subset))
            if vertex < self.found.diagram.layers[layer].first_group:
                append(self.nodes, layer, subset, subset)
            else:
                append(self.groups, layer, subset, subset)
            pace(subset)
        self.number_by_layer(self.nodes, n_layers)
        self.number_by_layer(self.groups, n_layers)
        for subset in range(self.found.stand_in.size()):
            self.found.number[subset] = self.found.number[self.found.stand_in[subset]]
        self.group_of_head.assign(n_sets(self.found.pool), NONE)
        return self.found.entries.group(n_layers)

    cdef int number_by_layer(self, Lists sets, int32_t n_layers) except -1 nogil:
        cdef int64_t layer, i
        sets.group(n_layers)
        for layer in range(n_layers):
            for i in range(sets.start[layer], sets.start[layer + 1]):
                self.found.number[sets.items[i].key] = i - sets.start[layer]
        return 0

    cdef int build(self) except -1 nogil:
        cdef int64_t i
        cdef Pair leaf
        report("subsets, writing their transitions", self.found.states.size())
        self.builder.begin(self.found.states.size(), self.found.diagram.ranks)
        for i in range(self.found.states.size()):
            self.builder.diagram.final[i] = any_flagged(
                set_at(self.found.pool, self.found.states[i]), self.found.diagram.final.data()
            )
            pace(i)
        for i in range(self.found.leaves.size()):
            leaf = self.found.leaves[i]
            self.builder.add_leaf(leaf.key, self.found.number[leaf.value])
        for i in range(self.found.diagram.layers.size()):
            if self.found.diagram.layers[i].position == 0:
                self.add_first_layer(i)
            else:
                self.add_later_layer(i)
            self.builder.end_layer()
        self.builder.share_as_in(self.found.diagram)
        return self.builder.finish()

    cdef int add_first_layer(self, int32_t layer) except -1 nogil:
        """States with the same head form a group."""
        cdef Pair* entries = self.found.entries.items.at(self.found.entries.start[layer])
        cdef int64_t count = self.found.entries.start[layer + 1] - self.found.entries.start[layer]
        cdef int64_t i
        cdef int32_t head
        self.heads.clear()
        for i in range(count):
            head = self.found.number[entries[i].value]
            if self.group_of_head[head] == NONE:
                self.group_of_head[head] = self.heads.size()
                self.heads.push(head)
            pace(i)
        self.builder.begin_layer(
            self.found.diagram.layers[layer].symbol, 1, self.heads.size(), LISTED
        )
        for i in range(count):
            head = self.found.number[entries[i].value]
            self.builder.add_member(entries[i].key, self.group_of_head[head])
        for i in range(self.heads.size()):
            self.builder.add_edge(0, i, self.heads[i])
            self.group_of_head[self.heads[i]] = NONE
        return 0

    cdef int add_later_layer(self, int32_t layer) except -1 nogil:
        cdef int64_t i, nodes = self.nodes.start[layer + 1] - self.nodes.start[layer]
        cdef int64_t groups = self.groups.start[layer + 1] - self.groups.start[layer]
        cdef int64_t edges = self.found.n_edges[layer]
        cdef Storage storage = self.builder.smaller_storage(nodes * groups, edges)
        cdef Pair entry
        if is_dense(self.found.dense, layer):
            storage = UNFILLED_TABLE
        self.builder.begin_layer(self.found.diagram.layers[layer].symbol, nodes, groups, storage)
        for i in range(self.found.entries.start[layer], self.found.entries.start[layer + 1]):
            entry = self.found.entries.items[i]
            self.builder.add_member(entry.key, self.found.number[entry.value])
        for i in range(self.nodes.start[layer], self.nodes.start[layer + 1]):
            if self.builder.layer.table == NONE:
                self.write_edges(self.found.stepper, self.nodes.items[i].key, self.builder.layer)
            else:
                self.table_rows.push(pair(layer, self.nodes.items[i].key))
        return 0

    cdef int index_masks(self) except -1 nogil:
        cdef Vec[uint64_t] masks
        cdef int32_t subset
        for subset in range(n_sets(self.found.pool)):
            if layer_of(self.found, subset) == NONE:
                masks.push(set_at(self.found.pool, subset).chunks[0].bits)
                self.writer.states.push(self.found.number[subset])
            pace(subset)
        return self.writer.index(
            masks, self.found.diagram.n_states, self.builder.diagram.width,
            self.builder.diagram.cells.size(),
        )

    cdef int write_edges(self, Stepper stepper, int32_t nodes, const Layer* layer) except -1 nogil:
        cdef int32_t groups, head, node = self.found.number[nodes]
        cdef int64_t i
        stepper.find_partners(set_at(self.found.pool, nodes), self.found.combined)
        for i in range(stepper.partners.size()):
            groups = stepper.partners[i]
            spend(stepper.row.gather(set_at(self.found.pool, groups), stepper.result))
            head = self.found.number[self.found.pool.find(stepper.result)]
            if layer.table == NONE:
                self.builder.add_edge(node, self.found.number[groups], head)
            else:
                write_cell(
                    cell_at(self.builder.diagram, layer, node, self.found.number[groups]),
                    self.builder.diagram.width, head,
                )
        return 0

    def fill(self, int64_t part, int64_t n_parts):
        """Fill one share of the tables' rows. Threads may fill different shares at once."""
        cdef Stepper stepper = self.found.stepper if part == 0 else Stepper(self.found.steps)
        cdef Pair row
        cdef Layer* layer
        with nogil:
            while part < self.table_rows.size():
                row = self.table_rows[part]
                layer = self.builder.diagram.layers.at(row.key)
                if is_dense(self.found.dense, row.key):
                    (<Grid>self.found.dense.grids[row.key]).write_row(
                        row.value, self.writer,
                        cell_at(self.builder.diagram, layer, self.found.number[row.value], 0),
                    )
                else:
                    self.write_edges(stepper, row.value, layer)
                part += n_parts
