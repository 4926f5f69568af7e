cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from ftafast._kernels.base cimport Keys, SetPool, Union, Vec
from ftafast._kernels.diagram cimport Diagram, Layer

include "membership.pxd"
