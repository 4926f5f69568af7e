"""The automata that commands read and write: their options, paths and standard streams."""

import sys

from .. import formats
from ..core.automaton import FTA
from ..errors import InputError
from ..formats import sources
from ..formats.reading import Reading
from ..runtime.console import Options, Parser


def add_output(parser: Parser, default_format: str | None = None) -> None:
    parser.add_argument(
        "-o", "--out", "--output", default="-", metavar="FILE", help="default: standard output"
    )
    parser.add_argument(
        "--format",
        choices=formats.WRITERS,
        default=default_format,
        type=str.lower,
        help=f"default: {default_format or 'by the extension, or else timbuk'}",
    )
    parser.add_argument(
        "--max-transitions",
        type=int,
        metavar="N",
        help="the most to write out (default: 50 million)",
    )


def add_choice(parser: Parser) -> None:
    parser.add_argument(
        "--automaton",
        action="append",
        metavar="NAME",
        help="which one, if a file has several; give it once, or once for each file",
    )


def load(paths: list[str], index: int, options: Options) -> FTA:
    names = options.automaton or [None]
    if len(names) not in (1, len(paths)):
        raise InputError(f"--automaton is given {len(names)} times, for {len(paths)} files")

    def choose(found: dict[str, Reading]) -> list[str]:
        if len(names) < len(paths) and len(found) == 1:  # a shared name is for files with several
            return list(found)
        return sources.named(names[index % len(names)], found)

    source = sys.stdin.buffer if paths[index] == "-" else paths[index]
    (automaton,) = sources.warned(sources.load(source, choose, options.max_memory)).values()
    return automaton


def load_all(paths: list[str], options: Options) -> list[FTA]:
    return [load(paths, index, options) for index in range(len(paths))]


def save(automaton: FTA, options: Options) -> None:
    target = sys.stdout.buffer if options.out == "-" else options.out
    formats.write(automaton, target, options.format, max_transitions=options.max_transitions)
