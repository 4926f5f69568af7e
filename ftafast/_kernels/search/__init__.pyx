"""Counting subsets without visiting all tuples of them."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "hulls.pyx"  # What the known subsets permit
include "preimage_binary.pyx"  # Is a set an image, under a binary symbol?
include "preimage_any_rank.pyx"  # And under any other?
include "prospector.pyx"  # One thread's share of sampling and searching
include "saturation.pyx"  # The driver
