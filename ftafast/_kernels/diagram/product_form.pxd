cdef struct Layer:
    Symbol symbol  # whose argument this layer reads: the first of its class
    int32_t position  # which argument, from 0
    Node first_node  # the layer's vertices: nodes, then groups, then the next layer's at `end`
    Group first_group  # the first vertex that is a group
    int32_t end  # the first vertex of the next layer
    bint is_last  # whether its heads are states
    int64_t first_member  # where its part of `members` starts
    int64_t end_member  # and ends
    int64_t table  # the index of its first cell, or NONE if its edges are listed

# The edges of one node or one group, listed or in a table. Read them with `edge_at`.
cdef struct Edges:
    int64_t count  # of edges or, in a table, of cells, the empty ones included
    const Pair* listed  # (partner, head), if `width` is 0
    const uint8_t* cells  # or else the first cell
    int64_t stride  # bytes from a cell to the next
    Vertex first_partner  # the vertex of the first cell; the others count on
    int32_t width  # bytes in a cell, or 0 for a list


@cython.final
cdef class Diagram:
    cdef readonly int32_t n_states  # the vertices below this are the states
    cdef readonly bint is_deterministic  # no two transitions share symbol and children
    cdef int32_t n_vertices  # states, nodes and groups
    cdef int32_t width  # bytes in a cell
    cdef Vec[uint8_t] final  # by state: 1 or 0
    cdef Vec[int32_t] ranks  # by symbol
    cdef Vec[Pair] leaves  # (symbol, target), sorted
    cdef Vec[Layer] layers  # by symbol and position
    cdef Vec[int32_t] first_layer  # by symbol, and shared in a class; NONE if it has no layers
    cdef Vec[int32_t] layer_of  # by vertex; NONE for states
    cdef Vec[Pair] members  # (state, group), sorted within each layer
    cdef Vec[int64_t] first_edge  # by vertex, then the end; only nodes with listed edges have any
    cdef Vec[Pair] edges  # (group, head), sorted within each node
    cdef Vec[uint8_t] cells  # target + 1, or 0


ctypedef fused Cell:
    uint8_t
    uint16_t
    uint32_t


cdef inline int32_t cell_width(int64_t n_states) noexcept nogil:
    """The bytes in a cell of a table."""
    return 1 if n_states <= 0xFF else 2 if n_states <= 0xFFFF else 4


cdef inline State read_cell(const uint8_t* cell, int32_t width) noexcept nogil:
    if width == 1:
        return cell[0] - 1
    if width == 2:
        return (<const uint16_t*>cell)[0] - 1
    return <int32_t>(<const uint32_t*>cell)[0] - 1


cdef inline void write_cell(uint8_t* cell, int32_t width, State target) noexcept nogil:
    if width == 1:
        cell[0] = target + 1
    elif width == 2:
        (<uint16_t*>cell)[0] = target + 1
    else:
        (<uint32_t*>cell)[0] = target + 1


cdef inline int32_t n_nodes(const Layer* layer) noexcept nogil:
    return layer.first_group - layer.first_node


cdef inline int32_t n_groups(const Layer* layer) noexcept nogil:
    return layer.end - layer.first_group


cdef inline Layer* layer_at(Diagram diagram, Vertex vertex) noexcept nogil:
    return diagram.layers.at(diagram.layer_of[vertex])


cdef inline Layer* layer_for(Diagram diagram, Symbol symbol, int32_t position) noexcept nogil:
    """The layer of a symbol's argument; NULL if `symbol` is NONE or has no layers."""
    if symbol == NONE or diagram.first_layer[symbol] == NONE:
        return NULL
    return diagram.layers.at(diagram.first_layer[symbol] + position)


cdef inline Symbol first_in_class(Diagram diagram, Symbol symbol) noexcept nogil:
    """The symbol whose layers this one shares, or else itself."""
    cdef int32_t layer = diagram.first_layer[symbol]
    return symbol if layer == NONE else diagram.layers[layer].symbol


cdef inline Class class_of(Diagram diagram, Symbol symbol) noexcept nogil:
    """A number that only its class has; 0 if `symbol` is NONE or has no layers."""
    return 0 if symbol == NONE else diagram.first_layer[symbol] + 1


cdef inline uint8_t* cell_at(
    Diagram diagram, const Layer* layer, int64_t row, int64_t column
) noexcept nogil:
    return diagram.cells.at((layer.table + row * n_groups(layer) + column) * diagram.width)


cdef inline Edges listed_edges(const Pair* pairs, int64_t count) noexcept nogil:
    return Edges(count, pairs, NULL, 0, 0, 0)


cdef inline Edges edges_from(Diagram diagram, Node node) noexcept nogil:
    """(group, head) for each edge that leaves `node`."""
    cdef Layer* layer = layer_at(diagram, node)
    cdef int64_t first = diagram.first_edge[node]
    if layer.table == NONE:
        return listed_edges(diagram.edges.at(first), diagram.first_edge[node + 1] - first)
    cdef const uint8_t* row = cell_at(diagram, layer, node - layer.first_node, 0)
    return Edges(n_groups(layer), NULL, row, diagram.width, layer.first_group, diagram.width)


cdef inline Edges edges_between(Diagram diagram, Node node, Group group) noexcept nogil:
    """The edges that leave `node` by `group`."""
    cdef Edges edges = edges_from(diagram, node)
    cdef int64_t first, last
    if edges.width:
        edges.cells += (group - edges.first_partner) * edges.stride
        edges.first_partner = group
        edges.count = 1
        return edges
    # Where each group has one edge, as at a deterministic root, its place is known.
    first = group - layer_at(diagram, node).first_group
    if not (diagram.is_deterministic and first < edges.count and edges.listed[first].key == group):
        first = first_with_key(edges.listed, edges.count, group)
    last = first
    while last < edges.count and edges.listed[last].key == group:
        last += 1
    return listed_edges(edges.listed + first, last - first)


cdef inline Pair edge_at(const Edges* edges, int64_t i) noexcept nogil:
    """(partner, head). The head of an empty cell is NONE."""
    if edges.width == 0:
        return edges.listed[i]
    return pair(edges.first_partner + i, read_cell(edges.cells + i * edges.stride, edges.width))


cdef inline Group group_of(Diagram diagram, const Layer* layer, State state) noexcept nogil:
    cdef const Pair* members = diagram.members.at(layer.first_member)
    cdef int64_t count = layer.end_member - layer.first_member
    if state < count and members[state].key == state:  # as where all states are members
        return members[state].value
    cdef int64_t i = first_with_key(members, count, state)
    return members[i].value if i < count and members[i].key == state else NONE


cdef inline Vertex head_between(Diagram deterministic, Node node, Group group) noexcept nogil:
    """Where a node leads by a group. NONE, if either is NONE or there is no edge."""
    if node == NONE or group == NONE:
        return NONE
    cdef Edges edges = edges_between(deterministic, node, group)
    return edge_at(&edges, 0).value if edges.count else NONE


cdef inline Vertex head_after(
    Diagram deterministic, const Layer* layer, Node node, State state
) noexcept nogil:
    """The same by a state."""
    if node == NONE or state == NONE:
        return NONE
    return head_between(deterministic, node, group_of(deterministic, layer, state))


cdef inline Edges leaves_of(Diagram diagram, Symbol symbol) noexcept nogil:
    """(symbol, target) for each transition of a leaf symbol."""
    cdef int64_t first = first_with_key(diagram.leaves.data(), diagram.leaves.size(), symbol)
    cdef int64_t last = first_with_key(diagram.leaves.data(), diagram.leaves.size(), symbol + 1)
    return listed_edges(diagram.leaves.at(first), last - first)


cdef inline Vertex start_of(Diagram deterministic, Symbol symbol) noexcept nogil:
    """A leaf symbol's target, or another symbol's root; or NONE."""
    cdef Layer* layer = layer_for(deterministic, symbol, 0)
    if layer != NULL:
        return layer.first_node
    cdef Edges leaves = leaves_of(deterministic, symbol)
    return leaves.listed[0].value if leaves.count else NONE
