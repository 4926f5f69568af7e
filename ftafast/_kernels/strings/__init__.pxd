cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from ftafast._kernels.base cimport Chunk, Pair, State, Union, Vec
from ftafast._kernels.diagram cimport Diagram

include "moves.pxd"
include "bit_steps.pxd"
