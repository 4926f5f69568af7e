"""Counting subsets without visiting all tuples of them."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "hulls.pyx"  # What the known subsets permit
include "preimage_binary.pyx"  # The search for a binary symbol
include "preimage_any_rank.pyx"  # The search for any other
include "narrow_subsets.pyx"
include "searched_subsets.pyx"
