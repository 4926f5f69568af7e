"""Times programs on files of the drawn automata."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from mmap import ACCESS_READ, mmap
from pathlib import Path
from shutil import which
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from ...core.automaton import FTA
from ...errors import InputError
from ...runtime.checks import shown
from ..columns import ANSWER, COMMAND_COLUMNS, OK, OUTCOME, TIME, Record, check_name
from .functions import failure, one_line
from .processes import borrowed, ending

MOST_DRAWS = 100
NO_LIMIT = 10**8  # seconds
MOST_BYTES_READ = 1 << 16  # of a program's last line, and of the blank ones after it

Given = str | Iterable[str] | Mapping[str, str | Sequence[str]]
_PLACE_HOLDER = re.compile(r"\{(\{\d+\})\}|\{(\d+)\}")  # {{2}} is a literal {2}
_NAMED = re.compile(r"\s*([\w.+-]+)=(.*)", re.DOTALL).fullmatch


class Command(NamedTuple):
    name: str  # empty if it is the only measurement and was given none
    words: tuple[str, ...]

    @property
    def n_draws(self) -> int:
        found = (number for word in self.words for _, number in _PLACE_HOLDER.findall(word))
        return 1 + max(map(int, filter(None, found)), default=-1)

    def column(self, name: str) -> str:
        return f"{self.name}_{name}" if self.name else name

    def __str__(self) -> str:
        return f"{self.name}=" * bool(self.name) + " ".join(self.words)


def checked_commands(given: Given | None, beside_a_measure: bool) -> tuple[Command, ...]:
    if isinstance(given, Mapping):
        listed = [(str(name), text) for name, text in given.items()]
    else:
        texts = [given] if isinstance(given, str) else given or ()
        if not isinstance(texts, Iterable):
            raise InputError(f"command must be text, or a list or mapping of it: {shown(given)}")
        matches = [(each, isinstance(each, str) and _NAMED(each)) for each in texts]
        listed = [(found[1], found[2]) if found else ("", each) for each, found in matches]
    commands = [Command(name, _words(text)) for name, text in listed]
    if len(commands) + beside_a_measure > 1:
        commands = [Command(c.name or os.path.basename(c.words[0]), c.words) for c in commands]
    if len({each.name for each in commands}) < len(commands):
        raise InputError("two commands have the same name; give each its own, as NAME=…")
    for each in commands:
        check_name(each.name)
        if not 0 < each.n_draws <= MOST_DRAWS:
            raise InputError(
                f"the command {shown(str(each))} needs place holders for files, from {{0}} up to "
                f"at most {{{MOST_DRAWS - 1}}}"
            )
        _program(each)
    return tuple(sorted(commands))


def _words(text: Any) -> tuple[str, ...]:
    try:
        words = tuple(shlex.split(text) if isinstance(text, str) else map(os.fspath, text))
    except (ValueError, TypeError) as error:
        raise InputError(f"cannot split the command {shown(text)}: {str(error).lower()}") from None
    if not words or any("\0" in word for word in words):
        raise InputError(f"the command {shown(text)} names no program")
    return words


def _program(command: Command) -> str:
    if (path := which(command.words[0])) is None:
        raise InputError(f"there is no program {shown(command.words[0])} that can be run")
    return os.path.abspath(path)


def timed(
    commands: Sequence[Command],
    automata: Sequence[FTA],
    format: str,
    seconds: float | None,
    ok_codes: Sequence[int],
) -> list[Record]:
    """For each command its outcome, and if that is ok its answer and its numbers."""
    from ...formats import EXTENSIONS, write

    files = {}
    for number, automaton in enumerate(automata):
        write(automaton, content := BytesIO(), format)
        files[f"{number}{EXTENSIONS[format]}"] = content.getvalue()
    return [_run(command, files, seconds or NO_LIMIT, ok_codes) for command in commands]


def _run(command: Command, files: dict[str, bytes], limit: float, codes: Sequence[int]) -> Record:
    """In a folder of its own, so that nothing which one run leaves can touch another."""
    with (
        suppress(TimeoutError),
        borrowed((os.getcwd(), *os.environ.items())) as worker,
        TemporaryDirectory(prefix=worker.folder_prefix, ignore_cleanup_errors=True) as folder,
    ):
        paths = [f"{folder}/{name}" for name in files]
        for path, content in zip(paths, files.values(), strict=True):
            Path(path).write_bytes(content)
        words = [
            _PLACE_HOLDER.sub(lambda found: found[1] or paths[int(found[2])], word)
            for word in command.words[1:]
        ]
        status, seconds, peak = worker.call(limit, None, [_program(command), *words], folder)
        answer = _last_line(folder, "stdout")
        if seconds <= limit and status in codes:
            numbers = zip(COMMAND_COLUMNS, (seconds, float(peak), float(status)), strict=True)
            return {OUTCOME: OK, ANSWER: answer, **dict(numbers)}
        if seconds <= limit:
            cause = _last_line(folder, "stderr") or answer
            return failure(f"{ending(status)}: {cause}".removesuffix(": "))
    return {OUTCOME: TIME}


def _last_line(folder: str, name: str) -> str:
    """The start of the last one that is not blank. The folder's name differs from run to run."""
    with (
        suppress(OSError, ValueError),  # it may be removed, or empty
        open(f"{folder}/{name}", "rb") as file,
        mmap(file.fileno(), 0, access=ACCESS_READ) as text,
    ):
        tail = text[-MOST_BYTES_READ:]
        start = text.rfind(b"\n", 0, len(text) - len(tail) + len(tail.rstrip())) + 1
        line = text[start : start + MOST_BYTES_READ].replace(os.fsencode(f"{folder}/"), b"")
        return one_line(line.decode(errors="replace"))
    return ""
