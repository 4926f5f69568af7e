"""Does the guess accept all that the input does? One pass over their product says."""

# The states of the input that a word was the first to pair with its state of the guess.
cdef struct Arrival:
    State state  # of the guess
    int32_t count  # of the others, which follow those of the arrival before


@cython.final
cdef class ProductCheck:
    """Looks for words that only the input accepts, and teaches them to the guess."""

    cdef Guess guess  # as `advance` has left it
    cdef Vec[uint64_t] seen  # by state of the guess, a bit set of the input's
    cdef Vec[Arrival] arrivals  # breadth first
    cdef Vec[Origin] origins  # by arrival
    cdef Vec[State] states  # of all arrivals
    cdef int64_t n_done  # arrivals that have been followed
    cdef int64_t n_done_states  # and their states
    cdef Vec[uint8_t] is_blamed  # by state of the guess: whether a word from it has been taught

    def __cinit__(self, Guess guess not None):
        cdef int32_t start
        self.guess = guess
        with nogil:
            self.seen.assign(guess.size * guess.contexts.width, 0)
            self.is_blamed.assign(guess.size, False)
            spend(STREAM * self.seen.size())
            for start in range(guess.arcs.n_starts):
                self.add(Origin(NONE, start), guess.start_of(start), guess.arcs.gather_start(start))

    def advance(self, int64_t work):
        """Work on for about `work` units. True once it has found enough errors, or all."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.has_work() and work_done() < deadline:
                self.follow()
        return not self.has_work()

    cdef inline bint has_work(self) noexcept nogil:
        return self.n_done < self.arrivals.size() and not self.guess.has_enough_errors()

    cdef inline uint64_t* seen_with(self, State state) noexcept nogil:
        return self.seen.at(state * self.guess.contexts.width)

    cdef inline int add(self, Origin origin, State state, States states) except -1 nogil:
        self.states.extend(states.items, states.count)
        self.arrivals.push(Arrival(state, states.count))
        self.origins.push(origin)
        return 0

    cdef int follow(self) except -1 nogil:
        cdef Arrival arrival = self.arrivals[self.n_done]
        cdef Origin origin = self.origins[self.n_done]
        cdef int64_t limb, first = self.n_done_states
        cdef uint64_t* seen[64]
        cdef uint64_t classes
        cdef Class letter
        cdef State blamed = arrival.state
        self.n_done += 1
        self.n_done_states += arrival.count
        if arrival.state == 0 or not self.guess.accepts[arrival.state] and (
            self.guess.contexts.meets(FINAL, States(self.states.at(first), arrival.count))
        ):
            if origin.parent != NONE:
                blamed = self.arrivals[origin.parent].state
            if not self.is_blamed[blamed]:
                self.is_blamed[blamed] = True
                self.guess.spell(self.origins, origin)
                self.guess.teach()
            return 0
        for limb in range(self.guess.arcs.source.n_limbs):
            for letter in range(64 * limb, min(64 * limb + 64, self.guess.arcs.n_classes)):
                seen[letter & 63] = self.seen_with(self.guess.after(arrival.state, letter))
            self.guess.arcs.gather_unseen(States(self.states.at(first), arrival.count), limb, seen)
            classes = self.guess.arcs.present
            while classes:
                letter = 64 * limb + lowest_bit(classes)
                self.add(
                    Origin(self.n_done - 1, letter), self.guess.after(arrival.state, letter),
                    self.guess.arcs.led_by(letter),
                )
                classes &= classes - 1
        return spend(VISIT + STREAM * self.guess.arcs.n_classes)
