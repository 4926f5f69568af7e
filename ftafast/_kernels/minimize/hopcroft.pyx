"""Minimization by partition refinement, O(m log n).

Hopcroft's algorithm on a partial automaton (Valmari and Lehtinen, 2008): every initial block is a
splitter, and of each split block the smaller half becomes one. States, nodes and groups are refined
together, as the states of one string automaton: a state steps to its group in each layer, and an
edge is a step of its node by its group, and of its group by its node.
"""

cdef int64_t EDGES_FOR_ROUNDS = follow("EDGES_FOR_ROUNDS", &EDGES_FOR_ROUNDS)
cdef int64_t ROUNDS_WORK_PER_EDGE = follow("ROUNDS_WORK_PER_EDGE", &ROUNDS_WORK_PER_EDGE)

cdef struct Block:
    int32_t first  # its vertices are order[first:end], the marked ones before `unmarked`
    int32_t unmarked  # equals `first` between splitters
    int32_t end  # after its last vertex


def quotient(Diagram diagram not None):
    """The minimal automaton of a trim deterministic one, as a new diagram; the method, and why."""
    cdef Moore rounds = Moore(diagram)
    cdef Hopcroft refiner = Hopcroft(diagram)
    cdef Vec[int32_t] stand_in
    cdef int64_t n_edges = diagram.edges.size() + diagram.cells.size() // diagram.width
    cdef bint is_wide = n_edges >= EDGES_FOR_ROUNDS * <int64_t>diagram.n_vertices, has_ended
    with nogil:
        has_ended = is_wide and rounds.refine(ROUNDS_WORK_PER_EDGE * n_edges)
        if has_ended:
            stand_in.swap(rounds.first)
        else:
            refiner.refine(rounds.first)
            refiner.choose_stand_ins(stand_in)
    rounds = refiner = None
    if has_ended:
        return project(diagram, stand_in), "Moore's rounds", "many edges for each vertex"
    reason = "after many of Moore's rounds" if is_wide else "few edges for each vertex"
    return project(diagram, stand_in), "Hopcroft", reason


@cython.final
cdef class Hopcroft:
    cdef Diagram diagram  # trim and deterministic
    cdef Lists arrivals  # by head: (letter, source)
    cdef Vec[Block] blocks  # the partition; it only gets finer
    cdef Vec[int32_t] order  # the vertices, block by block
    cdef Vec[int32_t] place  # by vertex: its index in `order`
    cdef Vec[int32_t] block_of  # by vertex
    cdef Vec[int32_t] waiting  # the blocks that have yet to be splitters
    cdef Vec[int32_t] touched  # the blocks with a marked vertex
    cdef Vec[int32_t] letters  # those that lead into the splitter
    cdef Vec[int32_t] sources  # of the steps into the splitter, letter by letter
    cdef Vec[int64_t] letter_end  # by letter: the end of its sources; 0 between splitters

    def __cinit__(self, Diagram diagram):
        self.diagram = diagram
        self.arrivals = Lists()

    cdef int refine(self, Vec[int32_t]& known) except -1 nogil:
        """`known` is empty, or has the same number for any two equivalent states."""
        self.list_steps()
        self.place.resize(self.diagram.n_vertices)
        self.block_of.resize(self.diagram.n_vertices)
        self.letter_end.assign(self.diagram.n_vertices, 0)
        self.add_first_blocks(known)
        # Last in, first out: small new blocks do most of the splitting, and shrink the old ones.
        while self.waiting.size() and self.blocks.size() < self.order.size():
            self.split_by(self.waiting.pop())
            report("blocks of equivalent states", self.blocks.size())
        return 0

    cdef int list_steps(self) except -1 nogil:
        cdef int64_t index, i
        cdef int32_t node
        cdef Layer* layer
        cdef Pair item
        cdef Edges edges
        for index in range(self.diagram.layers.size()):
            layer = self.diagram.layers.at(index)
            for i in range(layer.first_member, layer.end_member):
                item = self.diagram.members[i]
                if layer.position == 0:  # one node, so a state can step straight to the head
                    item.value = head_between(self.diagram, layer.first_node, item.value)
                if item.value != NONE:
                    append(self.arrivals, item.value, layer.first_node, item.key)
                pace(i)
            if layer.position == 0:
                continue
            for node in range(layer.first_node, layer.first_group):
                edges = edges_from(self.diagram, node)
                for i in range(edges.count):
                    item = edge_at(&edges, i)
                    if item.value != NONE:
                        append(self.arrivals, item.value, item.key, node)
                        append(self.arrivals, item.value, node, item.key)
                spend(STEP + HOP * edges.count)
        return self.arrivals.group(self.diagram.n_vertices)

    cdef int add_first_blocks(self, Vec[int32_t]& known) except -1 nogil:
        cdef int32_t vertex, final
        cdef int64_t index
        cdef Layer* layer
        cdef Vec[Pair] by_block
        for vertex in range(self.diagram.n_states if known.size() else 0):
            by_block.push(Pair(known[vertex], vertex))
        for index in range(sort_unique(by_block.data(), by_block.size())):
            self.order.push(by_block[index].value)
            if index + 1 == by_block.size() or by_block[index].key != by_block[index + 1].key:
                self.close_block()
        for final in range(0 if known.size() else 2):
            for vertex in range(self.diagram.n_states):
                if self.diagram.final[vertex] == final:
                    self.order.push(vertex)
            self.close_block()
        for index in range(self.diagram.layers.size()):
            layer = self.diagram.layers.at(index)
            if layer.position > 0:
                for vertex in range(layer.first_node, layer.end):
                    self.order.push(vertex)
                self.close_block()
        return 0

    cdef int close_block(self) except -1 nogil:
        cdef int32_t first = self.blocks[self.blocks.size() - 1].end if self.blocks.size() else 0
        cdef int32_t i
        for i in range(first, self.order.size()):
            self.place[self.order[i]] = i
        return self.add_block(first, self.order.size()) if first < self.order.size() else 0

    cdef int add_block(self, int32_t first, int32_t end) except -1 nogil:
        invariant(first < end, "no block is empty")
        cdef int32_t i
        for i in range(first, end):
            self.block_of[self.order[i]] = self.blocks.size()
        self.waiting.push(self.blocks.size())
        self.blocks.push(Block(first, first, end))
        return 0

    cdef int split_by(self, int32_t splitter) except -1 nogil:
        cdef int64_t i, at = 0
        cdef int32_t letter
        self.sort_sources_by_letter(self.blocks[splitter])
        for i in range(self.letters.size()):
            letter = self.letters[i]
            while at < self.letter_end[letter]:
                self.mark(self.sources[at])
                pace(at)
                at += 1
            self.letter_end[letter] = 0
            while self.touched.size():
                self.split(self.touched.pop())
        return spend(LOOKUP + LOOKUP * (at % PACE))

    cdef int sort_sources_by_letter(self, Block splitter) except -1 nogil:
        """A counting sort that touches only the letters that occur."""
        cdef int64_t j, count, total = 0
        cdef int32_t i, head
        cdef Pair step
        self.letters.clear()
        for i in range(splitter.first, splitter.end):
            head = self.order[i]
            for j in range(self.arrivals.start[head], self.arrivals.start[head + 1]):
                step = self.arrivals.items[j]
                if self.letter_end[step.key] == 0:
                    self.letters.push(step.key)
                self.letter_end[step.key] += 1
                pace(j)
        for i in range(self.letters.size()):
            count = self.letter_end[self.letters[i]]
            self.letter_end[self.letters[i]] = total
            total += count
        self.sources.resize(total)
        for i in range(splitter.first, splitter.end):
            head = self.order[i]
            for j in range(self.arrivals.start[head], self.arrivals.start[head + 1]):
                step = self.arrivals.items[j]
                self.sources[self.letter_end[step.key]] = step.value
                self.letter_end[step.key] += 1
                pace(j)
        return 0

    cdef inline int mark(self, int32_t vertex) except -1 nogil:
        cdef Block* block = self.blocks.at(self.block_of[vertex])
        if block.end - block.first == 1:
            return 0
        if block.unmarked == block.first:
            self.touched.push(self.block_of[vertex])
        cdef int32_t other = self.order[block.unmarked]
        self.order[self.place[vertex]] = other
        self.place[other] = self.place[vertex]
        self.order[block.unmarked] = vertex
        self.place[vertex] = block.unmarked
        block.unmarked += 1
        return 0

    cdef int split(self, int32_t index) except -1 nogil:
        cdef Block old = self.blocks[index]
        invariant(old.first < old.unmarked <= old.end, "a touched block has a marked vertex")
        if old.unmarked == old.end:
            self.blocks[index].unmarked = old.first
        elif old.unmarked - old.first <= old.end - old.unmarked:
            self.blocks[index] = Block(old.unmarked, old.unmarked, old.end)
            self.add_block(old.first, old.unmarked)
        else:
            self.blocks[index] = Block(old.first, old.first, old.unmarked)
            self.add_block(old.unmarked, old.end)
        return 0

    cdef int choose_stand_ins(self, Vec[int32_t]& stand_in) except -1 nogil:
        cdef int32_t i, vertex
        stand_in.resize(self.diagram.n_vertices)
        for vertex in range(self.diagram.n_vertices):
            stand_in[vertex] = vertex
        for i in range(self.order.size()):
            vertex = self.order[i]
            stand_in[vertex] = self.order[self.blocks[self.block_of[vertex]].first]
            pace(i)
        return 0
