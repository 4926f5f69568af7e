"""What every call does a few times. In Python these would be a third of a small call."""

cdef extern from "Python.h":
    int PYGEN_NEXT
    int PyIter_Send(object generator, object sent, PyObject** result) except -1


@cython.final
cdef class lazy:
    """Like `functools.cached_property`, but without a lock that a fork could leave taken.

    Two threads may both compute the value, so that must have no side effect.
    """

    cdef object compute, name
    cdef dict __dict__

    def __init__(self, compute):
        self.compute, self.name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, owner, kind):
        if owner is None:
            return self
        value = self.compute(owner)
        setattr(owner, self.name, value)
        return value


cpdef tuple resumed(route):
    """Give a generator a turn, without the cost of a StopIteration: (has it ended, its value)."""
    cdef PyObject* value
    cdef bint has_ended = PyIter_Send(route, None, &value) != PYGEN_NEXT
    result = <object>value
    Py_DECREF(result)
    return has_ended, result


def finish(route):
    """Run a route to its end, and give its result."""
    while True:
        has_ended, result = resumed(route)
        if has_ended:
            return result
