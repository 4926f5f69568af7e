"""The Berkeley parser's text grammars: `A_0 -> B_1 C_2 0.003` and `A_0 -> B_1 0.5`.

A state is a subcategory, and a rule's symbol is the category of its parent. The lexicon is another
file, so a category without rules of its own is a leaf that reaches all its subcategories.
"""

import re
from array import array

from ..._kernels.base import check_interrupt, require_memory
from .._scanning import ScanError
from ..reading import WEIGHTS_ARE_DROPPED, Reading, without_tokens

ROOT = "ROOT_0"
_STATE = r"(\S+_[0-9]+)"
_WEIGHT = r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
_RULE = re.compile(rf"\s*{_STATE}\s+->\s+{_STATE}(?:\s+{_STATE})?\s+{_WEIGHT}\s*").fullmatch
_FIRST_LINE = re.compile(rb"\s*(\S[^\r\n]{0,2000})").match
_BYTES_PER_LINE = 100


def recognizes(text: bytes) -> bool:
    first = _FIRST_LINE(text)
    return bool(first and _RULE(first[1].decode(errors="replace")))


def read(text: bytes, min_weight: float | None) -> list[Reading]:
    reading = without_tokens(text)
    require_memory(_BYTES_PER_LINE * text.count(b"->"))
    numbers: dict[str, int] = {}
    categories: list[str] = []  # by state
    rules: dict[tuple[str, int], array[int]] = {}
    phrases = set()  # the categories that are no leaves
    for count, line in enumerate(re.finditer(rb"[^\r\n]+", text)):
        if not (rule := _RULE(content := line[0].decode())):
            if not content.strip():
                continue
            raise ScanError("expected a rule such as A_0 -> B_1 C_2 0.003", line.start())
        row = []
        for name in filter(None, rule.group(2, 3, 1)):
            if name not in numbers:
                if not name.isprintable():
                    raise ScanError("a control character", line.start())
                numbers[name] = reading.collected.declare(name, name == ROOT)
                categories.append(name.rpartition("_")[0])
            row.append(numbers[name])
        category, weight = categories[row[-1]], float(rule[4])
        if weight == 0 or row == [row[0]] * 2:
            continue
        if len(row) == 3 or categories[row[0]] != category:
            phrases.add(category)
        if min_weight is None and weight != 1:
            reading.doubt(WEIGHTS_ARE_DROPPED, line.start())
        own = rules.setdefault((category, len(row) - 1), array("i"))
        own.extend(row if weight >= (min_weight or 0) else ())
        if count % 4096 == 0:
            check_interrupt()
    for state, category in enumerate(categories):
        if category not in phrases:
            rules.setdefault((category, 0), array("i")).append(state)
    for (category, rank), rows in rules.items():
        reading.collected.add_rules(category, rank, rows)
    reading.end_declarations()
    if ROOT not in numbers:
        reading.doubts.append((f"there is no {ROOT}, so the language is empty", 0))
    return [reading]
