"""Finds, among the cores of a state of the guess, one that lies within a given set.

Each core has a *sketch*, one of 64 bits for each of its states. Where a state has many cores,
each is filed under one of its own states, the one with the shortest list.
"""

cdef int64_t MOST_UNFILED = 128  # cores of a state that are searched one by one

cdef struct Core:
    int64_t first  # where its states start
    int32_t count  # of them; 0 once it is dead
    State state  # of the guess
    int32_t newest_use  # or NONE

cdef struct Filed:
    uint64_t sketch  # of the core
    int32_t core  # its number

# A list in `CoreIndex.filed`, with room up to the next power of two.
cdef struct Shelf:
    int64_t first  # where it starts
    int64_t count  # of its cores


cdef inline uint64_t sketch_of(States states) noexcept nogil:
    cdef uint64_t sketch = 0
    cdef int64_t i
    for i in range(states.count):
        sketch |= bit(states.items[i] * 0x9E3779B1U >> 26)
    return sketch


@cython.final
cdef class CoreIndex:
    cdef Arcs arcs  # has the set that is asked about
    cdef Vec[Core] cores  # in the order of their arrival
    cdef Vec[State] members  # of all cores
    cdef Vec[Filed] filed  # of all shelves
    cdef Vec[Shelf] shelves  # first one for each state of the guess, with all its cores
    cdef Vec[int64_t] directory  # by state of the guess: where its `shelf_of` starts, or NONE
    cdef Vec[int32_t] shelf_of  # by such a state and a state of the input: a shelf, or NONE

    def __cinit__(self, Arcs arcs not None):
        self.arcs = arcs

    cdef int clear(self, int32_t n_guessed) except -1 nogil:
        self.cores.clear()
        self.members.clear()
        self.filed.clear()
        self.shelf_of.clear()
        self.shelves.assign(n_guessed, Shelf(0, 0))
        self.directory.assign(n_guessed, NONE)
        return 0

    cdef inline States states_of(self, int32_t core) noexcept nogil:
        return States(self.members.at(self.cores[core].first), self.cores[core].count)

    cdef int shelve(self, int32_t number, Filed entry) except -1 nogil:
        cdef Shelf* shelf = self.shelves.at(number)
        cdef int64_t end = self.filed.size()
        if shelf.count & (shelf.count - 1) == 0:
            self.filed.resize(end + max(1, 2 * shelf.count))
            memcpy(self.filed.at(end), self.filed.at(shelf.first), shelf.count * sizeof(Filed))
            shelf.first = end
        self.filed[shelf.first + shelf.count] = entry
        shelf.count += 1
        return 0

    cdef int file(self, Filed entry) except -1 nogil:
        cdef int32_t* shelf_of = self.shelf_of.at(self.directory[self.cores[entry.core].state])
        cdef int32_t* best = NULL
        cdef States states = self.states_of(entry.core)
        cdef int64_t i
        for i in range(states.count):
            if shelf_of[states.items[i]] == NONE:
                shelf_of[states.items[i]] = self.shelves.size()
                self.shelves.push(Shelf(0, 0))
            if best == NULL or (
                self.shelves[shelf_of[states.items[i]]].count < self.shelves[best[0]].count
            ):
                best = shelf_of + states.items[i]
        return self.shelve(best[0], entry) if best else 0

    cdef int32_t add(self, State state, States states) except -1 nogil:
        cdef Filed entry = Filed(sketch_of(states), self.cores.size())
        cdef int64_t i
        self.cores.push(Core(self.members.size(), states.count, state, NONE))
        self.members.extend(states.items, states.count)
        self.shelve(state, entry)
        if self.directory[state] != NONE:
            self.file(entry)
        elif self.shelves[state].count > MOST_UNFILED:
            self.directory[state] = self.shelf_of.size()
            self.shelf_of.pad(self.shelf_of.size() + self.arcs.n, NONE)
            for i in range(self.shelves[state].count):
                self.file(self.filed[self.shelves[state].first + i])
            spend(STREAM * self.arcs.n)
        spend(VISIT + HOP * states.count)
        return entry.core

    cdef inline int32_t search(
        self, Shelf shelf, uint64_t outside, Class letter, int64_t* work
    ) noexcept nogil:
        cdef const Filed* entries = self.filed.at(shelf.first)
        cdef int64_t i
        for i in range(shelf.count):
            if entries[i].sketch & outside == 0:
                work[0] += HOP
                if self.cores[entries[i].core].count and self.arcs.has_all(
                    letter, self.states_of(entries[i].core)
                ):
                    work[0] += i
                    return entries[i].core
        work[0] += STEP + shelf.count
        return NONE

    cdef int32_t within(self, State state, Class letter) except -2 nogil:
        """A live core within the set that this class has led to, or NONE."""
        cdef States states = self.arcs.led_by(letter)
        cdef uint64_t outside = ~sketch_of(states)
        cdef int64_t i, work = VISIT + states.count
        cdef int32_t shelf, core = NONE
        if self.directory[state] == NONE:
            core = self.search(self.shelves[state], outside, letter, &work)
        else:
            for i in range(states.count):
                shelf = self.shelf_of[self.directory[state] + states.items[i]]
                if shelf != NONE:
                    core = self.search(self.shelves[shelf], outside, letter, &work)
                    if core != NONE:
                        break
        spend(STREAM * work)
        return core
