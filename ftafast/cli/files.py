"""The automata that commands read and write: their options, paths and standard streams."""

import io
import os
import shlex
import sys
from collections.abc import Sequence
from typing import Any

import ftafast  # for `strings`, which loads NumPy only when it is used

from .. import formats
from ..core.automaton import FTA
from ..core.listing import State
from ..errors import InputError
from ..formats import sources
from ..formats.decoding import as_utf8
from ..formats.detection import DIALECTS
from ..formats.reading import Reading
from ..runtime.checks import shown
from ..runtime.console import Options, Parser, large_number
from ..runtime.limits import budget
from ..system.files import replacing
from ..system.graphviz import drawn

_PICTURES = ("svg", "png", "pdf", "jpg", "jpeg", "ps", "eps", "gif")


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
        type=large_number,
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
    parser.add_argument(
        "--min-weight", type=float, metavar="W", help="leave out the rules that weigh less"
    )
    add_dialect(parser)
    add_encoding(parser)
    parser.add_argument(
        "--regex", action="store_true", help="each FILE is a pattern in Python's syntax instead"
    )


def add_dialect(parser: Parser) -> None:
    parser.add_argument(
        "--dialect",
        choices=DIALECTS,
        type=str.lower,
        help="the tool whose files are read or written, where that matters",
    )


def add_encoding(parser: Parser) -> None:
    parser.add_argument("--encoding", metavar="NAME", help="of the input (default: UTF-8)")


def add_word(parser: Parser, meaning: str) -> None:
    parser.add_argument("--word", action="store_true", help=f"for string automata; {meaning}")


def wants_words(options: Options) -> bool:
    return "word" in options and bool(options.word or options.regex)


def as_word(tree: Any, automata: list[FTA]) -> Sequence[object] | None:
    """A tree of string automata, or None, as a word."""
    for automaton in automata:
        ftafast.strings.graphs.leaf_of(automaton)
    return None if tree is None else ftafast.strings.matching.word_of(tree)


def word_text(word: Sequence[object], options: Options) -> str:
    """Quoted as in a shell, but a pattern's word is plain text with Python's escapes."""
    if not options.regex:
        return shlex.join(map(str, word))
    return "".join(
        c if c.isprintable() and c != "\\" else c.encode("unicode_escape").decode()
        for c in map(str, word)
    )


def load(paths: list[str], index: int, options: Options) -> FTA:
    if options.regex:
        return ftafast.strings.regex(paths[index], max_memory=options.max_memory)
    names = options.automaton or [None]
    if len(names) not in (1, len(paths)):
        raise InputError(f"--automaton is given {len(names)} times, for {len(paths)} files")

    def choose(found: dict[str, Reading]) -> list[str]:
        if len(names) < len(paths) and len(found) == 1:  # a shared name is for files with several
            return list(found)
        return sources.named(names[index % len(names)], found)

    source = sys.stdin.buffer if paths[index] == "-" else paths[index]
    wishes = sources.checked_wishes(options.min_weight, options.dialect, options.encoding)
    (automaton,) = sources.warned(sources.load(source, choose, wishes, options.max_memory)).values()
    return automaton


def load_all(paths: list[str], options: Options) -> list[FTA]:
    _refuse_double_input(*() if options.regex else paths)
    return [load(paths, index, options) for index in range(len(paths))]


def save(automaton: FTA, options: Options) -> None:
    target = sys.stdout.buffer if options.out == "-" else options.out
    kind = os.path.splitext(options.out)[1].lower().removeprefix(".")
    if options.format != "dot" or kind not in _PICTURES:
        formats.write(
            automaton,
            target,
            options.format,
            dialect=options.dialect,
            max_transitions=options.max_transitions,
        )
        return
    source = io.BytesIO()
    formats.write(automaton, source, "dot", max_transitions=options.max_transitions)
    picture = drawn(source.getvalue(), kind)
    with replacing(options.out) as file:
        file.write(picture)


def term_of(options: Options) -> str:
    _refuse_double_input(options.file, options.tree)
    if options.tree == "-":
        return budget().run(as_utf8, sys.stdin.buffer.read(), "<stdin>", options.encoding).decode()
    return str(options.tree)


def state_named(automaton: FTA, name: str) -> State:
    """A state that is a number is q7 in its file, and 7 in a run."""
    for state in automaton.states:
        if state == name or (type(state) is int and name in (str(state), f"q{state}")):
            return state
    raise InputError(f"the automaton has no state {shown(name)}")


def _refuse_double_input(*paths: str) -> None:
    if paths.count("-") > 1:
        raise InputError("standard input (-) can stand for only one argument")
