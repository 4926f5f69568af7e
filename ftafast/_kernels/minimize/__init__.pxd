cimport cython
from libc.stdint cimport int64_t, uint64_t

from ftafast._kernels.base cimport Keys, Vec, low_bits
from ftafast._kernels.images cimport MaskAutomaton

include "signatures.pxd"
include "context_masks.pxd"
