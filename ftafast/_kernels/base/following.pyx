"""Lets a kernel keep a tuning value in a C variable, which follows each change of the table."""

cdef list followers = []  # (name, address)


cdef int64_t follow(str name, int64_t* variable) except? -1:
    """The value of this name. Later changes are written to `variable`, a module's global."""
    followers.append((name, <uintptr_t>variable))
    return getattr(tuning, name)


def update_followers():
    for name, address in followers:
        (<int64_t*><uintptr_t>address)[0] = getattr(tuning, name)


tuning.on_change.append(update_followers)
