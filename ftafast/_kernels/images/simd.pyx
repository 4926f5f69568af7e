"""Chooses the vector instructions, once: the best that the CPU has and FTAFAST_SIMD allows."""

LEVELS = ("off", "avx2", "avx512")

cdef object cap = os.environ.get("FTAFAST_SIMD", "").strip().lower() or LEVELS[2]
cdef int level = min(LEVELS.index(cap), supported_level()) if cap in LEVELS else -1


cdef int refuse_cap() except -1 with gil:
    raise InputError(f"FTAFAST_SIMD is {cap!r}; it must be off, avx2 or avx512")


cdef int simd_level() except -1 nogil:
    return level if level >= 0 else refuse_cap()


def chosen_level():
    return LEVELS[simd_level()]


def supported_levels():
    return LEVELS[:supported_level() + 1]
