"""Arguments of the form KEY=VALUE, for symbols and their costs."""

import re
from fractions import Fraction

from ..errors import InputError
from ..runtime.checks import shown
from ..runtime.console import Options, Parser


def assignment(text: str, example: str) -> tuple[str, str]:
    """The last = parts it, so that a key may have one."""
    key, equals, value = text.rpartition("=")
    if not (key and equals):
        raise InputError(f"{shown(text)} must have the form {example}")
    return key, value


def symbol_key(text: str) -> str | tuple[str, int]:
    """A name, or with `:rank` one symbol."""
    ranked = re.fullmatch(r"(.+):([0-9]{1,5})", text, re.DOTALL)
    return (ranked[1], int(ranked[2])) if ranked else text


def add_cost(parser: Parser) -> None:
    parser.add_argument(
        "--cost",
        action="append",
        metavar="NAME=COST",
        help="go by the sum of the symbols' costs; others cost 1. Repeat it, or use commas",
    )


def cost_of(options: Options) -> dict[object, Fraction] | None:
    if options.cost is None:
        return None
    cost: dict[object, Fraction] = {}
    for given in options.cost:
        for text in re.split(r"(?<=[\d.]),(?=.+=)", given) if given.count("=") > 1 else [given]:
            key, value = assignment(text, "NAME=COST")
            if not re.fullmatch(r"(\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][-+]?\d{1,3})?", value):
                raise InputError(
                    f"the cost of {shown(key)} must be a positive number, not {shown(value)}"
                )
            cost[symbol_key(key)] = Fraction(value)
    return cost
