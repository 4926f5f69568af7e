cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t, uint8_t
from libc.string cimport strlen

from ftafast._kernels.base cimport Keys, Vec
from ftafast._kernels.diagram cimport Rules

include "syntax.pxd"
include "tokens.pxd"
include "names.pxd"
include "collector.pxd"
