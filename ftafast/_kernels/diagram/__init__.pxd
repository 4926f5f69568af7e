cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint8_t

from ftafast._kernels.base cimport (
    NONE, Class, Group, Lists, Node, Pair, State, Symbol, Vec, Vertex, first_with_key, pair,
)

include "product_form.pxd"
include "builder.pxd"
include "links.pxd"
include "projection.pxd"
include "tries.pxd"
