"""The images of many unrelated tuples of masks, under a symbol of any rank, by bit-slicing.

The masks are transposed, so that each state has a bit for each tuple. Then a group is the OR of its
members, and a head the OR of (node AND group) over its edges. So one pass over the symbol's layers
serves 512 tuples, and no table is built.
"""


def fill_images(Diagram diagram not None, Symbol symbol, Operands masks not None):
    cdef Imager imager = Imager(diagram)
    cdef int64_t position, size
    with nogil:
        imager.use(symbol)
        while size := masks.next_rows(SLICED_SETS):
            for position in range(diagram.ranks[symbol]):
                memcpy(argument_of(imager, position), masks.column(position), 8 * size)
            imager.apply()
            memcpy(masks.results(), imager.images, 8 * size)


cdef inline Slice both(Slice one, Slice other) noexcept nogil:
    cdef int limb
    for limb in range(SLICE_LIMBS):
        one.limbs[limb] &= other.limbs[limb]
    return one


cdef inline void pass_layers(Imager imager, const Layer* layers, int64_t rank) noexcept nogil:
    cdef Slice* vertices = imager.vertices.data()
    cdef Slice* targets = <Slice*>imager.images
    cdef const Slice* states
    cdef const Layer* layer
    cdef int64_t i, position, node, root = layers.first_node
    cdef Edges edges
    cdef Pair link
    memset(vertices, 0, imager.vertices.size() * sizeof(Slice))
    memset(vertices, 0xFF, sizeof(Slice))
    for position in range(rank):
        layer, states = layers + position, sliced(argument_of(imager, position))
        for i in range(layer.first_member, layer.end_member):
            link = imager.diagram.members[i]
            join(vertices + (link.value - root), states[link.key])
        for node in range(layer.first_node, layer.first_group):
            edges = edges_from(imager.diagram, node)
            for i in range(edges.count):
                link = edge_at(&edges, i)
                if link.value != NONE:
                    join(
                        targets + link.value if layer.is_last else vertices + (link.value - root),
                        both(vertices[node - root], vertices[link.key - root]),
                    )
    sliced(imager.images)


cdef int64_t find_images(void* argument) noexcept nogil:
    cdef Symbol symbol = (<Imager>argument).symbol
    cdef const Layer* layers = layer_for((<Imager>argument).diagram, symbol, 0)
    cdef Edges leaves = leaves_of((<Imager>argument).diagram, symbol)
    cdef uint64_t targets = 0
    cdef int64_t i
    for i in range(leaves.count):
        targets |= bit(leaves.listed[i].value)
    for i in range(SLICED_SETS):
        (<Imager>argument).images[i] = targets
    if layers != NULL:
        pass_layers(<Imager>argument, layers, (<Imager>argument).diagram.ranks[symbol])
    return 0


@cython.final
cdef class Imager:
    def __cinit__(self, Diagram diagram not None):
        if diagram.n_states > 64:
            raise ValueError("the states must fit a mask")
        self.diagram, self.level = diagram, simd_level()

    cdef int use(self, Symbol symbol) except -1 nogil:
        cdef const Layer* layers = layer_for(self.diagram, symbol, 0)
        cdef int64_t position, node, rank = self.diagram.ranks[symbol]
        self.symbol, self.work = symbol, STEP * SLICED_SETS * (1 + rank)
        self.arguments.assign(rank * SLICED_SETS, 0)
        if layers != NULL:
            self.vertices.resize(layers[rank - 1].end - layers.first_node)
            for position in range(rank):
                for node in range(layers[position].first_node, layers[position].first_group):
                    self.work += HOP * (1 + edges_from(self.diagram, node).count)
        return 0

    cdef int apply(self) except -1 nogil:
        """Fill `images`. That uses up `arguments`."""
        tuned(self.level, find_images, <void*>self)
        return spend(STREAM * self.work)
