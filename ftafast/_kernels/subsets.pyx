"""The subset construction for any size and rank, layer by layer.

A set of states enters each layer as a set of groups, and each pair of a set of nodes and a set of
groups that an edge joins gives a set of heads. These sets are the vertices of the deterministic
Diagram, so tuples of subsets are never formed. The cost is one `Row.gather` for each edge of the
result. Finding the sets stores no edges; a second pass writes them, when their number is known.

Given context sets, only the first subset of each signature goes on, and the result is minimal.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from .budget cimport import_budget, pace, report, report_states, spend, work_done
from .builder cimport LISTED, Builder, Storage
from .common cimport NONE, Pair, Vec, pair
from .diagram cimport Diagram, Layer, cell_at, write_cell
from .holders cimport Holders
from .lists cimport Lists, append
from .relation cimport values_of
from .sets cimport SetList, SetPool, add_set, any_flagged, least, n_sets, set_at
from .steps cimport Stepper, Steps

import_budget()


@cython.final
cdef class Subsets:
    cdef Diagram diagram
    cdef Steps steps
    cdef Stepper stepper
    cdef SetPool pool, signatures
    cdef Holders combined, contexts
    cdef Vec[int32_t] states  # the set of each state of the result
    cdef Vec[int32_t] number  # by set: its number as a state, or within its layer
    cdef Vec[int64_t] n_edges  # by layer
    cdef Vec[Pair] leaves  # (symbol, set)
    cdef Lists entries  # by layer: (state of the result, the set that it enters as)
    cdef int32_t n_sorted, n_combined
    cdef bint keeps_entries

    def __cinit__(self, Steps steps not None, Holders contexts, bint keeps_entries):
        cdef int32_t symbol
        self.diagram = steps.diagram
        self.steps = steps
        self.stepper = Stepper(steps)
        self.pool = SetPool()
        self.signatures = SetPool()
        self.combined = Holders(self.diagram.n_vertices)
        self.contexts = contexts
        self.entries = Lists()
        self.keeps_entries = keeps_entries
        self.n_edges.assign(self.diagram.layers.size(), 0)
        for symbol in range(self.diagram.ranks.size()):
            self.stepper.gather_leaves(symbol)
            if self.stepper.result.count:
                self.leaves.push(pair(symbol, self.pool.intern(self.stepper.result)))

    @property
    def n_states(self):
        return self.states.size()

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t start = work_done()
        with nogil:
            while self.n_combined < n_sets(self.pool) and work_done() - start < work:
                # States go first, so that max_states is noticed at once.
                if self.n_sorted < n_sets(self.pool):
                    self.sort_out(self.n_sorted)
                    self.n_sorted += 1
                else:
                    self.combine(self.n_combined)
                    self.n_combined += 1
        return self.n_combined == n_sets(self.pool)

    cdef inline bint holds_states(self, int32_t subset) noexcept nogil:
        return least(set_at(self.pool, subset)) < self.diagram.n_states

    cdef int sort_out(self, int32_t subset) except -1 nogil:
        """Number a set of states, and let it enter the layers unless an equivalent one has."""
        cdef int32_t state = self.states.size()
        if not self.holds_states(subset):
            state = NONE
        elif self.contexts is not None:
            self.contexts.gather(set_at(self.pool, subset), self.stepper.scratch)
            state = self.signatures.intern(self.stepper.scratch)
        self.number.push(state)
        if state == self.states.size():
            self.states.push(subset)
            report_states("subsets", self.states.size())
            self.enter(state)
        return 0

    cdef int enter(self, int32_t state) except -1 nogil:
        cdef int64_t i
        cdef int32_t layer, entered
        self.stepper.entered.load(set_at(self.pool, self.states[state]))
        for i in range(self.stepper.entered.keys.size()):
            layer = self.stepper.entered.keys[i]
            add_set(self.stepper.result, values_of(self.stepper.entered, layer))
            entered = self.pool.intern(self.stepper.result)
            if self.keeps_entries:
                append(self.entries, layer, state, entered)
        return spend(48 * self.stepper.entered.keys.size())

    cdef int combine(self, int32_t fixed) except -1 nogil:
        """Join a set of nodes with the sets of groups before it, or the other way round."""
        cdef int64_t i
        if self.holds_states(fixed):
            return 0
        self.stepper.find_partners(set_at(self.pool, fixed), self.combined)
        for i in range(self.stepper.partners.size()):
            spend(
                self.stepper.row.gather(
                    set_at(self.pool, self.stepper.partners[i]), self.stepper.result
                )
            )
            self.pool.intern(self.stepper.result)
        self.n_edges[self.layer_of(fixed)] += self.stepper.partners.size()
        return self.combined.add(set_at(self.pool, fixed), fixed)

    cdef inline int32_t layer_of(self, int32_t subset) noexcept nogil:
        return self.diagram.layer_of[least(set_at(self.pool, subset))]

    def subsets(self):
        """The set behind each state of the result."""
        cdef SetList sets = SetList()
        cdef int64_t state
        with nogil:
            for state in range(self.states.size()):
                sets.add(set_at(self.pool, self.states[state]))
        return sets


@cython.final
cdef class Layout:
    """Writes the Diagram of finished Subsets: all but its tables at once, those by `fill`."""

    cdef Subsets found
    cdef Builder builder
    cdef Lists nodes, groups  # by layer of the source: (set, set)
    cdef Vec[Pair] table_rows  # (layer of the result, set of nodes)
    cdef Vec[int32_t] group_of_head, heads

    def __cinit__(self, Subsets found not None):
        self.found = found
        self.builder = Builder()
        self.nodes = Lists()
        self.groups = Lists()
        with nogil:
            self.number_sets()
            self.build()

    @property
    def diagram(self):
        return self.builder.diagram

    @property
    def work(self):
        return 64 * self.builder.diagram.cells.size() // self.builder.diagram.width

    cdef int number_sets(self) except -1 nogil:
        cdef int32_t subset, vertex, layer, n_layers = self.found.diagram.layers.size()
        for subset in range(n_sets(self.found.pool)):
            layer = self.found.layer_of(subset)
            if layer == NONE:
                continue
            vertex = least(set_at(self.found.pool, subset))
            if vertex < self.found.diagram.layers[layer].first_group:
                append(self.nodes, layer, subset, subset)
            else:
                append(self.groups, layer, subset, subset)
            pace(subset)
        self.number_by_layer(self.nodes, n_layers)
        self.number_by_layer(self.groups, n_layers)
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
        with nogil:
            while part < self.table_rows.size():
                row = self.table_rows[part]
                self.write_edges(stepper, row.value, self.builder.diagram.layers.at(row.key))
                part += n_parts
