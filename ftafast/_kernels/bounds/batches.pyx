"""Images of 64 tuples at a time, for any rank and any number of states.

A *batch* is 64 sets, stored as a mask for each state: bit i says whether set i has that state. A
rule then costs one AND for each child and one OR, for all 64 tuples together.
"""

cdef struct RuleRange:
    int32_t rank
    int32_t count  # of rules
    int64_t first  # where they start in `RuleList.states`
    int64_t first_owner  # of its lists in `RuleList.having`


cdef inline bint has(const uint64_t* states, int64_t state) noexcept nogil:
    return states[state >> 6] >> (state & 63) & 1


cdef inline uint64_t fingerprint(const uint64_t* states, int n_limbs) noexcept nogil:
    """Sets with different fingerprints differ. No result may rest on the converse."""
    cdef uint64_t mixed = 0
    cdef int limb
    for limb in range(n_limbs):
        mixed = scramble(mixed ^ states[limb])
    return mixed


@cython.final
cdef class RuleList:
    """An automaton's transitions, one by one, for one symbol of each class. Threads may share it.

    A rule's *places* are its children and then its target.
    """

    cdef readonly int n  # states
    cdef int n_limbs, top_rank
    cdef Vec[uint64_t] all_states, final
    cdef Vec[uint64_t] leaves  # the subset of each leaf symbol
    cdef Vec[RuleRange] symbols  # the others
    cdef Vec[int32_t] states  # of each rule in turn
    cdef Lists having  # by symbol, place and state: the rules that have it there

    def __init__(self, Diagram diagram not None):
        cdef Vec[int32_t] listed
        cdef int64_t state, symbol
        self.n = diagram.n_states
        self.n_limbs = (self.n + 63) // 64
        self.all_states.assign(self.n_limbs, 0)
        self.final.assign(self.n_limbs, 0)
        for state in range(self.n):
            self.all_states[state >> 6] |= bit(state)
            self.final[state >> 6] |= bit(state) if diagram.final[state] else 0
        cursor = Transitions(diagram)
        for symbol in range(diagram.ranks.size()):
            if first_in_class(diagram, symbol) == symbol:
                cursor.start(symbol)
                listed.clear()
                while block := cursor.next_block(1 << 20):
                    from_array(listed, block)
                if listed.size():
                    self.add_symbol(diagram.ranks[symbol], listed)

    cdef int add_symbol(self, int rank, Vec[int32_t]& listed) except -1:
        cdef int64_t i, first = self.leaves.size()
        if rank == 0:
            self.leaves.pad(first + self.n_limbs, 0)
            for i in range(listed.size()):
                self.leaves[first + (listed[i] >> 6)] |= bit(listed[i])
        else:
            self.symbols.push(RuleRange(rank, listed.size() // (rank + 1), self.states.size(), 0))
            self.states.extend(listed.data(), listed.size())
            self.top_rank = max(self.top_rank, rank)
        return 0

    cdef int index(self) except -1:
        """Fill `having`, which only the regression needs."""
        cdef int64_t symbol, rule, place, n_owners = 0
        self.having = Lists()
        for symbol in range(self.symbols.size()):
            self.symbols[symbol].first_owner = n_owners
            for place in range(self.symbols[symbol].rank + 1):
                for rule in range(self.symbols[symbol].count):
                    append(self.having, n_owners + self.rule(symbol, rule)[place], rule, 0)
                n_owners += self.n
        return self.having.group(n_owners)

    cdef inline const State* rule(self, int64_t symbol, int64_t number) noexcept nogil:
        cdef RuleRange* rules = self.symbols.at(symbol)
        return self.states.at(rules.first + number * (rules.rank + 1))

    cdef inline int64_t n_leaves(self) noexcept nogil:
        return self.leaves.size() // self.n_limbs

    cdef inline const uint64_t* leaf(self, int64_t number) noexcept nogil:
        return self.leaves.at(number * self.n_limbs)

    cdef void image(self, int64_t symbol, const uint64_t* sets, uint64_t* result) noexcept nogil:
        """That of a single tuple, whose sets follow each other."""
        cdef int rank = self.symbols[symbol].rank, place
        cdef const State* rule
        cdef uint64_t applies
        cdef int64_t number
        memset(result, 0, 8 * self.n_limbs)
        for number in range(self.symbols[symbol].count):
            rule, applies = self.rule(symbol, number), 1
            for place in range(rank):
                applies &= has(sets + place * self.n_limbs, rule[place])
            result[rule[rank] >> 6] |= applies << (rule[rank] & 63)


@cython.final
cdef class Batches:
    """One thread's batch for each place of a rule."""

    cdef RuleList rules
    cdef int n_limbs
    cdef Vec[uint64_t] masks  # by place and state
    cdef Vec[uint64_t] sets  # 64 sets one after the other, on their way into a batch or out of it

    def __init__(self, RuleList rules not None):
        self.rules, self.n_limbs = rules, rules.n_limbs
        self.masks.assign((rules.top_rank + 1) * 64 * self.n_limbs, 0)
        self.sets.assign(64 * self.n_limbs, 0)

    cdef inline uint64_t* batch(self, int64_t place) noexcept nogil:
        return self.masks.at(place * 64 * self.n_limbs)

    cdef inline uint64_t* lane(self, int64_t number) noexcept nogil:
        return self.sets.at(number * self.n_limbs)

    cdef inline void put(self, int number, const uint64_t* states) noexcept nogil:
        cdef int limb
        for limb in range(self.n_limbs):
            self.lane(number)[limb] = states[limb]

    cdef int pack(self, int place) except -1 nogil:
        """Make `sets` the batch of a place."""
        cdef int limb, number
        for limb in range(self.n_limbs):
            for number in range(64):
                self.batch(place)[64 * limb + number] = self.lane(number)[limb]
            transpose(self.batch(place) + 64 * limb)
        return spend(2 * TABULATE * self.n_limbs)

    cdef int unpack(self, int place) except -1 nogil:
        """The reverse of `pack`. The batch stays."""
        cdef uint64_t[64] block
        cdef int limb, number
        for limb in range(self.n_limbs):
            memcpy(block, self.batch(place) + 64 * limb, sizeof(block))
            transpose(block)
            for number in range(64):
                self.lane(number)[limb] = block[number]
        return spend(2 * TABULATE * self.n_limbs)

    cdef void repeat(self, int place, const uint64_t* states) noexcept nogil:
        """Make a batch of one set, 64 times."""
        cdef int state
        for state in range(self.rules.n):
            self.batch(place)[state] = low_bits(64) if has(states, state) else 0

    cdef void rotate(self, int place) noexcept nogil:
        """Move each set of a batch to the next lane."""
        cdef uint64_t* masks = self.batch(place)
        cdef int state
        for state in range(self.rules.n):
            masks[state] = rotated(masks[state], 1)

    cdef int apply(self, int64_t symbol, int open_place) except -1 nogil:
        """Fill one place's batch with the states that the rules allow, given the other places.

        For the target that is the image. For a child it is a context set, if the target has one.
        """
        cdef RuleRange rules = self.rules.symbols[symbol]
        cdef const State* rule = self.rules.rule(symbol, 0)
        cdef uint64_t* masks = self.masks.data()
        cdef uint64_t* result = self.batch(open_place)
        cdef int64_t place, stride = 64 * self.n_limbs
        cdef uint64_t applies
        memset(result, 0, 8 * stride)
        for _ in range(rules.count):
            applies = low_bits(64)
            for place in range(rules.rank + 1):
                if place != open_place:
                    applies &= masks[place * stride + rule[place]]
            result[rule[open_place]] |= applies
            rule += rules.rank + 1
        return spend(MERGE * (<int64_t>rules.count * rules.rank + stride))
