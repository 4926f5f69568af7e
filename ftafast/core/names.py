"""Names of states and symbols as text."""

import re
from collections.abc import Callable, Hashable, Iterable

from ..errors import InputError
from ..runtime.checks import shown

UNWRITABLE = re.compile("[\0-\x08\n-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]")


def writable(name: str) -> str:
    if UNWRITABLE.search(name):
        raise InputError(
            f"the name {shown(name)} cannot be written: it has a line end or a control character"
        )
    return name


def backslash_quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def literal(value: object) -> str:
    """Like `repr`, but the same in every process: sets are sorted, and no address is shown."""
    if type(value).__module__ == "numpy" and hasattr(value, "item"):  # whose repr has changed
        return literal(value.item())
    if isinstance(value, tuple):
        return f"({','.join(map(literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, frozenset):
        return f"{{{','.join(sorted(map(literal, value)))}}}"
    if fields := getattr(type(value), "__dataclass_fields__", None):
        parts = (literal(getattr(value, field, None)) for field in fields)
        return f"{type(value).__name__}({','.join(parts)})"
    return repr(value) if isinstance(value, str) else re.sub(" at 0x[0-9a-f]+", "", repr(value))


def distinct_texts(
    names: Iterable[Hashable], is_reserved: Callable[[str], object] | None = None
) -> dict[Hashable, str]:
    """A string stands for itself and anything else as its `literal`, with ~2, ~3, ... if taken."""
    texts: dict[Hashable, str] = dict.fromkeys(names, "")
    taken = {name for name in texts if isinstance(name, str)}
    repeats: dict[str, int] = {}
    for name in texts:
        text = stem = name if isinstance(name, str) else literal(name)
        while (text != name and text in taken) or (is_reserved and is_reserved(text)):
            repeats[stem] = repeats.get(stem, 1) + 1
            text = f"{stem}~{repeats[stem]}"
        texts[name] = text
        taken.add(text)
    return texts


def unused_name(name: str, taken: Iterable[Hashable]) -> str:
    taken = set(taken)
    while name in taken:
        name += "_"
    return name
