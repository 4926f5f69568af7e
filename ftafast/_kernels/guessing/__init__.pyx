"""Minimizing a string automaton by guessing the result and proving the guess."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "arcs.pyx"  # The input, and the successors of a set of its states
include "contexts.pyx"  # Context sets, each with its word
include "guess.pyx"  # Some subsets, sorted into classes
include "product_check.pyx"  # Does the guess accept all that the input does?
include "core_index.pyx"  # Finds a core within a set
include "core_proof.pyx"  # And nothing more?
include "subset_proof.pyx"  # The same question, on whole subsets
