cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport Random, Vec, fraction
from ftafast._kernels.diagram cimport Rules

include "distribution.pxd"
include "drawing.pxd"
