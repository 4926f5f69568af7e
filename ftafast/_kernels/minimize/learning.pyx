"""Context sets learned from counterexamples (Rivest and Schapire, 1993), for minimizing.

A few context sets give a *hypothesis*: the subset construction on one *representative* subset for
each signature. If it accepts what the automaton does, it is the minimal automaton. If not, a tree
on which they differ gives a context set that splits a class. That takes a round for each state at
most, and spares the closure of context_sets.pyx, which can be far larger than the result.
"""


@cython.final
cdef class Learner:
    cdef Diagram diagram  # trim
    cdef Run truth  # runs it; its pool holds all sets here
    cdef readonly Holders contexts  # the context sets so far
    cdef Vec[int32_t] symbols  # by subtree of the counterexample: the symbol at its root
    cdef Vec[int32_t] children  # of each subtree in turn
    cdef Vec[int64_t] first_child  # by subtree: where its own start
    cdef Vec[int32_t] reached  # by subtree: the subset that it reaches
    cdef Vec[int32_t] believed  # by subtree: the representative of its state in the hypothesis
    cdef Vec[int32_t] arguments  # room for the subsets below one node
    cdef Vec[int32_t] context  # the states of the context set at hand
    cdef Vec[uint8_t] in_context  # by state: whether it is one of them

    def __cinit__(self, Diagram diagram not None):
        self.diagram = diagram
        self.truth = Run(diagram)
        self.contexts = Holders(diagram.n_states)
        self.start_at_root()
        self.keep_context()

    def learn(
        self, Diagram hypothesis not None, SetList representatives not None, symbols, children
    ):
        """Add a context set, given a tree that only one of the two automata accepts."""
        cdef Run guess = Run(hypothesis)
        cdef int64_t subtree, state, at = 0
        self.symbols.clear()
        self.children.clear()
        from_array(self.symbols, symbols)
        from_array(self.children, children)
        with nogil:
            self.truth.run_all(self.symbols, self.children, self.reached)
            guess.run_all(self.symbols, self.children, self.believed)
            self.first_child.clear()
            for subtree in range(self.symbols.size()):
                self.first_child.push(at)
                at += self.diagram.ranks[self.symbols[subtree]]
                if set_at(guess.pool, self.believed[subtree]).count:
                    state = least(set_at(guess.pool, self.believed[subtree]))
                    add_set(self.truth.gathered, listed_set(representatives, state))
                self.believed[subtree] = self.truth.pool.intern(self.truth.gathered)
            self.start_at_root()
            subtree = self.symbols.size() - 1
            while subtree != NONE:
                subtree = self.descend(subtree)
            self.keep_context()

    cdef int start_at_root(self) except -1 nogil:
        cdef int32_t state
        self.in_context.clear()
        self.in_context.extend(self.diagram.final.data(), self.diagram.n_states)
        self.context.clear()
        for state in range(self.diagram.n_states):
            if self.diagram.final[state]:
                self.context.push(state)
        return spend(STEP * self.diagram.n_states)

    cdef int keep_context(self) except -1 nogil:
        cdef int64_t i
        for i in range(self.context.size()):
            self.truth.gather(self.context[i])
        cdef int32_t number = self.truth.pool.intern(self.truth.gathered)
        return self.contexts.add(set_at(self.truth.pool, number), number)

    cdef bint meets_context(self, int32_t subset) noexcept nogil:
        return any_flagged(set_at(self.truth.pool, subset), self.in_context.data())

    cdef int64_t descend(self, int64_t subtree) except -2 nogil:
        """The context tells this subtree's subset from its representative. Move it to a child of
        which the same holds, or return NONE if the fault is in this node's own transition.
        """
        cdef int32_t position, symbol = self.symbols[subtree], rank = self.diagram.ranks[symbol]
        cdef const int32_t* below = self.children.at(self.first_child[subtree])
        cdef bint truth = self.meets_context(self.reached[subtree])
        self.arguments.clear()
        for position in range(rank):
            self.arguments.push(self.reached[below[position]])
        for position in range(rank):
            self.arguments[position] = self.believed[below[position]]
            if self.meets_context(self.truth.image(symbol, self.arguments.data())) != truth:
                self.step_down(symbol, position)
                return below[position]
        return NONE

    cdef int step_down(self, int32_t symbol, int32_t position) except -1 nogil:
        """Keep the states that, beside the other `arguments`, lead into the context set."""
        cdef Layer* layer = layer_for(self.diagram, symbol, position)
        cdef Vec[int32_t] leads_in  # by group, once it is known
        cdef Pair member
        cdef int64_t i
        self.context.clear()
        leads_in.assign(n_groups(layer), NONE)
        for i in range(layer.first_member, layer.end_member):
            member = self.diagram.members[i]
            if leads_in[member.value - layer.first_group] == NONE:
                self.truth.gather(member.key)
                self.arguments[position] = self.truth.pool.intern(self.truth.gathered)
                leads_in[member.value - layer.first_group] = self.meets_context(
                    self.truth.image(symbol, self.arguments.data())
                )
            if leads_in[member.value - layer.first_group]:
                self.context.push(member.key)
        self.in_context.assign(self.diagram.n_states, False)
        for i in range(self.context.size()):
            self.in_context[self.context[i]] = True
        return spend(STREAM * self.diagram.n_states)
