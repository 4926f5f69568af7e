"""The subset construction over masks, for up to 64 states and ranks up to 2.

At one argument of a symbol a subset matters only through the states that occur there, so all pairs
of such projections are tried, not all pairs of subsets.

Given signatures, only the first subset of each goes on, and transitions are tried in the order of
diagram/numbering.pyx. So the result is the minimal automaton, numbered canonically.
"""

# In the canonical order, a row is first tested against the subsets that have no number yet. That
# pays if it has this many pairs for each of them, and for each look-up of a possible argument.
cdef int64_t PAIRS_PER_MISSING = 2
cdef int64_t PAIRS_PER_PROBE = 4
# Their list is sifted whenever one in this many has got its number.
cdef int64_t MISSING_PER_UPDATE = 8
cdef enum:
    PROBED_PAIRS = 4096
    PAIRS_PER_SPARSE_IMAGE = 8  # if fewer than one in this many have an image, Layered finds those


@cython.final
cdef class AllPairs(FoundSubsets):
    cdef Signatures signatures  # or None, for a plain subset construction
    cdef Seen seen  # all of `found`
    cdef Keys classes  # the signatures of `states`
    cdef Vec[uint64_t] states  # the subsets that go on
    cdef int64_t n_sorted  # found[:this] are in `states`, or equivalent to one there
    cdef int64_t n_done  # states[:this] have met all earlier ones
    cdef bint is_probing  # whether the next two are counted
    cdef int64_t n_pairs  # pairs tried
    cdef int64_t n_images  # those of them whose image is not empty
    cdef Vec[int32_t] inner  # the symbols of rank 1 and 2, in the order in which they are tried
    cdef list owned_projections  # keeps those of `projections` alive
    cdef Vec[PyObject*] projections  # by side: Keys, of states[:n_done]
    cdef Saturation goal  # all subsets, if they are known beforehand
    cdef int64_t n_goal  # the number of their classes, or else NONE
    cdef Vec[uint32_t] missing  # those of them whose class was not in `states`, when last looked at
    cdef Vec[uint32_t] unions  # room for those of them that a row might give
    cdef Vec[Pair] hits  # room for (column, set) of those that it does give
    cdef int64_t n_missing  # about how many classes that was

    def __cinit__(self, MaskAutomaton automaton not None, Signatures signatures):
        cdef int64_t i
        self.automaton = automaton
        self.signatures = signatures
        self.seen = Seen(automaton.n)
        self.classes = Keys()
        self.n_goal = NONE
        self.owned_projections = [Keys() for _ in range(automaton.sides.size())]
        for keys in self.owned_projections:
            self.projections.push(<PyObject*>keys)
        self.inner.extend(automaton.unary.data(), automaton.unary.size())
        for i in range(automaton.sides.size() // 2):
            self.inner.push(automaton.sides[2 * i].symbol)
        if signatures is not None:
            sort_range(self.inner.data(), self.inner.at(self.inner.size()))
        for i in range(automaton.leaves.size()):
            self.add(masks_of(automaton, automaton.leaves[i])[0])
        self.sort_out()

    @property
    def n_states(self):
        return self.states.size()

    @property
    def work_ahead(self):
        """The least that the subsets found so far will still take."""
        cdef int64_t i, columns = 0, waiting = self.states.size() - self.n_done
        for i in range(self.projections.size()):
            # Only where each subset is its own projection are later ones sure to have a row.
            if self.automaton.sides[i].used == low_bits(self.automaton.n):
                columns += (<Keys>self.projections[i ^ 1]).keys.size()
        return int(<double>waiting * (VISIT * self.inner.size() + STREAM * columns))

    @property
    def work_expected(self):
        """The work for all pairs of the subsets so far, if projections come at today's rate."""
        cdef int64_t side
        cdef double pairs = 0, scale = self.states.size() / <double>max(1, self.n_done)
        for side in range(0, self.projections.size(), 2):
            pairs += (
                scale * (<Keys>self.projections[side]).keys.size()
                * scale * (<Keys>self.projections[side + 1]).keys.size()
            )
        return int(WIDE_IMAGE * pairs)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t i, deadline = work_done() + work
        with nogil:
            while self.has_work() and work_done() < deadline:
                self.step()
            if self.states.size() == self.n_goal:
                for i in range(self.goal.found.size()):
                    self.add(self.goal.found[i])
                    pace(i)
        return not self.has_work()

    def proves_sparse(self, int64_t work):
        """Work on for up to `work` units. True if many pairs were tried, and few had an image."""
        cdef int64_t deadline = work_done() + work
        self.is_probing = True
        with nogil:
            while self.n_pairs < PROBED_PAIRS and self.has_work() and work_done() < deadline:
                self.step()
        self.is_probing = False
        return self.n_pairs >= max(PROBED_PAIRS, PAIRS_PER_SPARSE_IMAGE * self.n_images + 1)

    def aim_at(self, Saturation goal not None, int64_t n_classes):
        """Given all subsets in a list, only the order of their classes is left to find."""
        cdef int64_t i
        self.goal, self.n_goal, self.n_missing = goal, n_classes, INT64_MAX
        self.missing.assign(goal.found.size() + 16, 0)  # vectors read past the end
        self.missing.resize(goal.found.size())
        self.unions.resize(goal.found.size())
        for i in range(goal.found.size()):
            self.missing[i] = goal.found[i]

    def list_ascending(self):
        """Sort `found`, which ends the construction."""
        sort_range(self.found.data(), self.found.at(self.found.size()))

    def least_bytes(self):
        return self.table_bytes(self.states), True

    def count_classes(self, contexts):
        return contexts.signatures.count_distinct(self)

    cdef inline bint has_work(self) noexcept nogil:
        return self.n_done < self.states.size() != self.n_goal

    cdef int step(self) except -1 nogil:
        cdef uint64_t subset = self.states[self.n_done]
        cdef int64_t i, left
        cdef bint right_first = self.signatures is not None
        self.n_done += 1
        if self.n_goal != NONE and self.n_goal - self.states.size() < (
            self.n_missing // MISSING_PER_UPDATE * (MISSING_PER_UPDATE - 1)
        ):
            self.update_missing()
        for i in range(self.inner.size()):
            if self.automaton.ranks[self.inner[i]] == 1:
                self.add(image(masks_of(self.automaton, self.inner[i]), subset))
            else:
                left = self.automaton.place[self.inner[i]]
                self.add_row(left + right_first, subset)
                self.add_row(left + 1 - right_first, subset)
            self.sort_out()
        return spend(VISIT * (self.automaton.unary.size() + self.automaton.sides.size()))

    cdef int add_row(self, int64_t side, uint64_t subset) except -1 nogil:
        cdef Vec[uint64_t]* others = &(<Keys>self.projections[side ^ 1]).keys
        cdef int64_t known = (<Keys>self.projections[side]).keys.size()
        cdef Fixed fixed = fix(self.automaton, side, subset & self.automaton.sides[side].used)
        if fixed.subset == 0 or (<Keys>self.projections[side]).intern(fixed.subset) < known:
            return 0
        if others.size() == 0:
            return 0
        if self.is_probing:
            return self.probe(fixed, others.data(), others.size())
        if self.n_goal != NONE and PAIRS_PER_MISSING * self.missing.size() < others.size():
            if self.add_missing(fixed, <Keys>self.projections[side ^ 1]):
                return 0
        return self.seen.add_images(fixed, others.data(), others.size(), self.found)

    cdef int probe(self, Fixed fixed, const uint64_t* others, int64_t count) except -1 nogil:
        """Count the pairs with an image."""
        cdef MaskRow row
        cdef int64_t i
        load_row(&row, fixed)
        for i in range(count):
            self.n_images += row_image(&row, others[i]) != 0
            self.add(row_image(&row, others[i]))
        self.n_pairs += count
        return spend(HOP * self.automaton.n + WIDE_IMAGE * count)

    cdef bint add_missing(self, Fixed fixed, Keys others) except -1 nogil:
        """Find a row's new images by asking for each missing set. False if that would not pay.

        The set must be the union of the row's masks within it. The other argument then lies within
        those masks' states, and has each that no other can replace.
        """
        cdef uint64_t[64] masks
        cdef uint64_t wanted, allowed, once, twice, free, added
        cdef int64_t i, probes = others.keys.size() // PAIRS_PER_PROBE
        cdef int state, column
        cdef int64_t count = unions_among(
            simd_level(), fixed, self.missing.data(), self.missing.size(), self.unions.data()
        )
        spend(SETUP + STREAM * self.missing.size() + VISIT * count)
        self.hits.clear()
        if count:
            fill_masks(fixed, masks)
        for i in range(count):
            wanted, allowed, once, twice = self.unions[i], 0, 0, 0
            if self.seen.has(wanted):
                continue
            for state in range(fixed.n):
                added = 0 if masks[state] & ~wanted else masks[state]
                allowed |= <uint64_t>(added == masks[state]) << state
                twice |= once & added
                once |= added
            free = allowed
            for state in range(fixed.n):
                free &= ~(<uint64_t>(masks[state] & ~twice != 0) << state)
            added = free
            probes -= n_subsets(count_bits(free))
            if probes < 0:
                return False
            added = free
            while True:
                column = find_key(others, allowed ^ added)
                if column != NONE and image(masks, allowed ^ added) == wanted:
                    self.hits.push(pair(column, wanted))
                if added == 0:
                    break
                added = (added - 1) & free
        for i in range(sort_unique(self.hits.data(), self.hits.size())):
            self.add(self.hits[i].value)
        return True

    cdef int update_missing(self) except -1 nogil:
        cdef int64_t i, kept = 0
        for i in range(self.missing.size()):
            if find_key(self.classes, signature_of(self.signatures, self.missing[i])) == NONE:
                self.missing[kept] = self.missing[i]
                kept += 1
            spend(LOOKUP + STREAM * self.signatures.contexts.size())
        self.missing.resize(kept)
        self.n_missing = self.n_goal - self.states.size() + MISSING_PER_UPDATE - 1
        return 0

    cdef inline int add(self, uint64_t subset) except -1 nogil:
        if self.seen.add(subset):
            self.found.push(subset)
        return 0

    cdef inline int sort_out(self) except -1 nogil:
        cdef uint64_t subset
        while self.n_sorted < self.found.size():
            subset = self.found[self.n_sorted]
            self.n_sorted += 1
            if self.signatures is not None:
                spend(VISIT + STREAM * self.signatures.contexts.size())
                if self.classes.intern(signature_of(self.signatures, subset)) < self.states.size():
                    continue
            self.states.push(subset)
            report_states("subsets", self.states.size())
        return 0
