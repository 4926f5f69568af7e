"""The residual automaton of a canonical one (Carme, Gilleron, Lemay, Terlutte and Tommasi, 2003).

A state is below another if each context set that holds it holds the other. It is *prime* if some
context set holds it and no state below it. The primes accept the language, with a transition to
each prime at or below the canonical target. Pruning then leaves few of those.
"""


@cython.final
cdef class Residuals:
    """The prime states of a canonical automaton. All its context sets are unions of `contexts`."""

    cdef readonly Preorder order  # by the inclusion of contexts
    cdef Vec[int32_t] primes  # ascending
    cdef Vec[int32_t] number  # by state: its place in `primes`, or NONE

    def __cinit__(self, int32_t n_states, SetList contexts not None):
        cdef Union gathered = Union(n_states), covered = Union(n_states)
        cdef Vec[int32_t] states
        cdef int64_t context, i
        self.order = Preorder(n_states)
        self.number.assign(n_states, NONE)
        with nogil:
            for context in range(contexts.start.size() - 1):
                add_set(gathered, listed_set(contexts, context))
                gathered.drain(states)
                for i in range(states.size()):
                    self.order.narrow(states[i], listed_set(contexts, context))
                spend(STEP * states.size() * self.order.width)
            for context in range(contexts.start.size() - 1):
                add_set(gathered, listed_set(contexts, context))
                gathered.drain(states)
                self.mark_least(states, covered)
            for i in range(n_states):
                if self.number[i] != NONE:
                    self.number[i] = self.primes.size()
                    self.primes.push(i)

    @property
    def n_primes(self):
        return self.primes.size()

    cdef int mark_least(self, Vec[int32_t]& states, Union covered) except -1 nogil:
        cdef int64_t i
        cdef uint64_t before
        for i in range(states.size()):
            before = covered.masks[states[i] >> 6] & bit(states[i])
            self.order.gather(states[i], covered)
            covered.masks[states[i] >> 6] ^= bit(states[i]) ^ before  # it does not cover itself
            covered.count = 0  # so that `touched` has room; all masks are cleared below
        for i in range(states.size()):
            if not covered.masks[states[i] >> 6] & bit(states[i]):
                self.number[states[i]] = 0
        covered.masks.assign(covered.masks.size(), 0)
        return spend(STEP * states.size() * self.order.width)

    cdef Diagram near_primes(self, Diagram canonical):
        """Without the groups that have no prime, which spares listing most of a large table."""
        cdef Vec[int32_t] stand_in
        cdef int64_t i, vertex
        for vertex in range(canonical.n_vertices):
            stand_in.push(vertex)
        for i in range(canonical.members.size()):
            stand_in[canonical.members[i].value] = NONE
        for i in range(canonical.members.size()):
            if self.number[canonical.members[i].key] != NONE:
                stand_in[canonical.members[i].value] = canonical.members[i].value
        return project(canonical, stand_in)

    def automaton(self, Diagram canonical not None, int64_t most_numbers):
        """The residual automaton; None if its list of transitions would be longer than that."""
        cdef Rules source = listed(self.near_primes(canonical))
        cdef Rules result = no_rules(self.primes.size(), canonical.ranks)
        cdef Lists below = Lists()
        cdef Vec[int32_t] left_side
        cdef int64_t i, rank, state, at = 0
        with nogil:
            for i in range(self.primes.size()):
                if canonical.final[self.primes[i]]:
                    result.final.push(i)
                for state in range(canonical.n_states):
                    if is_below(self.order, self.primes[i], state):
                        append(below, state, i, 0)
                spend(STREAM * canonical.n_states)
            below.group(canonical.n_states)
            while at < source.numbers.size() and result.numbers.size() <= most_numbers:
                rank = source.ranks[source.numbers[at]]
                left_side.assign(1, source.numbers[at])
                for i in range(at + 1, at + 1 + rank):
                    if self.number[source.numbers[i]] != NONE:
                        left_side.push(self.number[source.numbers[i]])
                at += rank + 2
                state = source.numbers[at - 1]
                for i in range(below.start[state], below.start[state + 1]):
                    if left_side.size() > rank:
                        result.numbers.extend(left_side.data(), rank + 1)
                        result.numbers.push(below.items[i].key)
                    pace(i)
        return rebuilt(result, canonical) if result.numbers.size() <= most_numbers else None
