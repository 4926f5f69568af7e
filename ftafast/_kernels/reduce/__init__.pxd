cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport Pair, Set, State, Union, Vec, bit

include "preorder.pxd"
