"""Reading and writing automata. Each format has a module; this one picks among them."""

import io
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from ..core.automaton import FTA, checked
from ..core.listing import refuse_long_list
from ..errors import InputError
from ..runtime.checks import shown
from ..runtime.limits import Memory, budget
from ..system.files import replacing
from . import dfta, dot, timbuk, vtf
from ._scanning import ScanError
from .decoding import as_utf8, located, read_bytes

Path = str | os.PathLike[str]

READERS: dict[str, Callable[[bytes], FTA]] = {
    "timbuk": timbuk.read,
    "vtf": vtf.read,
    "dfta": dfta.read,
}
WRITERS: dict[str, Callable[[FTA], Iterator[bytes]]] = {
    "timbuk": timbuk.write,
    "vtf": vtf.write,
    "dfta": dfta.write,
    "dot": dot.write,
}
EXTENSIONS = {"timbuk": ".tmb", "vtf": ".vtf", "dfta": ".dfta", "dot": ".dot"}

_FORMAT_OF = {extension: name for name, extension in EXTENSIONS.items()} | {".gv": "dot"}
_NOT_WRITTEN = re.compile(r"\.(png|svg|pdf|jpe?g|json|xml|csv|bz2|xz|zip|zst)")


def read(source: Path | IO[Any], *, max_memory: Memory = None) -> FTA:
    """Read Timbuk, .vtf or DFTA, gzipped or not, from a path or an open file."""
    limits = budget(max_memory=max_memory)
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return limits.run(_read, source, name if isinstance(name, str) else "<file>")
    if isinstance(source, str) and "\n" in source:
        raise InputError("read() takes a path or an open file; for text there is parse()")
    with open(os.fspath(source), "rb") as file:
        return limits.run(_read, file, os.fsdecode(source))


def parse(text: str | bytes, *, max_memory: Memory = None) -> FTA:
    """`read` for the contents of a file."""
    if isinstance(text, str):
        return budget(max_memory=max_memory).run(_parse, text, "<text>")
    return budget(max_memory=max_memory).run(_read, io.BytesIO(text), "<text>")


def write(
    automaton: FTA,
    target: Path | IO[Any],
    format: str | None = None,
    *,
    max_transitions: int | None = None,
) -> None:
    """Write to a path, whole or not at all, or to an open file.

    `format` is timbuk, vtf, dfta or dot. By default the extension decides, and Timbuk is for any
    other. A path that ends in .gz is compressed.
    """
    is_open = hasattr(target, "write")
    name = getattr(target, "name", None) if is_open else os.fsdecode(target)  # type: ignore[arg-type]
    name = name.lower() if isinstance(name, str) else ""
    writer = WRITERS[_format(format, name.removesuffix(".gz"))]
    refuse_long_list(checked(automaton).n_transitions, max_transitions)
    chunks = writer(automaton)
    if isinstance(target, str | bytes | os.PathLike):
        with replacing(target) as file:
            file.writelines(_gzipped(chunks) if name.endswith(".gz") else chunks)
    elif isinstance(target, io.TextIOBase) or hasattr(target, "encoding"):
        for chunk in chunks:
            target.write(chunk.decode())
    else:
        for chunk in chunks:
            _write_all(target, chunk)


def _format(given: str | None, name: str) -> str:
    if given is not None:
        if str(given).lower() not in WRITERS:
            raise InputError(f"format must be one of {', '.join(WRITERS)}, not {shown(given)}")
        return given.lower()
    extension = os.path.splitext(name)[1]
    if _NOT_WRITTEN.fullmatch(extension):
        raise InputError(
            f"ftafast does not write {extension} files; use {', '.join(EXTENSIONS.values())} or "
            ".gz after one of them, or name the format"
        )
    return _FORMAT_OF.get(extension, "timbuk")


def _write_all(file: IO[bytes], chunk: bytes) -> None:
    """An unbuffered file may take only a part."""
    while chunk:
        written = file.write(chunk)
        chunk = chunk[written:] if isinstance(file, io.RawIOBase) else b""


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Without a name or a time in the header, so that equal automata give equal files."""
    compressor = zlib.compressobj(wbits=31)
    yield from map(compressor.compress, chunks)
    yield compressor.flush()


def _read(file: IO[Any], name: str) -> FTA:
    return _parse(read_bytes(file, name), name)


def _parse(content: str | bytes, name: str) -> FTA:
    text = as_utf8(content, name)
    del content
    try:
        return READERS[_detect(text)](text)
    except ScanError as error:
        raise located(error.args[0], name, text, error.args[1]) from None


def _detect(text: bytes) -> str:
    if vtf.recognizes(text):
        return "vtf"
    return "dfta" if dfta.recognizes(text) else "timbuk"
