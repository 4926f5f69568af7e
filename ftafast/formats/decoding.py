"""From a file to valid UTF-8: gzip, byte-order marks and encodings, for every format."""

import codecs
import io
import os
import re
import stat
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import IO, Any

from .._kernels.base import require_memory
from ..errors import LimitError, ParseError
from ..runtime.checks import MAX_FILE_BYTES

BLOCK = 1 << 22

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]{1,40})["']""").match
_ARCHIVES = {b"PK\3\4": "zip", b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_LINE_ENDS = (b"\n", b"\r", b"\v", b"\f", b"\xc2\x85", b"\xe2\x80\xa8", b"\xe2\x80\xa9")


def read_bytes(file: IO[Any], name: str) -> bytes | str:
    """The whole content, unpacked. A file open as text gives text. Call it in a budget."""
    size = _size_on_disk(file)
    _check_size(size, name)
    if size and isinstance(file, io.BufferedReader) and file.peek(1)[:1] != b"\x1f":
        require_memory(size)
        return file.read()  # in one piece, since fresh memory costs more than reading does
    try:
        head = file.read(BLOCK)
        if isinstance(head, str):
            return "".join(_within_limits(chain([head], iter(lambda: file.read(BLOCK), "")), name))
    except UnicodeDecodeError as error:
        raise ParseError(
            f"this is not {error.encoding} text; open it as binary", name, 1, 1
        ) from None
    if len(head) == 1:
        head += file.read(BLOCK)
    blocks: Iterator[bytes] = chain([head], iter(lambda: file.read(BLOCK), b""))
    content = io.BytesIO()
    try:
        for block in _within_limits(
            _gunzipped(blocks) if head[:2] == b"\x1f\x8b" else blocks, name
        ):
            content.write(block)
            if b"\0" * 8 in block[:4096]:  # `as_utf8` refuses these, so the rest need not come
                break
    except (EOFError, zlib.error) as error:
        cause = "cut off" if isinstance(error, EOFError) else "damaged"
        raise located(
            f"the gzip data is {cause}", name, content.getvalue(), content.tell()
        ) from None
    return content.getvalue()


def _size_on_disk(file: IO[Any]) -> int:
    with suppress(OSError, AttributeError):
        status = os.fstat(file.fileno())
        return status.st_size if stat.S_ISREG(status.st_mode) else 0
    return 0


def _gunzipped(blocks: Iterator[bytes]) -> Iterator[bytes]:
    inflater = zlib.decompressobj(wbits=31)
    for block in blocks:
        # Small pieces, since the inflater copies what it has not used.
        for first in range(0, len(block), 4096):
            piece = block[first : first + 4096]
            while piece := piece.lstrip(b"\0") if inflater.eof else piece:
                if inflater.eof:
                    inflater = zlib.decompressobj(wbits=31)
                yield inflater.decompress(piece)
                piece = inflater.unused_data
    if not inflater.eof:
        raise EOFError


def _within_limits(blocks: Iterator[Any], name: str) -> Iterator[Any]:
    size = 0
    for block in blocks:
        size += len(block)
        _check_size(size, name)
        require_memory(size)
        yield block


def _check_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"{name} holds more than {MAX_FILE_BYTES >> 30} GiB, the limit for a file")


def as_utf8(content: str | bytes, name: str) -> bytes:
    if isinstance(content, bytes):
        for magic, kind in _ARCHIVES.items():
            if content.startswith(magic):
                raise ParseError(f"this is a {kind} archive; unpack it first", name, 1, 1)
        encoding = _encoding(content, name)
        if encoding == "utf-8" and content.isascii():
            return _without_nul(content.removesuffix(b"\x1a"), name)  # the end mark of DOS
        require_memory(6 * len(content))
        content = _decoded(content, encoding, name)
    try:
        text = content.removeprefix("\ufeff").removesuffix("\x1a").encode()
    except UnicodeEncodeError as error:
        before = content[: error.start].encode()
        raise located("half of a surrogate pair", name, before, len(before)) from None
    _check_size(len(text), name)
    return _without_nul(text, name)


def _without_nul(text: bytes, name: str) -> bytes:
    """Even in a comment, since a crash can leave NULs where a part of the file was."""
    if (at := text.find(b"\0")) >= 0:
        cause = "a NUL, which is a control character; is the file damaged, or not text?"
        raise located(cause, name, text, at)
    return text


def _encoding(content: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if declared := _XML_ENCODING(content):
        try:
            b"<".decode(encoding := codecs.lookup(declared[1].decode()).name, "ignore")
        except (LookupError, UnicodeError):
            cause = f"the encoding {declared[1].decode()!r} is unknown"
            raise located(cause, name, content, declared.start(1)) from None
        # One that could be read as ASCII up to here is no wide one, whatever it says.
        return "utf-8" if encoding.startswith(("utf-16", "utf-32")) else encoding
    # Every format starts with ASCII, so its zero bytes give a wide encoding away.
    zeros = "".join("x" if byte else "0" for byte in content[:4])
    wide = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
    return wide.get(zeros, "utf-8")


def _decoded(content: bytes, encoding: str, name: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, "replace").encode()
    # A file with both UTF-8 and other bytes is damaged, and Latin-1 would split its names in two.
    if encoding != "utf-8" or not content.decode("utf-8", "ignore").isascii():
        cause = f"these bytes are not {encoding.upper()}, as the rest is; is the file damaged?"
        raise located(cause, name, before, len(before))
    if re.search(rb"[\x80-\x84\x86-\x9f]", content):  # controls in Latin-1, letters on Windows
        with suppress(UnicodeDecodeError):
            return content.decode("cp1252")
    return content.decode("latin-1")


def located(cause: str, name: str, text: bytes, offset: int) -> ParseError:
    line = (
        1 + sum(text.count(end, 0, offset) for end in _LINE_ENDS) - text.count(b"\r\n", 0, offset)
    )
    starts = [at + len(end) for end in _LINE_ENDS if (at := text.rfind(end, 0, offset)) >= 0]
    column = 1 + len(text[max(starts, default=0) : offset].decode(errors="replace"))
    return ParseError(cause, name, line, column)
