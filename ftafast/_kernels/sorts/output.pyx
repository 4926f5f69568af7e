"""Writes the Diagram of finished SortedSubsets: all but its tables at once, those by `fill`.

A layer's nodes are the sets of the left with different rows in any of its patches, and its groups
those of the right. So a layer's table repeats the far smaller tables of its patches, and is filled
from those, a look-up for each cell.
"""

# The nodes or the groups that come from one sort.
cdef struct Stretch:
    int32_t first, end


@cython.final
cdef class Axis:
    """The nodes of one layer of the result, or its groups."""

    cdef int32_t count
    cdef Vec[Pair] members  # (state, node or group); for a sort of nodes, (class, node)
    cdef Vec[Stretch] stretch  # by patch of the layer
    cdef Vec[int64_t] first_row  # by patch: where its part of `rows` starts
    cdef Vec[int32_t] rows  # for each of its stretch: its row in that patch, plus 1; or 0

    cdef int build(self, Patches patches, int64_t layer, int is_right, Keys keys) except -1 nogil:
        cdef void** sides = patches.sides.at(patches.first_side[layer]) + is_right
        cdef int64_t i, first = 0
        cdef int64_t n_patches = (patches.first_side[layer + 1] - patches.first_side[layer]) // 2
        cdef Vec[Pair] by_sort
        for i in range(n_patches):
            by_sort.push(Pair((<Side>sides[2 * i]).sort.number, i))
        sort_unique(by_sort.data(), n_patches)
        self.stretch.resize(n_patches)
        self.first_row.resize(n_patches)
        for i in range(1, n_patches + 1):
            if i == n_patches or by_sort[i].key != by_sort[first].key:
                self.add_sort(
                    <Sort>patches.sorts[by_sort[first].key], sides, by_sort.at(first), i - first,
                    keys,
                )
                first = i
        return 0

    cdef int add_sort(
        self, Sort sort, void** sides, const Pair* own, int64_t n_own, Keys keys
    ) except -1 nogil:
        """Split the sort's sets by their rows in each patch in turn. Kind 0 has no rows at all."""
        cdef Vec[int32_t] kind, examples
        cdef int64_t i, patch, count = sort.onward_states.size()
        cdef int32_t first = self.count
        kind.assign(count, 0)
        for patch in range(n_own):
            keys.clear()
            keys.intern(0)
            for i in range(count):
                kind[i] = keys.intern(packed(kind[i], row_at(<Side>sides[2 * own[patch].value], i)))
            spend(LOOKUP * count)
        for i in range(count):
            if kind[i] > examples.size():
                examples.push(i)
            if kind[i]:
                self.members.push(Pair(sort.onward_states[i], first + kind[i] - 1))
        self.count += examples.size()
        for patch in range(n_own):
            self.stretch[own[patch].value] = Stretch(first, self.count)
            self.first_row[own[patch].value] = self.rows.size()
            for i in range(examples.size()):
                self.rows.push(row_at(<Side>sides[2 * own[patch].value], examples[i]))
        return 0


cdef inline int32_t row_at(Side side, int64_t place) noexcept nogil:
    """The row of a set that goes on, plus 1; or 0 if it has no vertex of this side."""
    cdef uint64_t[MOST_LIMBS] cut
    cdef int limb, n_limbs = side.sort.n_limbs
    for limb in range(n_limbs):
        cut[limb] = side.sort.onward[place * n_limbs + limb] & side.used[limb]
    if not meet(cut, cut, n_limbs):
        return 0
    return side.row_of[find_limbs(side.view.projections, cut)] + 1


@cython.final
cdef class SortedOutput:
    cdef SortedSubsets found
    cdef Patches patches
    cdef Diagram source
    cdef Builder builder
    cdef list owned
    cdef Vec[void*] axes  # the nodes and the groups of each layer
    cdef Vec[int32_t] node_of  # by class of the nodes that the layer at hand leads to

    def __cinit__(self, SortedSubsets found not None):
        cdef Keys keys = Keys()
        cdef int64_t i
        self.found, self.patches = found, found.patches
        self.source = found.patches.partition.diagram
        self.builder = Builder()
        self.owned = [Axis() for _ in range(2 * self.source.layers.size())]
        for axis in self.owned:
            self.axes.push(<void*>axis)
        with nogil:
            report("subsets, writing their transitions", found.states.size())
            for i in range(self.axes.size()):
                (<Axis>self.axes[i]).build(self.patches, i // 2, i % 2, keys)
            self.builder.begin(found.states.size(), self.source.ranks)

    @property
    def table_bytes(self):
        """What `build` will take for edges and cells."""
        cdef int64_t layer
        cdef double total = 0
        for layer in range(self.source.layers.size()):
            if self.is_a_table(layer):
                total += self.n_cells(layer) * self.builder.diagram.width
            else:
                total += self.n_edges(layer) * sizeof(Pair)
        return int(total)

    @property
    def diagram(self):
        return self.builder.diagram

    @property
    def work(self):
        return self.builder.diagram.cells.size() // self.builder.diagram.width

    def subsets(self):
        return self.found.subsets()

    cdef double n_cells(self, int64_t layer) noexcept nogil:
        return <double>(<Axis>self.axes[2 * layer]).count * (<Axis>self.axes[2 * layer + 1]).count

    cdef double n_edges(self, int64_t layer) noexcept nogil:
        """About so many, if each patch's rows stand for equally many nodes and groups."""
        cdef int64_t at, patch = 0
        cdef double total = 0
        cdef Stretch nodes, groups
        for at in range(self.patches.first_side[layer], self.patches.first_side[layer + 1], 2):
            nodes = (<Axis>self.axes[2 * layer]).stretch[patch]
            groups = (<Axis>self.axes[2 * layer + 1]).stretch[patch]
            total += (
                <double>(nodes.end - nodes.first) * (groups.end - groups.first)
                * share_with_images(<Side>self.patches.sides[at], <Side>self.patches.sides[at + 1])
            )
            patch += 1
        return total

    cdef bint is_a_table(self, int64_t layer) noexcept nogil:
        cdef double n_bytes = self.n_cells(layer) * self.builder.diagram.width
        return self.source.layers[layer].is_last and (
            0 < n_bytes <= self.n_edges(layer) * sizeof(Pair)
        )

    def build(self):
        cdef Sorts partition = self.patches.partition
        cdef uint64_t[MOST_LIMBS] final
        cdef int64_t i, number, state
        cdef Sort sort
        for number in range(partition.n_state_sorts):
            sort = <Sort>self.patches.sorts[number]
            for i in range(MOST_LIMBS):
                final[i] = 0
            for i in range(sort.size):
                state = partition.vertices.items[partition.vertices.start[number] + i].key
                if self.source.final[state]:
                    final[i >> 6] |= bit(i)
            for i in range(sort.onward_states.size()):
                self.builder.diagram.final[sort.onward_states[i]] = meet(
                    sort.onward.at(i * sort.n_limbs), final, sort.n_limbs
                )
        with nogil:
            for i in range(self.found.leaves.size()):
                self.builder.add_leaf(self.found.leaves[i].key, self.found.leaves[i].value)
            for i in range(self.source.layers.size()):
                if self.source.layers[i].position or self.source.layers[i].is_last:
                    self.add_layer(i, <Axis>self.axes[2 * i], <Axis>self.axes[2 * i + 1])
                else:
                    self.add_first_layer(i, <Axis>self.axes[2 * i + 2])
            self.builder.share_as_in(self.source)
            self.builder.finish()

    cdef int add_first_layer(self, int64_t layer, Axis heads) except -1 nogil:
        cdef int64_t i
        self.builder.begin_layer(self.source.layers[layer].symbol, 1, heads.count, LISTED)
        for i in range(heads.count):
            self.builder.add_edge(0, i, i)
        return self.end_with_members(heads)

    cdef int end_with_members(self, Axis groups) except -1 nogil:
        cdef int64_t i
        for i in range(groups.members.size()):
            self.builder.add_member(groups.members[i].key, groups.members[i].value)
        return self.builder.end_layer()

    cdef int add_layer(self, int64_t layer, Axis nodes, Axis groups) except -1 nogil:
        cdef bint is_a_table = self.is_a_table(layer)
        cdef int64_t i
        cdef Pair member
        cdef int64_t n_nodes = nodes.count if self.source.layers[layer].position else 1
        self.builder.begin_layer(
            self.source.layers[layer].symbol, n_nodes, groups.count,
            UNFILLED_TABLE if is_a_table else LISTED,
        )
        self.node_of.clear()
        if not self.source.layers[layer].is_last:
            for i in range((<Axis>self.axes[2 * layer + 2]).members.size()):
                member = (<Axis>self.axes[2 * layer + 2]).members[i]
                self.node_of.pad(member.key + 1, NONE)
                self.node_of[member.key] = member.value
        if not is_a_table:
            self.write_layer(self.found.rows, layer, nodes, groups, 0, 1)
        return self.end_with_members(groups)

    def fill(self, int64_t part, int64_t n_parts):
        """Fill one share of each table. Threads may fill different shares at once."""
        cdef Rows rows = Rows(self.patches)
        cdef int64_t i
        with nogil:
            for i in range(self.source.layers.size()):
                if self.builder.diagram.layers[i].table != NONE:
                    self.write_layer(
                        rows, i, <Axis>self.axes[2 * i], <Axis>self.axes[2 * i + 1], part, n_parts
                    )

    cdef int write_layer(
        self, Rows rows, int64_t layer, Axis nodes, Axis groups, int64_t part, int64_t n_parts
    ) except -1 nogil:
        cdef Layer* written = self.builder.diagram.layers.at(layer)
        cdef int64_t low = nodes.count * part // n_parts, high = nodes.count * (part + 1) // n_parts
        cdef int64_t patch, node, i, at, width = self.builder.diagram.width
        cdef Vec[Pair] by_row
        cdef Vec[uint32_t] heads
        cdef Stretch own
        for node in range(low, high if written.table != NONE else 0):
            memset(cell_at(self.builder.diagram, written, node, 0), 0, groups.count * width)
            spend(STREAM * groups.count // 4)
        for patch in range(nodes.stretch.size()):
            own, at = nodes.stretch[patch], self.patches.first_side[layer] + 2 * patch
            by_row.clear()
            for node in range(max(low, <int64_t>own.first), min(high, <int64_t>own.end)):
                if nodes.rows[nodes.first_row[patch] + node - own.first]:
                    by_row.push(Pair(nodes.rows[nodes.first_row[patch] + node - own.first], node))
            sort_unique(by_row.data(), by_row.size())
            for i in range(by_row.size()):
                if i == 0 or by_row[i].key != by_row[i - 1].key:
                    self.list_heads(rows, <Side>self.patches.sides[at], by_row[i].key - 1, heads)
                self.write_row(written, by_row[i].value, groups, patch, heads.data())
        return 0

    cdef int list_heads(
        self, Rows rows, Side left, int64_t row, Vec[uint32_t]& heads
    ) except -1 nogil:
        """By row of the right, as an Axis counts them: the head plus 1, or 0."""
        cdef int64_t i, count = (<Side>left.opposite).n_rows, n_limbs = left.target.n_limbs
        cdef const uint64_t* image
        cdef int32_t head
        rows.load(left, left.sets.at(row * left.sort.n_limbs))
        rows.find_support(left)
        rows.apply(left, 0, count)
        heads.assign(count + 1, 0)
        for i in range(count):
            image = rows.results.at(i * n_limbs)
            if meet(image, image, n_limbs):
                head = left.target.class_of[find_limbs(left.target.found, image)]
                if not left.target.is_of_states:
                    head = self.node_of[head] if head < self.node_of.size() else NONE
                heads[i + 1] = head + 1
        return spend(HOP * count)

    cdef int write_row(
        self, Layer* layer, int64_t node, Axis groups, int64_t patch, const uint32_t* heads
    ) except -1 nogil:
        cdef Stretch own = groups.stretch[patch]
        cdef const int32_t* rows = groups.rows.at(groups.first_row[patch])
        cdef int64_t i, count = own.end - own.first, width = self.builder.diagram.width
        if layer.table == NONE:
            for i in range(count):
                if heads[rows[i]]:
                    self.builder.add_edge(node, own.first + i, heads[rows[i]] - 1)
            return spend(STREAM * count)
        cdef uint8_t* cells = cell_at(self.builder.diagram, layer, node, own.first)
        if width == 1:
            look_up_cells(cells, rows, count, heads)
        elif width == 2:
            look_up_cells(<uint16_t*>cells, rows, count, heads)
        else:
            look_up_cells(<uint32_t*>cells, rows, count, heads)
        return spend(HOP + STREAM * count)


cdef inline void look_up_cells(
    Cell* cells, const int32_t* rows, int64_t count, const uint32_t* heads
) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        cells[i] = heads[rows[i]]
