cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from ftafast._kernels.base cimport Group, Lists, Pair, SetPool, State, Vec, least, set_at
from ftafast._kernels.diagram cimport Diagram
from ftafast._kernels.images cimport CellWriter, Holders, Seen, Stepper, Steps

include "dense_layers.pxd"
include "layered.pxd"
