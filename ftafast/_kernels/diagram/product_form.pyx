"""The product form in which every automaton is stored: a decision diagram for each symbol.

A symbol of rank k has k *layers*, one for each argument. In a layer, states that act alike form a
*group*, and a *node* stands for the arguments read so far; the first layer has one node, the root.
An *edge* leads from a node, by a group, to its *head*: a node of the next layer or, in the last
layer, a target state. A path from the root stands for every tuple of its groups' members.

States, nodes and groups are all *vertices*, numbered in one range, states first. A state is in at
most one group of a layer. Only in a last layer can a node have two edges by one group. A last
layer without such edges may be a table, in the narrowest cells that fit.

Symbols with the same transitions form a *class*, and share the layers of the first of them. So a
kernel that walks the layers does its work once for each class.

This is the product form of Gallagher, Ajspur and Kafle (arXiv:1511.03595), with tuples of groups
sharing their prefixes and suffixes.
"""

# A pickle is a copy of the arrays. Count this up when they, or those of a SetList, change.
cdef int LAYOUT = 1

ctypedef fused Item:
    uint8_t
    int32_t
    int64_t
    Pair
    Layer


cdef bytes dump(Item* items, int64_t count):
    return (<char*>items)[:count * sizeof(Item)] if count else b""


cdef int load(Vec[Item]& items, bytes data) except -1:
    items.extend(<Item*><char*>data, len(data) // sizeof(Item))
    return 0


@cython.final
cdef class Diagram:
    def is_final(self, int32_t state):
        if not 0 <= state < self.n_states:
            raise IndexError(state)
        return self.final[state] != 0

    def final_states(self):
        cdef Vec[int32_t] states
        cdef int32_t state
        for state in range(self.n_states):
            if self.final[state]:
                states.push(state)
        return as_array(states)

    @property
    def size(self):
        """Vertices, members, edges and cells: what a pass over the diagram costs."""
        return (
            self.n_vertices + self.leaves.size() + self.members.size() + self.edges.size()
            + self.cells.size() // self.width
        )

    @property
    def top_rank(self):
        """The highest rank of a symbol that has layers."""
        cdef int64_t i
        cdef int32_t rank = 0
        for i in range(self.layers.size()):
            rank = max(rank, self.layers[i].position + 1)
        return rank

    @property
    def n_symbols(self):
        return self.ranks.size()

    @property
    def n_layers(self):
        return self.layers.size()

    @property
    def table_bytes(self):
        return self.cells.size()

    def __reduce__(self):
        return Diagram, (), (
            self.n_states, self.is_deterministic, self.n_vertices, self.width,
            dump(self.final.data(), self.final.size()),
            dump(self.ranks.data(), self.ranks.size()),
            dump(self.leaves.data(), self.leaves.size()),
            dump(self.layers.data(), self.layers.size()),
            dump(self.first_layer.data(), self.first_layer.size()),
            dump(self.layer_of.data(), self.layer_of.size()),
            dump(self.members.data(), self.members.size()),
            dump(self.first_edge.data(), self.first_edge.size()),
            dump(self.edges.data(), self.edges.size()),
            dump(self.cells.data(), self.cells.size()),
            LAYOUT,
        )

    def __setstate__(self, state):
        if state[len(state) - 1] != LAYOUT:
            raise FTAError("another version of ftafast pickled this; write it to a file there")
        self.n_states, self.is_deterministic, self.n_vertices, self.width = state[:4]
        load[uint8_t](self.final, state[4])
        load[int32_t](self.ranks, state[5])
        load[Pair](self.leaves, state[6])
        load[Layer](self.layers, state[7])
        load[int32_t](self.first_layer, state[8])
        load[int32_t](self.layer_of, state[9])
        load[Pair](self.members, state[10])
        load[int64_t](self.first_edge, state[11])
        load[Pair](self.edges, state[12])
        load[uint8_t](self.cells, state[13])
