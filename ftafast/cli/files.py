"""The automata that commands read and write: their options, paths and standard streams."""

import sys

from .. import formats
from ..core.automaton import FTA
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


def load(path: str, options: Options) -> FTA:
    return formats.read(sys.stdin.buffer if path == "-" else path, max_memory=options.max_memory)


def save(automaton: FTA, options: Options) -> None:
    target = sys.stdout.buffer if options.out == "-" else options.out
    formats.write(automaton, target, options.format, max_transitions=options.max_transitions)
