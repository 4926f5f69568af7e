"""Does the input accept all that the guess does? Antichains of whole subsets, as bit sets.

On random automata cores do not get small, and plain antichains are faster. Their cost is the search
for a kept subset within a new one. So each state has a bit for each kept subset, and the search ORs
the bits of the states outside the new one, for 512 kept subsets at a time. Small subsets go first.
"""

cdef enum:
    PAGE_MASKS = 8  # a *page* has so many masks for each state, for 512 subsets
    ROWS_AT_ONCE = 8

cdef struct Page:
    int32_t later  # the next page of its state of the guess, or NONE
    int32_t count  # of its subsets

cdef struct Candidate:
    State state  # of the guess
    int32_t page  # the first that may have a subset within it, or NONE for all


@cython.final
cdef class SubsetProof:
    """Proves a guess by antichains, or teaches it the first error that it finds."""

    cdef Guess guess  # as its `advance` has left it
    cdef BitSteps steps  # its input
    cdef Vec[Candidate] candidates  # subsets that had no kept one within them, when they were met
    cdef Vec[Origin] origins  # by candidate
    cdef Vec[uint64_t] subsets  # likewise
    cdef Vec[uint64_t] waiting  # a heap of candidates, by size
    cdef Vec[Page] pages  # of all states
    cdef Vec[uint64_t] rows  # by page and state; a last row has the places that are still free
    cdef Vec[int32_t] first_page  # by state of the guess, or NONE
    cdef Vec[int32_t] outside  # for a search: where the rows of the absent states start
    cdef int32_t page  # and where to begin; afterwards the last page that it has seen
    cdef int64_t work  # that it has done
    cdef int64_t n_kept  # subsets

    def __cinit__(self, Guess guess not None):
        cdef Vec[uint64_t] subset
        cdef States states
        cdef int64_t i, start
        self.guess, self.steps = guess, BitSteps(guess.arcs.source)
        self.first_page.assign(guess.size, NONE)
        for start in range(guess.arcs.n_starts):
            states = guess.arcs.gather_start(start)
            subset.assign(self.steps.width, 0)
            for i in range(states.count):
                subset[states.items[i] >> 6] |= bit(states.items[i])
            self.offer(Origin(NONE, start), guess.start_of(start), subset.data())

    def advance(self, int64_t work):
        """Work on for about `work` units. True once it has found an error, or all is proved."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.has_work() and work_done() < deadline:
                self.take(dequeue(self.waiting))
            self.guess.limit_proof(self.n_kept)
        return not self.has_work()

    cdef inline bint has_work(self) noexcept nogil:
        return self.waiting.size() and self.guess.n_errors == 0

    cdef inline uint64_t* rows_of(self, int64_t page) noexcept nogil:
        return self.rows.at(page * (self.guess.arcs.n + 1) * PAGE_MASKS)

    cdef bint is_covered(self, State state, int32_t page, const uint64_t* subset) except -1 nogil:
        cdef int64_t limb, n = self.guess.arcs.n, count = 1
        cdef uint64_t absent
        self.outside.assign(1, n * PAGE_MASKS)
        self.outside.reserve_more(n + ROWS_AT_ONCE)
        cdef int32_t* outside = self.outside.data()
        for limb in range(self.steps.width):
            absent = ~subset[limb] & low_bits(n - 64 * limb)
            while absent:
                outside[count] = (64 * limb + lowest_bit(absent)) * PAGE_MASKS
                count, absent = count + 1, absent & (absent - 1)
        self.outside.set_size(count)
        self.outside.pad((count + ROWS_AT_ONCE - 1) // ROWS_AT_ONCE * ROWS_AT_ONCE, outside[0])
        self.page, self.work = self.first_page[state] if page == NONE else page, SETUP + count
        cdef bint found = tuned(simd_level(), search_pages, <void*>self)
        spend(STREAM * self.work)
        return found

    cdef int offer(self, Origin origin, State state, const uint64_t* subset) except -1 nogil:
        cdef uint64_t final = 0
        cdef int64_t limb, size = 0
        for limb in range(self.steps.width):
            size += count_bits(subset[limb])
            final |= subset[limb] & self.guess.contexts.bits[limb]
        if size == 0 or self.guess.accepts[state] and not final:
            self.guess.spell(self.origins, origin)
            return self.guess.teach()
        if not self.is_covered(state, NONE, subset):
            enqueue(self.waiting, size, self.candidates.size())
            self.candidates.push(Candidate(state, self.page))
            self.origins.push(origin)
            self.subsets.extend(subset, self.steps.width)
        return 0

    cdef int take(self, int32_t number) except -1 nogil:
        cdef const uint64_t* subset = self.subsets.at(number * self.steps.width)
        cdef State target, state = self.candidates[number].state
        cdef Class letter
        if self.is_covered(state, self.candidates[number].page, subset):
            return 0
        self.keep(state, subset)
        self.steps.gather(subset)
        for letter in range(self.guess.arcs.n_classes):
            target = self.guess.after(state, letter)
            if target:
                self.offer(
                    Origin(number, letter), target, self.steps.after.at(letter * self.steps.width)
                )
        return 0

    cdef int keep(self, State state, const uint64_t* subset) except -1 nogil:
        """Keep a subset, after a search in vain that has ended on the state's last page."""
        cdef int64_t limb, n = self.guess.arcs.n
        cdef uint64_t members
        if self.page == NONE or self.pages[self.page].count == 64 * PAGE_MASKS:
            if self.page == NONE:
                self.first_page[state] = self.pages.size()
            else:
                self.pages[self.page].later = self.pages.size()
            self.page = self.pages.size()
            self.pages.push(Page(NONE, 0))
            self.rows.pad(self.rows.size() + n * PAGE_MASKS, 0)
            self.rows.pad(self.rows.size() + PAGE_MASKS, ~<uint64_t>0)
            spend(STREAM * n * PAGE_MASKS)
        cdef int32_t place = self.pages[self.page].count
        cdef uint64_t* column = self.rows_of(self.page) + (place >> 6)
        self.pages[self.page].count += 1
        self.n_kept += 1
        column[n * PAGE_MASKS] ^= bit(place)
        for limb in range(self.steps.width):
            members = subset[limb]
            while members:
                column[(64 * limb + lowest_bit(members)) * PAGE_MASKS] |= bit(place)
                members &= members - 1
        return 0


cdef int64_t search_pages(void* proof) noexcept nogil:
    """Whether a subset on `page` or a later one has none of the states `outside`."""
    cdef const int32_t* outside = (<SubsetProof>proof).outside.data()
    cdef int64_t i, at, n_outside = (<SubsetProof>proof).outside.size()
    cdef int32_t page = (<SubsetProof>proof).page
    cdef uint64_t[PAGE_MASKS] struck
    cdef uint64_t common = 0
    cdef const uint64_t* rows
    cdef int64_t* work = &(<SubsetProof>proof).work
    cdef int limb
    while page != NONE:
        (<SubsetProof>proof).page = page
        rows, at, common = (<SubsetProof>proof).rows_of(page), 0, 0
        for limb in range(PAGE_MASKS):
            struck[limb] = 0
        while ~common and at < n_outside:
            for i in range(at, at + ROWS_AT_ONCE):
                for limb in range(PAGE_MASKS):
                    struck[limb] |= rows[outside[i] + limb]
            at, common = at + ROWS_AT_ONCE, ~<uint64_t>0
            for limb in range(PAGE_MASKS):
                common &= struck[limb]
        work[0] += HOP + at
        if ~common:
            return True
        page = (<SubsetProof>proof).pages[page].later
    return False
