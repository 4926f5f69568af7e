"""The search of preimage_binary.pyx for a symbol of any rank: is X the image of known subsets?

Each argument has its required and its allowed states, rounded by the hulls. Transitions are bits.
One is *alive* while all its children are allowed, and *held* where its child is required. A
transition into a state outside X that is held at all positions but one rules out its child there.
The search branches on one child at a time, required or ruled out: first to cover the states of X,
the one with the fewest live transitions first, then until each argument is a known subset.
Exponential at worst: callers cap it.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ftafast._kernels.base cimport (
    HOP, MERGE, NONE, SETUP, STEP, STREAM, Pair, bit, low_bits, lowest_bit, pair, spend,
)

cdef enum:
    MANY_CHOICES = 16


cdef inline uint64_t* alive_in(Frame* frame) noexcept nogil:
    return <uint64_t*>(frame + 1)


cdef inline uint64_t* held_in(AnyRankSearch search, Frame* frame, int position) noexcept nogil:
    return alive_in(frame) + (1 + position) * search.n_masks


cdef inline Frame* copied(AnyRankSearch search, Frame* frame) noexcept nogil:
    """The frame of the next depth."""
    cdef uint64_t* following = <uint64_t*>frame + search.frame_size
    return <Frame*>memcpy(following, frame, sizeof(uint64_t) * search.frame_size)


cdef inline uint64_t* having(AnyRankSearch search, int position, int state) noexcept nogil:
    return search.by_state.at((position * search.n + state) * search.n_masks)


cdef inline const uint8_t* lowest_of(AnyRankSearch search, int limb, uint64_t bits) noexcept nogil:
    """The children and target of the first of these transitions."""
    return search.transitions + (64 * limb + lowest_bit(bits)) * (search.rank + 1)


cdef inline void add_having(
    AnyRankSearch search, int position, uint32_t states, uint64_t* transitions
) noexcept nogil:
    cdef int limb
    cdef const uint64_t* added
    while states:
        added = having(search, position, lowest_bit(states))
        states &= states - 1
        for limb in range(search.n_masks):
            transitions[limb] |= added[limb]


cdef inline bint require_at(
    AnyRankSearch search, Frame* frame, int position, uint32_t states
) noexcept nogil:
    cdef uint32_t required = round_up(search.known, frame.required[position] | states)
    if required & ~frame.allowed[position]:
        return False
    add_having(
        search, position, required & ~frame.required[position], held_in(search, frame, position)
    )
    frame.required[position] = required
    return True


cdef inline bint exclude_at(
    AnyRankSearch search, Frame* frame, int position, uint32_t states
) noexcept nogil:
    cdef uint32_t allowed = round_down(search.known, frame.allowed[position] & ~states)
    cdef uint32_t removed = frame.allowed[position] & ~allowed
    cdef const uint64_t* dead
    cdef int limb
    if allowed == 0 or frame.required[position] & ~allowed:
        return False
    frame.allowed[position] = allowed
    while removed:
        dead = having(search, position, lowest_bit(removed))
        removed &= removed - 1
        for limb in range(search.n_masks):
            alive_in(frame)[limb] &= ~dead[limb]
    return True


cdef bint propagate(AnyRankSearch search, Frame* frame, uint32_t* uncovered) noexcept nogil:
    """Rule out the children that would complete a forbidden transition. False if one is held."""
    cdef uint32_t[MOST_RANK] excluded
    cdef uint64_t complete, one_short, held, bits
    cdef int position, limb, rank = search.rank
    for position in range(rank):
        excluded[position] = 0
    for limb in range(search.n_masks):
        complete, one_short = alive_in(frame)[limb], 0
        for position in range(rank):
            held = held_in(search, frame, position)[limb]
            one_short = one_short & held | complete & ~held
            complete &= held
        if complete & search.forbidden[limb]:
            return False
        while complete:
            uncovered[0] &= ~bit(lowest_of(search, limb, complete)[rank])
            complete &= complete - 1
        one_short &= search.forbidden[limb]
        for position in range(rank if one_short else 0):
            bits = one_short & ~held_in(search, frame, position)[limb]
            while bits:
                excluded[position] |= bit(lowest_of(search, limb, bits)[position])
                bits &= bits - 1
    for position in range(rank):
        if excluded[position] and not exclude_at(search, frame, position, excluded[position]):
            return False
    return True


cdef int hardest_target(AnyRankSearch search, Frame* frame, uint32_t uncovered) noexcept nogil:
    cdef int state, limb, score, chosen = lowest_bit(uncovered), least = MANY_CHOICES
    cdef uint64_t bits
    while uncovered and least:
        state = lowest_bit(uncovered)
        uncovered &= uncovered - 1
        # A state that is already blamed keeps the reason for a failure small.
        score = not search.attempt.reason & bit(state)
        for limb in range(search.n_masks):
            bits = alive_in(frame)[limb] & having(search, search.rank, state)[limb]
            while bits and score < least:
                bits &= bits - 1
                score += 1
        if score < least:
            chosen, least = state, score
    return chosen


cdef Pair child_towards(AnyRankSearch search, Frame* frame, int target) noexcept nogil:
    """(position, state): a missing child of the live transition into `target` that misses least."""
    cdef int limb, position, n_missing, least = search.rank + 1
    cdef uint64_t live
    cdef const uint8_t* children
    cdef Pair missing, chosen = pair(NONE, NONE)
    search.attempt.reason |= bit(target)
    for limb in range(search.n_masks):
        live = alive_in(frame)[limb] & having(search, search.rank, target)[limb]
        while live and least > 1:
            children = lowest_of(search, limb, live)
            live &= live - 1
            n_missing, missing = 0, chosen
            for position in range(search.rank):
                if not frame.required[position] & bit(children[position]):
                    missing = pair(position, children[position])
                    n_missing += 1
            if n_missing < least:
                chosen, least = missing, n_missing
    return chosen


cdef int unknown_position(AnyRankSearch search, Frame* frame) noexcept nogil:
    """Where the required states are no known subset, or NONE."""
    cdef int position
    for position in range(search.rank):
        if not is_known(search.known, frame.required[position]):
            return position
    return NONE


cdef int solve_frame(AnyRankSearch search, Frame* frame) except -1 nogil:
    """Is there a solution within this frame? Each depth requires a state more."""
    cdef uint32_t free, uncovered = search.wanted
    cdef int position
    cdef Pair child
    cdef Frame* branch
    spend(SETUP + HOP * search.rank * search.n_masks)
    if not propagate(search, frame, &uncovered):
        return False
    while True:
        search.attempt.steps_left -= 1
        if search.attempt.steps_left < 0:
            return False
        spend(SETUP + MERGE * search.n * search.n_masks)
        if uncovered:
            child = child_towards(search, frame, hardest_target(search, frame, uncovered))
        else:
            position = unknown_position(search, frame)
            if position == NONE:
                return True
            search.attempt.may_change = True
            free = frame.allowed[position] & ~frame.required[position]
            child = pair(position, lowest_bit(free) if free else NONE)
        if child.value == NONE:
            return False
        branch = copied(search, frame)
        if require_at(search, branch, child.key, bit(child.value)) and solve_frame(search, branch):
            return True
        if not exclude_at(search, frame, child.key, bit(child.value)):
            return False


@cython.final
cdef class AnyRankSearch:
    def __cinit__(self, Known known not None):
        self.known = known

    cdef int build(self, int n, int rank, const uint8_t* rules, int64_t count) except -1 nogil:
        """Index a symbol, given the children and target of each transition."""
        cdef int64_t i
        cdef int position
        self.n, self.rank, self.transitions = n, rank, rules
        self.n_masks = (count + 63) // 64
        self.frame_size = sizeof(Frame) // sizeof(uint64_t) + (1 + rank) * self.n_masks
        self.by_state.assign((rank + 1) * n * self.n_masks, 0)
        self.targets = 0
        for i in range(count):
            for position in range(rank + 1):
                having(self, position, rules[i * (rank + 1) + position])[i >> 6] |= bit(i)
            self.targets |= bit(rules[i * (rank + 1) + rank])
        self.frames.assign((rank * n + 3) * self.frame_size, 0)
        cdef Frame* root = <Frame*>self.frames.data()
        add_having(self, rank, self.targets, alive_in(root))
        for position in range(rank):
            root.allowed[position] = low_bits(n)
            exclude_at(self, root, position, 0)
            require_at(self, root, position, 0)
        return spend(STEP * count * rank + STREAM * self.frames.size())

    cdef int is_image(self, uint32_t subset, int64_t most_steps) except -1 nogil:
        """An Answer."""
        self.wanted = subset
        self.attempt = Attempt(0, False, most_steps)
        self.forbidden.assign(self.n_masks, 0)
        add_having(self, self.rank, self.targets & ~subset, self.forbidden.data())
        if solve_frame(self, copied(self, <Frame*>self.frames.data())):
            return YES
        return UNDECIDED if self.attempt.steps_left < 0 else NO
