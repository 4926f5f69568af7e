"""The paper's random automata."""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport (
    HOP, SETUP, STEP, Borrowed, Random, Vec, below, bit, follow, fraction, import_budget, low_bits,
    next_bits, pace, report, seeded, spend,
)
from ftafast._kernels.diagram cimport Rules
from ftafast._kernels.images cimport MaskAutomaton
from ftafast._kernels.minimize cimport ContextMasks
from ftafast._kernels.search cimport Saturation

from array import array

from ftafast._kernels.diagram import count_useless

import_budget()

include "distribution.pyx"  # Tabulated distributions
include "drawing.pyx"  # Trim automata
include "experiment.pyx"  # The inner loops of a sweep
