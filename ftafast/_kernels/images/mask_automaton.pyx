"""An automaton of up to 64 states and ranks up to 2, with each set of states in one mask."""


@cython.final
cdef class MaskAutomaton:
    """An automaton as matrices of masks, without the symbols above `top_rank`, which is 1 or 2."""

    def __init__(self, Diagram diagram not None, int top_rank=2):
        if diagram.n_states > 64 or top_rank > 2:
            raise ValueError("the automaton does not fit masks")
        with nogil:
            self.load(diagram, top_rank)

    @property
    def has_pairs(self):
        return self.sides.size() > 0

    cdef int begin(self, int n, Vec[int32_t]& ranks) except -1 nogil:
        self.n = n
        self.final = 0
        self.ranks.clear()
        self.ranks.extend(ranks.data(), ranks.size())
        self.place.assign(ranks.size(), NONE)
        self.firsts.clear()
        self.leaves.clear()
        self.unary.clear()
        self.sides.clear()
        self.masks.clear()
        return 0

    cdef int add(self, int32_t symbol, const int32_t* states) except -1 nogil:
        """Add a transition from its children and target."""
        if self.place[symbol] == NONE:
            self.add_symbol(symbol)
        cdef int64_t left = self.place[symbol]
        if self.ranks[symbol] == 0:
            masks_of(self, symbol)[0] |= bit(states[0])
        elif self.ranks[symbol] == 1:
            masks_of(self, symbol)[states[0]] |= bit(states[1])
        else:
            row_of(self, left, states[0])[states[1]] |= bit(states[2])
            row_of(self, left + 1, states[1])[states[0]] |= bit(states[2])
            self.sides[left].used |= bit(states[0])
            self.sides[left + 1].used |= bit(states[1])
        return 0

    cdef int add_symbol(self, int32_t symbol) except -1 nogil:
        cdef int64_t first = self.masks.size(), matrix = self.n * row_stride(self.n)
        if self.ranks[symbol] == 0:
            self.place[symbol] = first
            self.leaves.push(symbol)
            self.masks.push(0)
        elif self.ranks[symbol] == 1:
            self.place[symbol] = first
            self.unary.push(symbol)
            self.masks.pad(first + row_stride(self.n), 0)
        else:
            self.place[symbol] = self.sides.size()
            self.sides.push(Side(symbol, first, 0))
            self.sides.push(Side(symbol, first + matrix, 0))
            self.masks.pad(first + 2 * matrix, 0)
        return 0

    cdef int load(self, Diagram diagram, int top_rank) except -1 nogil:
        cdef int64_t i
        cdef int32_t[3] states
        self.begin(diagram.n_states, diagram.ranks)
        for i in range(diagram.n_states):
            self.final |= bit(i) if diagram.final[i] else 0
        for i in range(diagram.ranks.size()):
            self.firsts.push(first_in_class(diagram, i))
        for i in range(diagram.leaves.size()):
            self.add(diagram.leaves[i].key, &diagram.leaves[i].value)
        for i in range(diagram.layers.size()):
            if diagram.layers[i].position == 0 and self.ranks[diagram.layers[i].symbol] <= top_rank:
                add_paths(self, diagram, diagram.layers.at(i), diagram.layers[i].first_node, states)
        return 0


cdef class FoundSubsets:
    """What the subset constructions on masks give: non-empty subsets, each once."""

    @property
    def n_states(self):
        return self.found.size()

    cdef object table_bytes(self, Vec[uint64_t]& states):
        """The size of the tables on these subsets: a row or a column for each projection."""
        cdef Keys projections = Keys()
        cdef int64_t side, i
        cdef uint64_t used
        counts = []
        for side in range(self.automaton.sides.size()):
            used = self.automaton.sides[side].used
            if used == low_bits(self.automaton.n):
                counts.append(states.size())
                continue
            with nogil:
                projections.clear()
                projections.intern(0)
                for i in range(states.size()):
                    projections.intern(states[i] & used)
                    pace(i)
            counts.append(projections.keys.size() - 1)
        cells = sum([rows * columns for rows, columns in zip(counts[::2], counts[1::2])])
        return cells * cell_width(states.size())


cdef int add_paths(
    MaskAutomaton automaton, Diagram diagram, const Layer* layer, int32_t node, int32_t* states
) except -1 nogil:
    """Add the transitions through `node`, after the children in `states`. At most two deep."""
    cdef int64_t i, j
    cdef Pair member
    cdef Edges edges
    for i in range(layer.first_member, layer.end_member):
        member = diagram.members[i]
        states[layer.position] = member.key
        edges = edges_between(diagram, node, member.value)
        for j in range(edges.count):
            states[layer.position + 1] = edge_at(&edges, j).value
            if not layer.is_last:
                add_paths(automaton, diagram, layer + 1, states[1], states)
            elif states[layer.position + 1] != NONE:
                automaton.add(layer.symbol, states)
    return spend(LOOKUP * (layer.end_member - layer.first_member))
