cdef enum:
    SLICE_LIMBS = 8
    SLICED_SETS = 64 * SLICE_LIMBS  # that are worked on at a time

# For one vertex, a bit for each of SLICED_SETS sets: whether that set has it.
cdef struct Slice:
    uint64_t[SLICE_LIMBS] limbs


@cython.final
cdef class Imager:
    cdef Diagram diagram  # of up to 64 states
    cdef Symbol symbol  # of the call under way
    cdef int level  # of the vector instructions
    cdef int64_t work  # of one call
    cdef Vec[Slice] vertices  # of the symbol's layers
    cdef Vec[uint64_t] arguments  # by position, SLICED_SETS masks; the caller writes them
    cdef uint64_t[SLICED_SETS] images  # of those

    cdef int use(self, Symbol symbol) except -1 nogil
    cdef int apply(self) except -1 nogil


cdef inline uint64_t* argument_of(Imager imager, int64_t position) noexcept nogil:
    return imager.arguments.at(position * SLICED_SETS)


cdef inline Slice* sliced(uint64_t* masks) noexcept nogil:
    """Turn SLICED_SETS masks into a Slice for each of 64 states, in place. Or turn them back."""
    transpose_side_by_side(masks, SLICE_LIMBS)
    return <Slice*>masks


cdef inline void join(Slice* into, Slice added) noexcept nogil:
    cdef int limb
    for limb in range(SLICE_LIMBS):
        into.limbs[limb] |= added.limbs[limb]
