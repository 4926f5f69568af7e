"""The minimal automaton of a list of words, in time linear in their letters.

The words are dealt out by their first letters, each heap by the second, and so on. That walks their
trie depth first without storing it. On the way back, a node gets the state of any earlier one that
has the same edges.
"""

# A node of the trie on the way from the root to where the walk is. Its place is its depth.
cdef struct OpenNode:
    int64_t first  # of its `heaps`
    int64_t next  # the first of those that has no state yet
    bint is_final  # whether a word ends here


def rules_of_words(ranks, Symbol leaf, letters, lengths):
    """The rules of a deterministic automaton for some words.

    `letters` has the words one after the other, as symbols. There is at least one word.

    The states are numbered canonically.
    """
    cdef Dealer dealer = Dealer(len(ranks), letters, lengths)
    cdef Rules rules = Rules(0, ranks, array("i"))
    with nogil:
        dealer.write(dealer.walk(), leaf, rules)
    return rules


@cython.final
cdef class Dealer:
    cdef Borrowed text  # the symbols of all words
    cdef Vec[int64_t] start  # by word: its place in `text`; then the end
    cdef Vec[int32_t] below  # by word: the next in its heap, or NONE
    cdef Vec[int32_t] top  # by symbol, while dealing: the top of its heap, or NONE
    cdef Vec[OpenNode] path  # from the root
    cdef Vec[Pair] heaps  # of the open nodes: (symbol, top word), which becomes (symbol, state)
    cdef Keys kinds  # of nodes: their edges, interned one after another
    cdef Vec[State] state_of_kind  # or NONE
    cdef Vec[Pair] edges  # (symbol, target), state by state
    cdef Vec[int64_t] first_edge  # by state; then the end
    cdef Vec[uint8_t] final  # by state: 1 or 0

    def __cinit__(self, int64_t n_symbols, letters, lengths):
        cdef Borrowed sizes = Borrowed(lengths, sizeof(int64_t))
        cdef int64_t word
        if sizes.count >= INT32_MAX:
            refuse_size("words")
        self.text, self.kinds = Borrowed(letters, sizeof(int32_t)), Keys()
        self.top.assign(n_symbols, NONE)
        self.start.push(0)
        for word in range(sizes.count):
            self.start.push(self.start[word] + (<int64_t*>sizes.view.buf)[word])
            self.below.push(word - 1)
        self.first_edge.assign(2, 0)  # state 0 is where all words end
        self.final.push(True)

    cdef State walk(self) except -1 nogil:
        """Gives the root's state."""
        cdef OpenNode node
        cdef State state
        cdef int32_t word, count
        self.deal(self.below.size() - 1)
        while True:
            node = self.path[self.path.size() - 1]
            if node.next == self.heaps.size():
                count = node.next - node.first
                state = self.state_of(self.heaps.at(node.first), count, node.is_final)
                self.heaps.resize(self.path.pop().first)
                if self.path.size() == 0:
                    return state
            else:
                word = self.heaps[node.next].value
                if self.below[word] != NONE:
                    self.deal(word)
                    continue
                state = self.state_of_rest(word)
            self.heaps[self.path[self.path.size() - 1].next].value = state
            self.path[self.path.size() - 1].next += 1

    cdef int deal(self, int32_t word) except -1 nogil:
        """Open a node for the heap that has this word on top."""
        cdef int64_t at, first = self.heaps.size()
        cdef int32_t following
        cdef Symbol symbol
        cdef bint is_final = False
        while word != NONE:
            following, at = self.below[word], self.start[word] + self.path.size()
            if at == self.start[word + 1]:
                is_final = True
            else:
                symbol = (<int32_t*>self.text.view.buf)[at]
                if self.top[symbol] == NONE:
                    self.heaps.push(pair(symbol, NONE))
                self.below[word], self.top[symbol] = self.top[symbol], word
            word = following
            spend(HOP)
        for at in range(first, self.heaps.size()):
            symbol = self.heaps[at].key
            self.heaps[at].value, self.top[symbol] = self.top[symbol], NONE
        sort_unique(self.heaps.at(first), self.heaps.size() - first)
        self.path.push(OpenNode(first, first, is_final))
        return spend(VISIT)

    cdef State state_of_rest(self, int32_t word) except -1 nogil:
        """The state for the rest of a word that is alone in its heap."""
        cdef Pair edge = pair(NONE, 0)
        cdef int64_t at
        for at in range(self.start[word + 1] - 1, self.start[word] + self.path.size() - 1, -1):
            edge.key = (<int32_t*>self.text.view.buf)[at]
            edge.value = self.state_of(&edge, 1, False)
        return edge.value

    cdef State state_of(self, const Pair* edges, int64_t count, bint is_final) except -1 nogil:
        cdef uint64_t kind, edge
        cdef int64_t i
        if count == 0:
            return 0
        kind = self.kinds.intern(bit(62) * is_final | <uint64_t>edges[0].key << 31 | edges[0].value)
        for i in range(1, count):
            edge = self.kinds.intern(<uint64_t>edges[i].key << 31 | edges[i].value)
            kind = self.kinds.intern(bit(63) | kind << 31 | edge)
        self.state_of_kind.pad(kind + 1, NONE)
        if self.state_of_kind[kind] == NONE:
            self.state_of_kind[kind] = self.final.size()
            self.final.push(is_final)
            self.edges.extend(edges, count)
            self.first_edge.push(self.edges.size())
        spend(LOOKUP * count)
        return self.state_of_kind[kind]

    cdef int write(self, State root, Symbol leaf, Rules rules) except -1 nogil:
        """Breadth first."""
        cdef Vec[State] order, number
        cdef int64_t i, done
        cdef Pair edge
        rules.n_states = self.final.size()
        rules.numbers.reserve(3 * self.edges.size() + 2)
        rules.numbers.push(leaf)
        rules.numbers.push(0)
        number.assign(self.final.size(), NONE)
        number[root] = 0
        order.push(root)
        for done in range(self.final.size()):
            if self.final[order[done]]:
                rules.final.push(done)
            for i in range(self.first_edge[order[done]], self.first_edge[order[done] + 1]):
                edge = self.edges[i]
                if number[edge.value] == NONE:
                    number[edge.value] = order.size()
                    order.push(edge.value)
                rules.numbers.push(edge.key)
                rules.numbers.push(done)
                rules.numbers.push(number[edge.value])
            spend(VISIT)
        return 0
