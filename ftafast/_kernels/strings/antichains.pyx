"""Inclusion of string automata by antichains (De Wulf, Doyen, Henzinger and Raskin, 2006).

A *lead* is a state of the smaller automaton with the subset of the bigger one that the same word
reaches. Each state keeps only its minimal subsets, and small ones go first. The bigger automaton is
determinized only for the subsets and the classes that the leads ask for.
"""

cdef enum:
    EMPTY = -1  # the subset

cdef struct Lead:
    int32_t state  # of the smaller automaton
    int32_t subset  # of the bigger one's states
    int32_t symbol  # the last of the word
    int32_t parent  # the lead of the word before that, or NONE after a leaf

# Some of a subset's moves, within one limb.
cdef struct Span:
    uint64_t known  # the classes that this span and the older ones have been asked for
    int64_t first  # in the moves of the subset construction
    int32_t count  # of moves
    int32_t older  # the span before it, or NONE


@cython.final
cdef class StringAntichains:
    """Both are over the same classes, and the smaller has no dead ends."""

    cdef Moves smaller  # whose words are sought
    cdef SparseSubsets bigger  # the subsets of the other
    cdef SetList sets  # the empty set, and then each subset, as far as they were needed
    cdef Union gathered  # room for one
    cdef Vec[int32_t] newest_span  # by row of a subset, or NONE
    cdef Vec[Span] spans  # of all subsets
    cdef Keys offered  # (state, subset + 1), numbered as `leads`
    cdef Vec[Lead] leads  # all, kept or not
    cdef Antichain kept  # by state: its minimal subsets
    cdef Vec[uint64_t] waiting  # a heap of leads, by the size of their subset
    cdef bint shortest  # whether short words go first instead
    cdef int32_t counterexample  # a lead, or NONE so far
    cdef int64_t n_kept  # leads, for max_states

    def __cinit__(self, Moves smaller not None, Moves bigger not None, bint shortest=False):
        cdef int64_t i, at
        cdef Pair leaf
        self.smaller, self.shortest = smaller, shortest
        self.bigger = SparseSubsets(bigger, False)
        self.sets = SetList()
        self.gathered = Union(bigger.final.size())
        self.sets.take(self.gathered)
        self.offered = Keys()
        self.kept = Antichain(self.sets, smaller.final.size())
        self.counterexample = NONE
        cdef Vec[Pair]* starts = &self.bigger.result.leaves
        for i in range(smaller.leaves.size()):
            leaf = smaller.leaves[i]
            at = first_with_key(starts.data(), starts.size(), leaf.key)
            if at < starts.size() and starts[0][at].key == leaf.key:
                self.offer(leaf.value, starts[0][at].value, leaf.key, NONE)
            else:
                self.offer(leaf.value, EMPTY, leaf.key, NONE)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once `tree` has the answer."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.waiting.size() and self.counterexample == NONE and work_done() < deadline:
                self.take(dequeue(self.waiting))
        return self.waiting.size() == 0 or self.counterexample != NONE

    @property
    def share_waiting(self):
        """The leads that wait, for each that was kept."""
        return self.waiting.size() / <double>max(1, self.n_kept)

    def tree(self):
        """A counterexample's symbols from the leaf up, and the child of each; or None."""
        cdef Vec[int32_t] symbols, children
        cdef int32_t lead = self.counterexample
        if lead == NONE:
            return None
        while lead != NONE:
            children.push(symbols.size())
            symbols.push(self.leads[lead].symbol)
            lead = self.leads[lead].parent
        children.pop()
        return as_array(symbols)[::-1], as_array(children)

    cdef inline int offer(
        self, int32_t state, int32_t subset, int32_t symbol, int32_t parent
    ) except -1 nogil:
        cdef int64_t size = 0, number = self.leads.size()
        if self.offered.intern(packed(state, subset + 1)) < number:
            return 0
        if subset != EMPTY:
            size = self.bigger.first_state[subset + 1] - self.bigger.first_state[subset]
        if self.smaller.final[state] and not (size and self.bigger.result.final[subset]):
            self.counterexample = number
        self.leads.push(Lead(state, subset, symbol, parent))
        enqueue(self.waiting, 0 if self.shortest else size, number)
        return spend(SETUP)

    cdef int take(self, int32_t number) except -1 nogil:
        cdef Lead lead = self.leads[number]
        cdef int64_t limb
        while self.sets.start.size() <= lead.subset + 2:
            self.bigger.spell_out(self.sets.start.size() - 2, self.gathered)
            self.sets.take(self.gathered)
        if not self.kept.keep(lead.state, lead.subset + 1, number):
            return 0
        self.n_kept += 1
        report_states("pairs of a state and a subset", self.n_kept)
        for limb in range(self.smaller.n_limbs):
            self.follow(number, lead, limb)
        return 0

    cdef int follow(self, int32_t number, Lead lead, int64_t limb) except -1 nogil:
        cdef int64_t i, j, row = lead.state * self.smaller.n_limbs + limb
        cdef uint64_t classes = 0
        cdef int32_t span, first_span
        cdef Move move, other
        for i in range(self.smaller.start[row], self.smaller.start[row + 1]):
            classes |= self.smaller.moves[i].classes
        first_span = self.spans_for(lead.subset, limb, classes)
        for i in range(self.smaller.start[row], self.smaller.start[row + 1]):
            move, span = self.smaller.moves[i], first_span
            while span != NONE and move.classes:
                for j in range(self.spans[span].count):
                    other = self.bigger.result.moves[self.spans[span].first + j]
                    classes = move.classes & other.classes
                    if classes:
                        self.offer(move.state, other.state, self.symbol_of(limb, classes), number)
                        move.classes ^= classes
                span = self.spans[span].older
            if move.classes:
                self.offer(move.state, EMPTY, self.symbol_of(limb, move.classes), number)
            spend(VISIT)
        return 0

    cdef inline int32_t symbol_of(self, int64_t limb, uint64_t classes) noexcept nogil:
        return self.smaller.alphabet.layers[64 * limb + lowest_bit(classes)].symbol

    cdef int32_t spans_for(self, int32_t subset, int64_t limb, uint64_t classes) except -2 nogil:
        """The subset's newest span, once its spans have these classes."""
        cdef int64_t row = subset * self.smaller.n_limbs + limb
        cdef int64_t first = self.bigger.result.moves.size()
        if subset == EMPTY:
            return NONE
        self.newest_span.pad(row + 1, NONE)
        cdef int32_t span = self.newest_span[row]
        cdef uint64_t known = 0 if span == NONE else self.spans[span].known
        if classes & ~known:
            self.bigger.add_successors(subset, limb, classes & ~known)
            self.newest_span[row] = self.spans.size()
            self.spans.push(
                Span(known | classes, first, self.bigger.result.moves.size() - first, span)
            )
        return self.newest_span[row]
