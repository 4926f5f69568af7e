"""The long loops of reading and writing files."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "syntax.pyx"  # What a format's characters mean
include "tokens.pyx"  # The tokenizer
include "names.pyx"  # Numbered names
include "collector.pyx"  # The builder of one automaton
include "rule_lists.pyx"  # Lists of states and rules, in each shape that they have
include "ba_lines.pyx"  # Lines that need no tokens
include "formula_lines.pyx"  # Lines with a formula for a letter
