"""String automata, with each set of letter classes in a mask."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "moves.pyx"  # The form that these kernels work on
include "moves_input.pyx"  # From a Diagram
include "class_masks.pyx"  # The subset construction
include "bit_steps.pyx"  # The successors of a dense subset
include "bit_subsets.pyx"  # The subset construction on those
include "hopcroft_masks.pyx"  # Minimization
include "product_masks.pyx"  # Intersection
include "subtraction.pyx"  # Difference
include "antichain_masks.pyx"  # Inclusion
include "moves_output.pyx"  # Back to a Diagram, or on to a table
