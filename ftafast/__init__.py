"""Finite tree automata: draw, determinize, minimize and compare them, exactly and fast.

The names in `__all__`, and those of `ftafast.sweep`, are the public interface.
"""

import os as _os

from .version import __version__

try:
    from ._kernels.budget import Budget as _Budget  # noqa: F401
except ModuleNotFoundError as _error:
    _checkout = _os.path.dirname(_os.path.dirname(_os.path.abspath(__file__)))
    raise ImportError(
        f"ftafast was imported from {_checkout}, where its kernels are not built for this Python. "
        "In that folder, run `scripts/setup` and use `.venv/bin/python`, or run "
        "`python -m pip install -e .`. To use an installed ftafast, leave that folder."
    ) from _error

from .automaton import DFTA, FTA
from .determinization import Sizes, determinize, minimize, sizes
from .errors import FTAError, LimitError, ParseError
from .formats import parse, read, write
from .generation import Instance, hard_instances, random_fta
from .model import peak_density
from .operations import complement, complete, difference, intersection, union
from .questions import counterexample, is_empty, is_equivalent, is_included, witness
from .tree import Tree

__all__ = [
    "DFTA",
    "FTA",
    "FTAError",
    "Instance",
    "LimitError",
    "ParseError",
    "Sizes",
    "Tree",
    "__version__",
    "complement",
    "complete",
    "counterexample",
    "determinize",
    "difference",
    "hard_instances",
    "intersection",
    "is_empty",
    "is_equivalent",
    "is_included",
    "minimize",
    "parse",
    "peak_density",
    "random_fta",
    "read",
    "sizes",
    "union",
    "witness",
    "write",
]
