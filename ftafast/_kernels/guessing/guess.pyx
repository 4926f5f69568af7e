"""The guess: some reachable subsets, sorted into classes by a tree of tests (Kearns and Vazirani).

A test asks whether a subset meets one context set. Each class has an *example*, a member whose
successors are known. If two such members go to different classes under a letter, the test that
separates those is stepped back over the letter, and splits the class. The classes then form an
automaton. To *teach* it a word is to add the subsets along that word. Tests only ever separate
subsets that differ in their language, so the classes are a lower bound on the canonical size.
"""

cdef int64_t SETS_PER_STATE = follow("SETS_PER_STATE", &SETS_PER_STATE)
# A check collects an error for so many, before the next guess.
cdef int64_t GUESSED_STATES_PER_ERROR = 8
cdef int64_t MEMBERS_OFFERED = 4  # the latest so many of a class are tried with a new context set
cdef int64_t WORK_BETWEEN_BOUNDS = 1 << 15  # after which a guess reports its lower bound

cdef enum:
    EMPTY_SET = 0  # the first subset
    DEAD = 1  # the branch of its class


# How a search has reached something: by the word of its parent, and then a letter.
cdef struct Origin:
    int32_t parent  # or NONE at the start
    Class letter  # or at the start the number of a leaf symbol

cdef struct Sample:
    int64_t first  # where the subset's states start
    int32_t count  # of them
    int32_t leaf  # the branch of its class
    int32_t older  # the member of that class before it, or NONE
    int32_t row  # of its successors, or NONE if they are not known

cdef struct Branch:
    Context test  # or NONE in a leaf
    int32_t missing  # the branch for the subsets that miss the test; the next is for the others
    int32_t parent  # or NONE at the root
    int32_t depth  # 0 at the root
    int32_t newest  # in a leaf: its latest member, or NONE
    int32_t example  # and one with successors, or NONE
    State state  # and its state in the automaton


@cython.final
cdef class Guess:
    """A guess for `source`, which has no dead ends. A word is a leaf symbol, and then classes."""

    cdef Arcs arcs  # the input
    cdef Contexts contexts  # its context sets so far
    cdef Vec[State] members  # of all subsets, one after the other
    cdef Vec[Sample] subsets  # each once
    cdef Keys hashes  # by subset; one that collides counts on
    cdef Vec[int32_t] starts  # by leaf symbol: its subset
    cdef Vec[int32_t] expanded  # by row: the subset whose successors it has
    cdef Vec[int32_t] successors  # by row and class of letters
    cdef Vec[Branch] tree  # the root is first
    cdef int64_t n_live  # classes with a member, but for that of the empty set
    cdef int64_t n_exemplified  # the branches below this are inner ones, empty, or have an example
    cdef int64_t n_agreeing  # so many rows, up to `cursor` and around, agree with their example
    cdef int64_t cursor  # the row to compare next
    cdef readonly int32_t size  # the states of the automaton, the dead one first
    cdef Vec[State] table  # by state and class of letters: the target
    cdef Vec[uint8_t] accepts  # by state
    cdef readonly int64_t n_errors  # words taught since the automaton was made
    cdef Vec[int32_t] word  # the one to teach

    def __cinit__(self, Moves source not None):
        cdef int32_t start
        self.arcs = Arcs(source)
        self.contexts, self.hashes = Contexts(self.arcs), Keys()
        self.tree.push(Branch(NONE, NONE, NONE, 0, NONE, NONE, NONE))
        self.split(0, LIVE)
        self.split(DEAD + 1, FINAL)
        self.intern(0, States(NULL, 0))
        for start in range(self.arcs.n_starts):
            self.starts.push(self.intern(0, self.arcs.gather_start(start)))

    def advance(self, int64_t work):
        """Work on for about `work` units. True once the classes form an automaton."""
        cdef int64_t deadline = work_done() + work
        cdef bint is_done = False
        with nogil:
            while not is_done and work_done() < deadline:
                if is_done := self.settle_some():
                    self.tabulate()
                self.report_bound()
        return is_done

    def moves(self):
        cdef Moves result = Moves(self.arcs.source.alphabet)
        cdef int32_t i
        with nogil:
            result.final.extend(self.accepts.data(), self.size)
            for i in range(self.arcs.n_starts):
                result.leaves.push(
                    pair(self.arcs.starts.items[self.arcs.starts.start[i]].key, self.start_of(i))
                )
            result.add_rows(self.table.data(), self.size)
        return result

    cdef int report_bound(self) except -1 nogil:
        report("states or more in the minimal automaton", self.n_live)
        return refuse_canonical_size(self.n_live) if self.n_live > state_limit() else 0

    cdef int limit_proof(self, int64_t n_sets) except -1 nogil:
        """Hold a proof to some sets for each state of the guess, and one for each of the input."""
        return limit_sets(n_sets, self.size + self.arcs.n // SETS_PER_STATE)

    cdef inline State start_of(self, int32_t start) noexcept nogil:
        return self.tree[self.subsets[self.starts[start]].leaf].state

    cdef inline State after(self, State state, Class letter) noexcept nogil:
        return self.table[<int64_t>state * self.arcs.n_classes + letter]

    cdef inline bint has_enough_errors(self) noexcept nogil:
        return self.n_errors > self.size // GUESSED_STATES_PER_ERROR

    cdef inline States states_of(self, int32_t subset) noexcept nogil:
        return States(self.members.at(self.subsets[subset].first), self.subsets[subset].count)

    cdef inline int32_t successor(self, int32_t subset, Class letter) noexcept nogil:
        return self.successors[<int64_t>self.subsets[subset].row * self.arcs.n_classes + letter]

    cdef int32_t sift(self, States states) except -1 nogil:
        cdef Branch* branch = self.tree.data()
        while branch.test != NONE:
            branch = self.tree.at(branch.missing + self.contexts.meets(branch.test, states))
        spend(branch.depth * (LOOKUP + states.count // 2))
        return branch - self.tree.data()

    cdef int32_t intern(self, Class letter, States states) except -1 nogil:
        """The number of the subset that this class has led to."""
        cdef uint64_t key = 0
        cdef int64_t i
        for i in range(states.count):
            key += scramble(states.items[i] + 1)
        key &= hash_bits()
        spend(INTERN + STEP * states.count)
        cdef int32_t subset = self.hashes.intern(key)
        while subset < self.subsets.size():
            if self.subsets[subset].count == states.count and self.arcs.has_all(
                letter, self.states_of(subset)
            ):
                return subset
            key += 1
            subset = self.hashes.intern(key)
        self.subsets.push(Sample(self.members.size(), states.count, NONE, NONE, NONE))
        self.members.extend(states.items, states.count)
        self.enter(subset, self.sift(states))
        return subset

    cdef inline void enter(self, int32_t subset, int32_t leaf) noexcept nogil:
        cdef Branch* branch = self.tree.at(leaf)
        if branch.newest == NONE:
            self.n_live += leaf != DEAD
            self.n_exemplified = min(self.n_exemplified, leaf)
        self.subsets[subset].leaf, self.subsets[subset].older = leaf, branch.newest
        branch.newest = subset
        if self.subsets[subset].row != NONE:
            branch.example = subset

    cdef int expand(self, int32_t subset) except -1 nogil:
        cdef Class letter
        if self.subsets[subset].row != NONE:
            return 0
        for letter in range(self.arcs.n_classes):
            if letter & 63 == 0:
                self.arcs.gather(self.states_of(subset), letter >> 6, ~<uint64_t>0)
            if self.arcs.present & bit(letter):
                self.successors.push(self.intern(letter, self.arcs.led_by(letter)))
            else:
                self.successors.push(EMPTY_SET)
        self.subsets[subset].row = self.expanded.size()
        self.expanded.push(subset)
        if self.tree[self.subsets[subset].leaf].example == NONE:
            self.tree[self.subsets[subset].leaf].example = subset
        self.n_agreeing = 0
        return 0

    cdef int spell(self, Vec[Origin]& origins, Origin origin) except -1 nogil:
        """Put the word of this origin in `word`."""
        self.word.assign(1, origin.letter)
        while origin.parent != NONE:
            origin = origins[origin.parent]
            self.word.push(origin.letter)
        reverse(self.word.data(), self.word.at(self.word.size()))
        return spend(VISIT * self.word.size())

    cdef int teach(self) except -1 nogil:
        cdef int32_t subset = self.starts[self.word[0]]
        cdef int64_t i
        for i in range(1, self.word.size()):
            self.expand(subset)
            subset = self.successor(subset, self.word[i])
        self.n_errors += 1
        return self.expand(subset)

    cdef int split(self, int32_t leaf, Context test) except -1 nogil:
        cdef int32_t older, first = self.tree.size(), subset = self.tree[leaf].newest
        self.tree.pad(first + 2, Branch(NONE, NONE, leaf, self.tree[leaf].depth + 1, NONE, NONE, 0))
        self.tree[leaf].test, self.tree[leaf].missing, self.tree[leaf].newest = test, first, NONE
        self.n_live -= subset != NONE
        self.n_agreeing = 0
        while subset != NONE:
            older = self.subsets[subset].older
            self.enter(subset, first + self.contexts.meets(test, self.states_of(subset)))
            spend(VISIT + STREAM * self.subsets[subset].count)
            subset = older
        return 0

    cdef int offer(self, Context context) except -1 nogil:
        """Split the classes among whose latest members this context set makes a difference."""
        cdef int32_t leaf, subset, n_tried, n_meeting
        cdef int64_t work = self.tree.size()
        for leaf in range(self.tree.size()):
            subset, n_tried, n_meeting = self.tree[leaf].newest, 0, 0
            if subset == NONE or self.subsets[subset].older == NONE:
                continue
            while subset != NONE and n_tried < MEMBERS_OFFERED and n_meeting in (0, n_tried):
                n_meeting += self.contexts.meets(context, self.states_of(subset))
                work += LOOKUP + self.subsets[subset].count // 2
                subset, n_tried = self.subsets[subset].older, n_tried + 1
            if 0 < n_meeting < n_tried:
                self.split(leaf, context)
        return spend(STREAM * work)

    cdef bint settle_some(self) except -1 nogil:
        """Split some classes. True once each has an example, with which all its members agree."""
        cdef int64_t deadline = work_done() + WORK_BETWEEN_BOUNDS
        cdef Branch* branch
        while work_done() < deadline:
            if self.n_exemplified < self.tree.size():
                branch = self.tree.at(self.n_exemplified)
                self.n_exemplified += 1
                if branch.newest != NONE and branch.example == NONE:
                    self.expand(branch.newest)
            elif self.n_agreeing < self.expanded.size():
                self.cursor = (self.cursor + 1) % self.expanded.size()
                self.n_agreeing += 1
                self.compare(self.expanded[self.cursor])
            else:
                return True
        return False

    cdef inline int compare(self, int32_t subset) except -1 nogil:
        cdef int32_t own, other, example = self.tree[self.subsets[subset].leaf].example
        cdef Class letter
        for letter in range(self.arcs.n_classes if example != subset else 0):
            own = self.subsets[self.successor(subset, letter)].leaf
            other = self.subsets[self.successor(example, letter)].leaf
            if own != other:
                while own != other:
                    if self.tree[own].depth > self.tree[other].depth:
                        own = self.tree[own].parent
                    else:
                        other = self.tree[other].parent
                self.split(
                    self.subsets[subset].leaf, self.contexts.before(letter, self.tree[own].test)
                )
                self.cursor -= 1  # it may disagree with its new example too
                break
        return spend(HOP + STEP * self.arcs.n_classes * (example != subset))

    cdef int tabulate(self) except -1 nogil:
        cdef int32_t leaf, example
        cdef Class letter
        self.size = self.n_errors = 0
        self.table.clear()
        self.accepts.clear()
        for leaf in range(self.tree.size()):
            self.tree[leaf].state = self.size
            self.size += self.tree[leaf].newest != NONE
        invariant(self.size == self.n_live + 1, "each class is counted once")
        for leaf in range(self.tree.size()):
            if self.tree[leaf].newest != NONE:
                example = self.tree[leaf].example
                self.accepts.push(self.contexts.meets(FINAL, self.states_of(example)))
                for letter in range(self.arcs.n_classes):
                    self.table.push(
                        self.tree[self.subsets[self.successor(example, letter)].leaf].state
                    )
        return spend(STEP * self.table.size() + LOOKUP * self.size)


cdef int refuse_canonical_size(int64_t count) except -1 with gil:
    raise CanonicalSizeError(
        f"reached the limit of {state_limit():,} states: the minimal automaton has at least "
        f"{count:,}; raise max_states (--max-states) to go further"
    )
