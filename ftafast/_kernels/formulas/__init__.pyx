"""The formulas of WS2S, on numbered variables."""

cimport cython

from ftafast._kernels.base import require_memory

include "store.pyx"
