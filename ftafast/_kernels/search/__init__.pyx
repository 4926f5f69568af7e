"""Counting subsets without visiting all tuples of them."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "known.pyx"  # The subsets so far, and intervals of sets
include "hulls.pyx"  # What the known subsets permit
include "walk.pyx"  # From a tuple with a new image to its neighbours
include "start.pyx"  # All pairs, and random tuples
include "gaps.pyx"  # Intervals without a known subset
include "preimage.pyx"  # Is a set an image?
include "scan.pyx"  # That question for each unknown set
include "saturation.pyx"  # The driver
