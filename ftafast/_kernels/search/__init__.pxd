cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint16_t, uint64_t

from ftafast._kernels.base cimport Vec
from ftafast._kernels.images cimport (
    MOST_RANK, Arguments, Branching, Flips, FoundSubsets, Subset, Symbols,
)
from ftafast._kernels.minimize cimport Signatures

include "known.pxd"
include "hulls.pxd"
include "walk.pxd"
include "start.pxd"
include "scan.pxd"
include "saturation.pxd"
