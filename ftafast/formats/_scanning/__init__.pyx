"""The long loops of reading and writing files."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memchr, memcmp, memmove, strlen

from ftafast._kernels.base cimport (
    HOP, NONE, SETUP, VISIT, Keys, State, Vec, as_array, from_array, import_budget, pace, packed,
    report, scramble, spend,
)
from ftafast._kernels.diagram cimport Rules

from array import array

from ftafast._kernels.base import require_memory

import_budget()

include "syntax.pyx"  # What a format's characters mean
include "tokens.pyx"  # The tokenizer
include "names.pyx"  # Numbered names
include "collector.pyx"  # The builder of one automaton
include "rule_lists.pyx"  # Lists of states and rules, in each shape that they have
include "ba_lines.pyx"  # Lines that need no tokens
include "formula_lines.pyx"  # Lines with a formula for a letter
