"""Memory, budgets and containers."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport Py_DECREF, PyObject
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint32_t, uint64_t, uintptr_t
from libc.stdlib cimport free, realloc
from libcpp.algorithm cimport sort as sort_range

from array import array

from ftafast._kernels import tuning
from ftafast.errors import LimitError
from ftafast.system.machine import default_memory

include "following.pyx"  # Tuning values in C variables
include "budget.pyx"  # Limits, Ctrl-C and progress
include "calls.pyx"  # Lazy attributes, and running generators
include "lists.pyx"  # Grouping and sorting of pairs
include "keys.pyx"  # The hash table of short keys
include "sets.pyx"  # Sparse bit sets of any size
include "antichain.pyx"  # The minimal ones among them

cdef extern from *:
    const char* FTAFAST_SOURCES  # from setup.py

KERNEL_SOURCES = FTAFAST_SOURCES  # a hash of those of all kernels

import_budget()
