"""Lower bounds that are proved: so many different subsets, or so many different signatures."""

cdef int64_t IMAGES_PER_PROVED = pinned.IMAGES_PER_PROVED


def count_different(Pool pool not None, SomeContexts contexts, int64_t wanted, bint goes_on):
    """The pool's non-empty subsets; or with `contexts`, their classes. It stops at `wanted`.

    If it `goes_on`, it then takes random images, until new ones get scarce.
    """
    cdef Keys seen = Keys()
    cdef int64_t first = 0, tried = 0, size = pool.size()
    cdef int lane, symbol
    seen.intern(0)  # the fingerprint of the empty set, and of the dead class
    goes_on = goes_on and size and pool.rules.symbols.size()
    with nogil:
        while first < size and seen.keys.size() <= wanted:
            for lane in range(64):
                pool.batches.put(lane, pool.set_at((first + lane) % size))
            pool.batches.pack(0)
            note_batch(pool.batches, 0, contexts, seen)
            first += 64
        while goes_on and seen.keys.size() <= wanted:
            if tried > IMAGES_PER_PROVED * (seen.keys.size() + 64):
                break
            symbol = pool.draw_images(below(&pool.random, 8))
            note_batch(pool.batches, pool.rules.symbols[symbol].rank, contexts, seen)
            tried += 64
            report("subsets", seen.keys.size() - 1)
    return seen.keys.size() - 1


cdef int note_batch(Batches batches, int place, SomeContexts contexts, Keys seen) except -1 nogil:
    cdef int lane
    if contexts is not None:
        return contexts.sign(batches.batch(place), seen)
    for lane in range(64):
        seen.intern(fingerprint(batches.lane(lane), batches.n_limbs))
    return spend(64 * (LOOKUP + batches.n_limbs))
