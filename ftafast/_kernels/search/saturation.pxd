# What the next round is spent on.
cdef enum Phase:
    FINISH_ALL_TUPLES  # little is left of them
    MAKE_TABLES  # once, for walking and scanning
    SAMPLE_TUPLES  # while random ones keep finding subsets
    TRY_RARE_TUPLES  # all tuples, first those that may set off a walk which has run dry
    WALK_ON
    BEGIN_PASS
    SCAN_ON

# What the threads do in a round.
cdef enum Task:
    WALK  # from the tuples that wait
    SAMPLE  # random tuples, and walks from their finds
    SCAN
    LOWER_AND_UPPER_HULL


@cython.final
cdef class Saturation(FoundSubsets):
    cdef Known known  # the subsets so far; `found` has them only after `list_ascending`
    cdef Symbols symbols  # the automaton
    cdef AllTuples tuples  # the start
    cdef Scan scan  # the end
    cdef list owned_workers  # keeps those of `workers` alive
    cdef Vec[PyObject*] workers  # one for each thread
    cdef object in_parallel  # None, or calls a function in each thread
    cdef double rival_work  # what walking and scanning have cost, or at first are expected to
    cdef double tuple_credit  # work that all tuples may do although they are far from their end
    cdef double sample_credit  # and random tuples

    cdef int restart(self) except -1 nogil
    cdef bint run(self, int64_t work) except -1 nogil
    cdef bint is_walking(self) noexcept nogil
    cdef bint is_finished(self) noexcept nogil
    cdef int step(self) except -1 nogil
    cdef Phase next_phase(self) except? WALK_ON nogil
    cdef bint is_sparse(self) noexcept nogil
    cdef int64_t search_in(self, Phase phase) except -1 nogil
    cdef int begin_pass(self) except -1 nogil
    cdef void credit_tuples(self, int64_t scan_work) noexcept nogil
    cdef int64_t run_round(self, Task task, int64_t work, bint* flag) except -1 nogil
    cdef int64_t run_in_threads(self, Task task, int64_t work, bint* flag) except -1 with gil
    cdef int64_t classes_under(self, Signatures signatures) except -1 nogil
