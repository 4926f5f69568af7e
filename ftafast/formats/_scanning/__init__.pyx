"""The long loops of reading and writing files."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "tokens.pyx"  # The tokenizer
include "names.pyx"  # Numbered names
include "reader.pyx"  # Lists of states and transitions
