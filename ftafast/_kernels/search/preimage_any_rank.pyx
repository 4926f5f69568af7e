"""The search of directed_search.pyx for a symbol of any rank: is X the image of known subsets?

Each argument has its required and its allowed states, rounded by `Hulls`. Transitions are bits. One
is *alive* while all its children are allowed, and *held* at a position whose child is required. A
transition into a state outside X that is held at all positions but one rules out its child there.
The search branches on one child at a time, required or ruled out: first to cover the states of X,
the one with the fewest live transitions first, then until each argument is a known subset.
Exponential at worst: callers cap it.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ftafast._kernels.base cimport (
    NONE, Pair, Vec, bit, from_array, low_bits, lowest_bit, pair, spend,
)
from ftafast._kernels.images cimport row_stride

cdef enum:
    MANY_CHOICES = 16

# The state of a search at one depth. The live transitions follow it, then those held at each
# position.
cdef struct Frame:
    uint32_t[MOST_RANK] required
    uint32_t[MOST_RANK] allowed


cdef inline uint64_t* alive_in(Frame* frame) noexcept nogil:
    return <uint64_t*>(frame + 1)


cdef inline uint64_t* held_in(TupleSearcher searcher, Frame* frame, int position) noexcept nogil:
    return alive_in(frame) + (1 + position) * searcher.n_masks


cdef inline Frame* copied(TupleSearcher searcher, Frame* frame) noexcept nogil:
    """The frame of the next depth."""
    cdef uint64_t* following = <uint64_t*>frame + searcher.frame_size
    return <Frame*>memcpy(following, frame, sizeof(uint64_t) * searcher.frame_size)


cdef inline uint64_t* having(TupleSearcher searcher, int position, int state) noexcept nogil:
    return searcher.by_state.at((position * searcher.n + state) * searcher.n_masks)


cdef inline uint8_t* lowest_of(TupleSearcher searcher, int limb, uint64_t bits) noexcept nogil:
    """The children and target of the first of these transitions."""
    return searcher.transitions.at((64 * limb + lowest_bit(bits)) * (searcher.rank + 1))


cdef inline void add_having(
    TupleSearcher searcher, int position, uint32_t states, uint64_t* transitions
) noexcept nogil:
    cdef int limb
    cdef const uint64_t* added
    while states:
        added = having(searcher, position, lowest_bit(states))
        states &= states - 1
        for limb in range(searcher.n_masks):
            transitions[limb] |= added[limb]


cdef inline bint require_at(
    TupleSearcher searcher, Frame* frame, int position, uint32_t states
) noexcept nogil:
    cdef uint32_t required = searcher.up[frame.required[position] | states]
    if required & ~frame.allowed[position]:
        return False
    add_having(
        searcher, position, required & ~frame.required[position], held_in(searcher, frame, position)
    )
    frame.required[position] = required
    return True


cdef inline bint exclude_at(
    TupleSearcher searcher, Frame* frame, int position, uint32_t states
) noexcept nogil:
    cdef uint32_t allowed = searcher.down[frame.allowed[position] & ~states]
    cdef uint32_t removed = frame.allowed[position] & ~allowed
    cdef const uint64_t* dead
    cdef int limb
    if allowed == 0 or frame.required[position] & ~allowed:
        return False
    frame.allowed[position] = allowed
    while removed:
        dead = having(searcher, position, lowest_bit(removed))
        removed &= removed - 1
        for limb in range(searcher.n_masks):
            alive_in(frame)[limb] &= ~dead[limb]
    return True


cdef bint propagate(TupleSearcher searcher, Frame* frame, uint32_t* uncovered) noexcept nogil:
    """Rule out the children that would complete a forbidden transition. False if one is held."""
    cdef uint32_t[MOST_RANK] excluded
    cdef uint64_t complete, one_short, held, bits
    cdef int position, limb, rank = searcher.rank
    for position in range(rank):
        excluded[position] = 0
    for limb in range(searcher.n_masks):
        complete, one_short = alive_in(frame)[limb], 0
        for position in range(rank):
            held = held_in(searcher, frame, position)[limb]
            one_short = one_short & held | complete & ~held
            complete &= held
        if complete & searcher.forbidden[limb]:
            return False
        while complete:
            uncovered[0] &= ~bit(lowest_of(searcher, limb, complete)[rank])
            complete &= complete - 1
        one_short &= searcher.forbidden[limb]
        for position in range(rank if one_short else 0):
            bits = one_short & ~held_in(searcher, frame, position)[limb]
            while bits:
                excluded[position] |= bit(lowest_of(searcher, limb, bits)[position])
                bits &= bits - 1
    for position in range(rank):
        if excluded[position] and not exclude_at(searcher, frame, position, excluded[position]):
            return False
    return True


cdef int hardest_target(TupleSearcher searcher, Frame* frame, uint32_t uncovered) noexcept nogil:
    cdef int state, limb, score, chosen = lowest_bit(uncovered), least = MANY_CHOICES
    cdef uint64_t bits
    while uncovered and least:
        state = lowest_bit(uncovered)
        uncovered &= uncovered - 1
        # A state that is already blamed keeps the reason for a failure small.
        score = not searcher.reason & bit(state)
        for limb in range(searcher.n_masks):
            bits = alive_in(frame)[limb] & having(searcher, searcher.rank, state)[limb]
            while bits and score < least:
                bits &= bits - 1
                score += 1
        if score < least:
            chosen, least = state, score
    return chosen


cdef Pair child_towards(TupleSearcher searcher, Frame* frame, int target) noexcept nogil:
    """(position, state): a missing child of the live transition into `target` that misses least."""
    cdef int limb, position, n_missing, least = searcher.rank + 1
    cdef uint64_t live
    cdef const uint8_t* children
    cdef Pair missing, chosen = pair(NONE, NONE)
    searcher.reason |= bit(target)
    for limb in range(searcher.n_masks):
        live = alive_in(frame)[limb] & having(searcher, searcher.rank, target)[limb]
        while live and least > 1:
            children = lowest_of(searcher, limb, live)
            live &= live - 1
            n_missing, missing = 0, chosen
            for position in range(searcher.rank):
                if not frame.required[position] & bit(children[position]):
                    missing = pair(position, children[position])
                    n_missing += 1
            if n_missing < least:
                chosen, least = missing, n_missing
    return chosen


cdef int unknown_position(TupleSearcher searcher, Frame* frame) noexcept nogil:
    """Where the required states are no known subset, or NONE."""
    cdef int position
    for position in range(searcher.rank):
        if not searcher.known[frame.required[position] >> 6] & bit(frame.required[position]):
            return position
    return NONE


cdef int solve_frame(TupleSearcher searcher, Frame* frame) except -1 nogil:
    """Is there a solution within this frame? Each depth requires a state more."""
    cdef uint32_t free, uncovered = searcher.wanted
    cdef int position
    cdef Pair child
    cdef Frame* branch
    if not propagate(searcher, frame, &uncovered):
        return False
    while True:
        searcher.steps_left -= 1
        if searcher.steps_left < 0:
            return False
        spend(8 * searcher.frame_size)
        if uncovered:
            child = child_towards(searcher, frame, hardest_target(searcher, frame, uncovered))
        else:
            position = unknown_position(searcher, frame)
            if position == NONE:
                return True
            free = frame.allowed[position] & ~frame.required[position]
            child = pair(position, lowest_bit(free) if free else NONE)
        if child.value == NONE:
            return False
        branch = copied(searcher, frame)
        if require_at(searcher, branch, child.key, bit(child.value)) and solve_frame(searcher, branch):
            return True
        if not exclude_at(searcher, frame, child.key, bit(child.value)):
            return False


@cython.final
cdef class TupleSearcher:
    def __cinit__(self, int n, int rank, numbers):
        """`numbers` has the children and target of each transition."""
        cdef Vec[int32_t] transitions
        from_array(transitions, numbers)
        cdef int64_t i, count = transitions.size() // (rank + 1)
        cdef int position, state
        self.n = n
        self.rank = rank
        self.n_masks = (count + 63) // 64
        self.frame_size = sizeof(Frame) // sizeof(uint64_t) + (1 + rank) * self.n_masks
        self.by_state.assign((rank + 1) * n * self.n_masks, 0)
        for i in range(count):
            for position in range(rank + 1):
                state = transitions[i * (rank + 1) + position]
                self.transitions.push(state)
                having(self, position, state)[i >> 6] |= bit(i)
            self.targets |= bit(transitions[i * (rank + 1) + rank])

    cdef void fill_row(self, const uint64_t* subsets, int free, uint64_t* masks) noexcept nogil:
        """With `subsets` at the other positions, the targets for each state at `free`."""
        cdef int limb, position, state
        cdef uint64_t enabled, states, here
        cdef const uint8_t* transition
        for state in range(row_stride(self.n)):
            masks[state] = 0
        for limb in range(self.n_masks):
            enabled = low_bits(self.transitions.size() // (self.rank + 1) - 64 * limb)
            for position in range(self.rank):
                if position != free:
                    states, here = subsets[position], 0
                    while states:
                        here |= having(self, position, lowest_bit(states))[limb]
                        states &= states - 1
                    enabled &= here
            while enabled:
                transition = lowest_of(self, limb, enabled)
                masks[transition[free]] |= bit(transition[self.rank])
                enabled &= enabled - 1

    cdef int begin(self, Hulls hulls, const uint64_t* known) except -1 nogil:
        """Prepare searches among the subsets of `hulls`, which are some. `known` may grow."""
        cdef int position
        self.up = hulls.up.data()
        self.down = hulls.down.data()
        self.known = known
        self.frames.assign((self.rank * self.n + 3) * self.frame_size, 0)
        cdef Frame* root = <Frame*>self.frames.data()
        add_having(self, self.rank, self.targets, alive_in(root))
        for position in range(self.rank):
            root.allowed[position] = low_bits(self.n)
            exclude_at(self, root, position, 0)
            require_at(self, root, position, 0)
        return 0

    cdef int is_image(self, uint32_t subset, int64_t most_steps) except -1 nogil:
        """An Answer. After NO, `reason` holds states of `subset` that cannot all be covered."""
        self.wanted = subset
        self.reason = 0
        self.steps_left = most_steps
        self.forbidden.assign(self.n_masks, 0)
        add_having(self, self.rank, self.targets & ~subset, self.forbidden.data())
        cdef bint found = solve_frame(self, copied(self, <Frame*>self.frames.data()))
        return YES if found else UNDECIDED if self.steps_left < 0 else NO
