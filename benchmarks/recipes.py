"""The manual's recipes as they stand there, and families of WS2S formulas for the first."""

import contextlib
import io
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

Formula = tuple[Any, ...]
Sentence = tuple[Formula, int]  # with its number of variables

_PAGE = Path(__file__).parent.parent / "docs" / "recipes.md"


@cache
def recipe(title: str) -> dict[str, Any]:
    """The names that the page has defined at the end of the recipe whose title starts so."""
    text = _PAGE.read_text()
    end = text.index("\n```\n", text.index(f"\n## {title}")) + 5
    names: dict[str, Any] = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec("".join(re.findall(r"(?ms)^```python\n(.*?)^```$", text[:end])), names)
    return names


def for_mona(sentence: Formula) -> str:
    def text(formula: Formula) -> str:
        kind, *parts = formula
        if kind == "not":
            return f"~({text(parts[0])})"
        if kind == "and":
            return " & ".join(f"({text(part)})" for part in parts)
        if kind in ("left", "right") and parts[0] == parts[1]:  # which MONA 1.4 takes for false
            own, children = f"X{parts[0]}", f"X{parts[0]}.{int(kind == 'right')}"
            return f"{children} sub {own} & {own} sub {children}"
        if kind == "exists":
            return f"ex2 X{parts[0]}: ({text(parts[1])})"
        return {"sub": "X{} sub X{}", "left": "X{}.0 = X{}", "right": "X{}.1 = X{}"}[kind].format(
            *parts
        )

    return f"ws2s;\n{text(sentence)};\n"


def _for_all(variables: range, formula: Formula) -> Formula:
    formula = "not", formula
    for x in variables:
        formula = "exists", x, formula
    return "not", formula


def chain(n: int) -> Sentence:
    """For all n sets, each within the next, the first is within the last."""
    links = (("sub", x, x + 1) for x in range(n - 1))
    return _for_all(range(n), ("not", ("and", *links, ("not", ("sub", 0, n - 1))))), n


def descendants(n: int) -> Sentence:
    """Every set has its descendants n steps down a zigzag. Three variables take turns."""
    formula: Formula = ("left", 0, 1)
    for step in range(1, n):
        near, far = 1 + (step + 1) % 2, 1 + step % 2
        formula = "exists", near, ("and", formula, (("left", "right")[step % 2], near, far))
    return _for_all(range(1), ("exists", 1 + (n + 1) % 2, formula)), 3


def alternation(n: int) -> Sentence:
    """∀X₀ ∃X₁ ∀X₂ ∃X₃ …: X₁ is X₀'s children, X₃ is X₂'s, …, and X₁ ⊆ X₂ implies X₀ ⊆ X₂, …."""
    links = [(("left", "sub", "right", "sub")[x % 4], x, x + 1) for x in range(n - 1)]
    formula: Formula = (
        "and",
        *links[::2],
        *(("not", ("and", link, ("not", ("sub", 0, link[2])))) for link in links[1::2]),
    )
    for x in reversed(range(n)):
        formula = ("exists", x, formula) if x % 2 else _for_all(range(x, x + 1), formula)
    return formula, n


FAMILIES: dict[str, tuple[Callable[[int], Sentence], tuple[int, ...]]] = {
    "a chain of sets": (chain, (4, 8, 12)),
    "descendants": (descendants, (4, 7, 10)),
    "alternating quantifiers": (alternation, (4, 8, 12)),
}
