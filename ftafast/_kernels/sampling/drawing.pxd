# A transition of an automaton of up to 64 states.
cdef struct Dependency:
    uint64_t children  # a mask
    uint64_t target  # a mask


@cython.final
cdef class Sampler:
    cdef int32_t n  # states
    cdef readonly Rules rules  # the last draw
    cdef Vec[double] rates  # by symbol: expected points for each target
    cdef Vec[int32_t] full  # the symbols of density 1
    cdef double final_density  # the chance that a state is final
    cdef bint needs_children  # whether draws impose (b)
    cdef bint needs_targets  # and (a)
    cdef double tilt  # in (0, 1]; 1 is none
    cdef Vec[double] cumulative_rates  # the tilted `rates`, summed up
    cdef Distribution incoming  # the points of one state
    cdef Distribution non_final  # the number of non-final states, under the tilt
    cdef Vec[int32_t] order  # the states, the non-final ones first
    cdef Vec[Dependency] dependencies  # room for the trim test
    cdef Random random  # seeded anew for each draw

    cdef int choose_tilt(self) except -1 nogil
    cdef double set_tilt(self, double tilt) except? -1 nogil
    cdef bint propose(self) except -1 nogil
    cdef int64_t draw_targets(self) except -1 nogil
    cdef bint draw_children(self, int64_t n_children, int32_t n_non_final) except -1 nogil
    cdef int add_full_symbols(self) except -1 nogil
    cdef bint is_trim(self) except -1 nogil
    cdef bint draw_trim(self, uint64_t seed) except -1 nogil


cdef bint all_useful(Vec[Dependency]& dependencies, uint64_t final, int n) noexcept nogil
