"""The numbers that a sweep keeps of each sample."""

import re
from collections.abc import Sequence

SIZES = ("determinized", "canonical")
BOUNDS = tuple(f"{size}_{end}" for size in SIZES for end in ("low", "high"))  # with estimates
PLACE = ("setting", "n", "x", "density", "sample", "seed")  # which sample it is

# In place of a size.
LIMITED = -1
MISSING = -2

Record = dict[str, float]  # one sample's numbers, by column
Columns = dict[str, Sequence[float]]  # those of one grid point's samples


def is_reserved(name: str) -> bool:
    """Whether a table has such a column, so that a caller's measure cannot."""
    own = (*PLACE, *SIZES, *BOUNDS, "limited", "missing")
    return name in own or re.fullmatch(r"density_\d+", name) is not None
