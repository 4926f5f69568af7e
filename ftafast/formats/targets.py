"""Writing an automaton to a path or an open file."""

from __future__ import annotations

import io
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from ..core.alphabets.alignment import spelled_out
from ..core.alphabets.lookup import index_of
from ..core.alphabets.symbols import is_on_strings
from ..core.automaton import FTA, checked
from ..core.listing import refuse_long_list
from ..errors import InputError
from ..runtime.checks import shown
from ..runtime.limits import budget
from ..system.files import Path, replacing
from .detection import checked_dialect
from .dialects import alto, att, ba, dfta, dot, mata, tiburon, timbuk, vtf

_FORMATS: dict[str, tuple[str, Callable[[FTA], Iterator[bytes]]]] = {
    "timbuk": (".tmb", timbuk.write),
    "vtf": (".vtf", vtf.write),
    "dfta": (".dfta", dfta.write),
    "mata": (".mata", mata.write),
    "auto": (".auto", alto.write),
    "rtg": (".rtg", tiburon.write),
    "ba": (".ba", ba.write),
    "att": (".att", att.write),
    "dot": (".dot", dot.write),
}
EXTENSIONS = {name: extension for name, (extension, _) in _FORMATS.items()}
WRITERS = {name: writer for name, (_, writer) in _FORMATS.items()}

_FORMAT_OF = {extension: name for name, extension in EXTENSIONS.items()} | {
    ".gv": "dot",
    ".tim": "timbuk",
    ".aut": "timbuk",
    ".timbuk": "timbuk",
}
_NOT_WRITTEN = re.compile(r"\.(fta|irtg|jff|jflap|png|svg|pdf|jpe?g|json|xml|csv|bz2|xz|zip|zst)")


def write(
    automaton: FTA,
    target: Path | IO[Any],
    format: str | None = None,
    *,
    dialect: str | None = None,
    max_transitions: int | None = None,
) -> None:
    """Write an automaton. A path gets the whole file or stays as it was.

    Parameters
    ----------
    automaton : FTA
        Any automaton; for mata, ba and att, one on strings.
    target : path or open file
        A path that ends in .gz is compressed.
    format : str, optional
        timbuk, vtf, dfta, mata, auto, rtg, ba, att or dot. By default the extension decides. For
        any other it is Timbuk, or Mata's format if a string automaton has sets of letters.
    dialect : str, optional
        The tool that AT&T text is for, such as "foma". Without one, letters that any of them would
        misread are refused.
    max_transitions : int, optional
        The most to write out. By default 50 million.

    Raises
    ------
    FTAError
        If the format is unknown, or its tool would not read the automaton back.
    LimitError
        If there are more than `max_transitions`.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import sys
    >>> ftafast.write(ftafast.FTA([("a", (), 0), ("f", (0, 0), 1)], [1]), sys.stdout, "auto")
    q0 -> a
    q1! -> f(q0, q0)
    """
    is_open = hasattr(target, "write")
    name = getattr(target, "name", None) if is_open else os.fsdecode(target)  # type: ignore[arg-type]
    name = name.lower() if isinstance(name, str) else ""
    chosen = _format(format, name.removesuffix(".gz"), checked(automaton))
    if chosen not in ("mata", "dot"):
        automaton = budget().run(spelled_out, automaton, f"the format {chosen}")
    refuse_long_list(automaton.n_transitions, max_transitions)
    dialect = checked_dialect(dialect)
    chunks = att.write(automaton, dialect) if chosen == "att" else WRITERS[chosen](automaton)
    if isinstance(target, str | bytes | os.PathLike):
        with replacing(target) as file:
            file.writelines(_gzipped(chunks) if name.endswith(".gz") else chunks)
    elif isinstance(target, io.TextIOBase) or hasattr(target, "encoding"):
        for chunk in chunks:
            target.write(chunk.decode())
    else:
        for chunk in chunks:
            _write_all(target, chunk)


def checked_format(given: object) -> str:
    if (name := str(given).lower()) not in WRITERS:
        raise InputError(f"format must be one of {', '.join(WRITERS)}, not {shown(given)}")
    return name


def _format(given: str | None, name: str, automaton: FTA) -> str:
    if given is not None:
        return checked_format(given)
    extension = os.path.splitext(name)[1]
    if _NOT_WRITTEN.fullmatch(extension):
        raise InputError(
            f"ftafast does not write {extension} files; use {', '.join(EXTENSIONS.values())} or "
            ".gz after one of them, or name the format"
        )
    has_sets = index_of(automaton.alphabet).has_sets and is_on_strings(automaton.alphabet)
    return _FORMAT_OF.get(extension, "mata" if has_sets else "timbuk")


def _write_all(file: IO[bytes], chunk: bytes) -> None:
    """An unbuffered file may take only a part."""
    while chunk:
        written = file.write(chunk)
        chunk = chunk[written:] if isinstance(file, io.RawIOBase) else b""


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Compress without a name or a time in the header, so that equal automata give equal files."""
    compressor = zlib.compressobj(wbits=31)
    yield from map(compressor.compress, chunks)
    yield compressor.flush()
