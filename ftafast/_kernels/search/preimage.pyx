"""Is a set X the image of known subsets, under a symbol of any rank? A branching search.

Each argument has bounds, which the hulls round and the hollows refute. A transition is *live* while
all its children are allowed, and *taken* once they are all required. One into a state outside X
that lacks a single child rules that child out. The search picks an uncovered state of X as its
*target*, and branches on the children of a live transition into it: required, or ruled out. Once X
is covered it branches on whatever its witnesses take too much. Exponential at worst, so it pauses
often.

The same few targets make most searches fail, so those go first, as in the heuristic dom/wdeg of
Boussemart, Hemery, Lecoutre and Sais. On the band's sparse side that spares most of the branches.
"""

cdef enum Answer:
    NO
    YES
    UNDECIDED  # so far

# What a search has settled about one argument.
cdef struct Argument:
    Interval bounds  # of the subsets that it may be
    Subset witness  # a known subset, which was within the bounds when last looked at
    Subset uncovered  # in the first argument of a frame only: the states of X yet to be reached

cdef enum:
    STEPS_AT_ONCE = 256
    SEARCHES_PER_WEIGHING = 32
    EASE_BITS = 12
    MOST_EASE = (1 << EASE_BITS) - 1


cdef inline bint require(Preimage search, Interval* bounds, int state) noexcept nogil:
    bounds.least = search.above.flip ^ hull_of(
        search.above, search.above.flip & ~(bounds.least | <Subset>1 << state)
    )
    return bounds.least & ~bounds.most == 0


cdef inline bint propagate(Preimage search, Argument* frame, int rank, int n_masks) noexcept nogil:
    """Rule out children, and bring `live` and `uncovered` up to date. False on a contradiction."""
    cdef const Branching* symbol = &search.symbol
    cdef uint64_t[MOST_RANK] held
    cdef uint64_t live, taken, one_short, bits
    cdef const uint8_t* states
    cdef Subset avoided = 0, missing = 0
    cdef int limb, position
    for limb in range(n_masks):
        live, taken, one_short = search.forbidden[limb], ~<uint64_t>0, 0
        for position in range(rank):
            held[position] = touching(symbol, n_masks, position, frame[position].bounds.least, limb)
            live &= touching(symbol, n_masks, position, frame[position].bounds.most, limb)
            one_short = one_short & held[position] | taken & ~held[position]
            taken &= held[position]
        if taken & search.forbidden[limb]:
            states = first_of(symbol, rank, limb, taken & search.forbidden[limb])
            search.refuted.most &= ~bit(states[rank])
            return False
        bits = taken & touching(symbol, n_masks, rank, frame.uncovered, limb)
        while bits:
            frame.uncovered &= ~bit(first_of(symbol, rank, limb, bits)[rank])
            bits &= bits - 1
        bits = one_short & live
        while bits:
            states = first_of(symbol, rank, limb, bits)
            avoided |= bit(states[rank])
            for position in range(rank):
                frame[position].bounds.most &= ~bit(states[position]) | frame[position].bounds.least
            bits &= bits - 1
    search.refuted.most &= ~avoided
    for position in range(rank):
        frame[position].bounds.most = hull_of(search.below, frame[position].bounds.most)
        missing |= frame[position].bounds.least & ~frame[position].bounds.most
    for limb in range(n_masks):
        live = ~<uint64_t>0
        for position in range(rank):
            live &= touching(symbol, n_masks, position, frame[position].bounds.most, limb)
        search.live[limb] = live
    return missing == 0


cdef inline int64_t count_live(Preimage search, int n_masks, int target) noexcept nogil:
    cdef int64_t n_live = 0
    cdef int limb
    for limb in range(n_masks):
        n_live += count_bits(search.live[limb] & search.into[target * n_masks + limb])
    return n_live


cdef inline int hardest_target(Preimage search, Subset uncovered, int n_masks) noexcept nogil:
    """One with no live transition, or else with one, or else any; by the least ease × choices."""
    cdef int64_t state, n_live, cost, best = INT64_MAX
    while uncovered:
        state = lowest_bit(uncovered)
        n_live = count_live(search, n_masks, state)
        cost = max(1, n_live - 1) * search.ease_now[state] << EASE_BITS * min(n_live, 2)
        # The state is the last digit, so that `min` finds it without a branch.
        best = min(best, cost * LANES + state)
        uncovered &= uncovered - 1
    return best & (LANES - 1)


cdef inline void blame(Preimage search, int target) noexcept nogil:
    """A refutation stays wide if it rests on few targets, so this one is preferred from now on."""
    search.target = target
    search.refuted.least |= bit(target)
    search.ease_now[target] = search.ease[target] // 4 + 1


cdef inline void weigh_targets(Preimage search) noexcept nogil:
    """Make each target's ease the inverse of its share of the failures, and let those fade."""
    cdef int64_t state, total = 0
    for state in range(LANES):
        total += search.failures[state] + 1
    for state in range(LANES):
        search.ease[state] = min(MOST_EASE, 16 * total // (search.failures[state] + 1))
        search.failures[state] -= search.failures[state] // 4


cdef inline const uint8_t* towards(
    Preimage search, Argument* frame, int rank, int n_masks, int target
) noexcept nogil:
    """A live transition into the target; one with a required child, if there is any."""
    cdef const Branching* symbol = &search.symbol
    cdef const uint8_t* chosen = NULL
    cdef uint64_t live, begun
    cdef int limb, position
    for limb in range(n_masks):
        live, begun = search.live[limb] & search.into[target * n_masks + limb], 0
        if live:
            for position in range(rank):
                begun |= touching(symbol, n_masks, position, frame[position].bounds.least, limb)
            if live & begun:
                return first_of(symbol, rank, limb, live & begun)
            chosen = first_of(symbol, rank, limb, live)
    return chosen


cdef inline const uint8_t* excess_of(
    Preimage search, Argument* frame, int rank, int n_masks
) noexcept nogil:
    """A transition that the witnesses take into a state outside X, or NULL."""
    cdef uint64_t taken
    cdef int limb, position
    for limb in range(n_masks):
        taken = search.forbidden[limb]
        for position in range(rank):
            taken &= touching(&search.symbol, n_masks, position, frame[position].witness, limb)
        if taken:
            return first_of(&search.symbol, rank, limb, taken)
    return NULL


cdef inline Answer search_step(Preimage search, int rank, int n_masks) noexcept nogil:
    """Narrow the top frame, or split it. NO is about the frame that is then on top."""
    cdef Argument* frame = search.frames.at((search.n_frames - 1) * rank)
    cdef const uint8_t* children
    cdef int position, other, target = NONE
    cdef int64_t n_live = INT64_MAX
    for position in range(rank):  # where `find_witness` looks first
        prefetch(search.hollows.known.bits.at(frame[position].bounds.least >> 6))
    if not propagate(search, frame, rank, n_masks):
        return NO
    if frame.uncovered:
        target = hardest_target(search, frame.uncovered, n_masks)
        n_live = count_live(search, n_masks, target)
    for position in range(rank if n_live > 1 else 0):  # only before a split or a yes
        if not find_witness(search.hollows, frame + position):
            return NO
    if frame.uncovered:
        blame(search, target)
        if n_live == 0:
            return NO
        children = towards(search, frame, rank, n_masks, target)
    else:
        children = excess_of(search, frame, rank, n_masks)
        if children == NULL:
            for position in range(rank):
                search.arguments[position] = frame[position].witness
            return YES
    for position in range(rank):
        if frame[position].bounds.least & bit(children[position]):
            continue
        if n_live > 1:  # the branch without this child waits below the one with it
            for other in range(rank):
                frame[rank + other] = frame[other]
            frame[position].bounds.most &= ~bit(children[position])
            search.n_frames += 1
            frame += rank
        if not require(search, &frame[position].bounds, children[position]):
            return NO
    return UNDECIDED


cdef inline Answer search_steps(Preimage search, int rank, int n_masks) noexcept nogil:
    cdef Answer answer
    cdef int _
    for _ in range(STEPS_AT_ONCE):
        search.hollows.n_looks += (VISIT + HOP * rank * n_masks) // MERGE
        answer = search_step(search, rank, n_masks)
        search.n_frames -= answer == NO
        search.failures[search.target] += answer == NO
        if answer == YES or search.n_frames == 0:
            return answer
    return UNDECIDED


cdef int64_t go_on_searching(void* search) noexcept nogil:
    """An Answer. The usual shapes get loops of fixed length."""
    cdef int rank = (<Preimage>search).symbol.rank, n_masks = (<Preimage>search).symbol.n_masks
    if rank == 2 and n_masks == 1:
        return search_steps(<Preimage>search, 2, 1)
    if rank == 2 and n_masks == 2:
        return search_steps(<Preimage>search, 2, 2)
    if rank == 2 and n_masks == 3:
        return search_steps(<Preimage>search, 2, 3)
    if rank == 3:
        return search_steps(<Preimage>search, 3, n_masks)
    return search_steps(<Preimage>search, rank, n_masks)


@cython.final
cdef class Preimage:
    cdef Hull below  # of the known subsets
    cdef Hull above  # of their complements
    cdef Hollows hollows  # what else is known not to be there
    cdef Branching symbol  # under which X is to be an image
    cdef Subset wanted  # X
    cdef Interval refuted  # the states that it has tried to reach, and all but those it has avoided
    cdef Vec[Argument] frames  # a stack of branches yet to be tried, each of `rank` arguments
    cdef int64_t n_frames  # on the stack
    cdef Vec[uint64_t] into  # by target: a bit set of its transitions
    cdef Vec[uint64_t] forbidden  # the transitions into states outside X
    cdef Vec[uint64_t] live  # those whose children the top frame allows
    cdef int target  # the state that it has last tried to reach
    cdef int64_t n_begun  # searches under this symbol
    cdef int64_t[LANES] failures  # by target: the branches that have lately failed on it
    cdef int32_t[LANES] ease  # by target: high if it has had few of those
    cdef int32_t[LANES] ease_now  # the same, but less once this search has tried to reach it
    cdef Subset[MOST_RANK] arguments  # after YES, the answer

    def __cinit__(self, Known known not None, Hull below not None, Hull above not None):
        self.hollows = Hollows(known)
        self.below = below
        self.above = above

    cdef int use(self, const Branching* symbol) except -1 nogil:
        cdef int state, limb, n = self.hollows.known.n
        self.symbol = symbol[0]
        self.n_frames = self.n_begun = 0
        memset(self.failures, 0, sizeof(self.failures))
        self.frames.resize((symbol.rank * n + 2) * symbol.rank)  # each split requires a state more
        self.forbidden.resize(symbol.n_masks)
        self.live.resize(symbol.n_masks)
        self.into.clear()
        for state in range(n):
            for limb in range(symbol.n_masks):
                self.into.push(touching(symbol, symbol.n_masks, symbol.rank, bit(state), limb))
        return 0

    cdef inline void begin(self, Subset wanted) noexcept nogil:
        """Start the search for arguments whose image is `wanted`, which is not empty."""
        cdef Subset everything = self.hollows.known.all_states, others = everything ^ wanted
        cdef int i, n_masks = self.symbol.n_masks
        if self.n_begun % SEARCHES_PER_WEIGHING == 0:
            weigh_targets(self)
        self.n_begun += 1
        self.ease_now = self.ease
        self.wanted, self.refuted = wanted, Interval(0, everything)
        self.n_frames, self.hollows.used = 1, 0
        for i in range(self.symbol.rank):
            self.frames[i] = Argument(Interval(0, everything), 0, wanted)
        for i in range(n_masks):
            self.forbidden[i] = touching(&self.symbol, n_masks, self.symbol.rank, others, i)
