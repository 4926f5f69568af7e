"""Finite tree automata: draw, determinize, minimize and compare them, exactly and fast.

The names in `__all__`, and those of `ftafast.sweep`, are the public interface.
"""

import os as _os
from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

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
from .counting import Sizes, sizes
from .determinization import determinize, minimize
from .errors import FTAError, LimitError, ParseError
from .tree import Tree

if _TYPE_CHECKING:
    from .formats import parse, read, write
    from .generation import Instance, hard_instances, random_fta
    from .model import peak_density
    from .operations import complement, complete, difference, intersection, union
    from .questions import counterexample, is_empty, is_equivalent, is_included, witness
else:
    # These load on first use, which keeps the import light.
    _LATER = {
        "formats": ("parse", "read", "write"),
        "generation": ("Instance", "hard_instances", "random_fta"),
        "model": ("peak_density",),
        "operations": ("complement", "complete", "difference", "intersection", "union"),
        "questions": ("counterexample", "is_empty", "is_equivalent", "is_included", "witness"),
    }

    def __getattr__(name: str) -> object:
        if name == "sweep":
            return _import_module(".sweep", __name__)
        for module, names in _LATER.items():
            if name in names:
                globals()[name] = getattr(_import_module(f".{module}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, "sweep", *(name for name in globals() if name.startswith("__"))})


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
