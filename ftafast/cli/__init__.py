"""The command line: runs a command, and turns what goes wrong into one line and an exit code."""

import os
import sys
import warnings
from collections.abc import Sequence

from .._kernels import simd
from ..errors import FTAError
from ..version import __version__
from . import automata, generate, size, sweep
from .console import EXIT_CODES, FAILED, INTERRUPTED, PIPE_CLOSED, Parser, complain, fail


def main(arguments: Sequence[str] | None = None) -> int:
    # NumPy's linear algebra would start a thread for each core, and nothing here uses it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        options = _parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain(str(message))
            status: int = options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except (FTAError, OSError, MemoryError, UnicodeError) as error:
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        return fail(error)
    except Exception as error:  # Python's own exit code for this would read as the answer "no"
        complain(f"internal error, please report it: {error!r}")
        return FAILED
    return status


def _discard_output() -> None:
    """Or Python would try to flush it again on exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser() -> Parser:
    parser = Parser(
        prog="ftafast",
        description="Determinize, minimize, compare and generate finite tree automata.",
        epilog=f"A file name of - is standard input or output.\n\n{EXIT_CODES}",
    )
    parser.add_argument(
        "--version", action="version", version=f"ftafast {__version__} (SIMD: {simd.chosen()})"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in size, automata, generate, sweep:
        module.add_commands(commands)
    return parser
