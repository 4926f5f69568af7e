"""The paper's random automata."""

from ftafast._kernels.base cimport import_budget

import_budget()

include "distribution.pyx"  # Tabulated distributions
include "drawing.pyx"  # Trim automata
include "experiment.pyx"  # The inner loops of a sweep
