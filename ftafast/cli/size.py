"""`ftafast size`."""

import json
import sys
from typing import Any

from ..algorithms.counting import canonical_size, sizes
from ..errors import FTAError, LimitError
from ..runtime.console import (
    FAILED,
    YES,
    Commands,
    Options,
    add_command,
    add_limits,
    add_threads,
    describe,
    fail,
    limits_of,
)
from .files import add_choice, load

COLUMNS = ("states", "transitions", "determinized", "canonical")


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "size",
        "print the sizes before and after determinizing and minimizing",
        "a.tmb b.tmb --json",
        _size,
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="an automaton, or -")
    parser.add_argument("--json", action="store_true", help="print a list of objects")
    parser.add_argument(
        "--no-determinized",
        action="store_true",
        help="skip the determinized size, which can cost far more",
    )
    add_choice(parser)
    add_limits(parser)
    add_threads(parser)


def _size(options: Options) -> int:
    columns = [name for name in COLUMNS if name != "determinized" or not options.no_determinized]
    width = max(len(name) for name in ["file", *options.files])
    rows, codes = [], {YES}
    if not options.json:
        _print_row("file", width, columns)
    for index, path in enumerate(options.files):
        row: dict[str, Any] = {"file": path, **dict.fromkeys(columns)}
        try:
            _measure(index, row, options)
        except (FTAError, OSError, MemoryError) as error:
            names_no_file = isinstance(error, LimitError | MemoryError)
            codes.add(fail(error, f"{path}: " if names_no_file else ""))
            row["error"] = describe(error)
        rows.append(row)
        if not options.json and row["states"] is not None:
            _print_row(path, width, ["-" if row[name] is None else row[name] for name in columns])
    if options.json:
        print(json.dumps(rows, indent=2))
    return FAILED if FAILED in codes else max(codes)


def _measure(index: int, row: dict[str, Any], options: Options) -> None:
    automaton = load(options.files, index, options)
    row.update(states=automaton.n_states, transitions=automaton.n_transitions)
    if options.no_determinized:
        row["canonical"] = canonical_size(automaton, **limits_of(options))
    else:
        row.update(sizes(automaton, **limits_of(options))._asdict())


def _print_row(name: str, width: int, cells: list[Any]) -> None:
    line = name.ljust(width) + "".join(f"{cell:>14}" for cell in cells) + "\n"
    sys.stdout.buffer.write(line.encode(errors="surrogateescape"))
    sys.stdout.flush()
