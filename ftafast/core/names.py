"""Names of states and symbols as text."""

import re

from ..errors import InputError
from ..runtime.checks import shown

_UNWRITABLE = re.compile("[\0-\x08\n-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]").search


def writable(name: str) -> str:
    if _UNWRITABLE(name):
        raise InputError(
            f"the name {shown(name)} cannot be written: it has a line end or a control character"
        )
    return name


def backslash_quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
