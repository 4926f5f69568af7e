"""Which states and subsets are equivalent."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "moore.pyx"
include "hopcroft.pyx"  # Partition refinement
include "signatures.pyx"  # Which masks are equivalent
include "context_sets.pyx"  # Context sets of any size
include "context_masks.pyx"  # Context sets as masks
include "learning.pyx"  # Context sets from counterexamples
