"""The sweep's side of `supervisor.py`, in whichever process does the work."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from multiprocessing import Pipe
from threading import get_ident
from typing import Any

from ...errors import FTAError
from ...runtime.limits import notify
from . import supervisor

_idle: dict[Hashable, "Worker"] = {}
os.register_at_fork(after_in_child=_idle.clear)


def ending(status: int) -> str:
    return f"exit code {status}" if status >= 0 else str(signal.strsignal(-status))


class Worker:
    """Closing it ends all that it has started, and removes the folders with its prefix."""

    def __init__(self) -> None:
        self.idle_since = 0.0  # until it has been used
        self.folder_prefix = f"{tempfile.gettempdir()}/ftafast-{os.urandom(6).hex()}-"
        self.channel, theirs = Pipe()
        words = [supervisor.__file__, str(os.getpid()), self.folder_prefix, *map(str, sys.path)]
        with theirs:  # unbuffered, or what a function prints would be lost at the limit
            self._process = subprocess.Popen(
                [sys.executable, "-u", *words], stdin=theirs.fileno(), start_new_session=True
            )
        self.channel.poll(None)  # so that no time limit pays for its start

    def call(self, seconds: float, function: Callable[..., Any] | None, *arguments: Any) -> Any:
        """The function gets the channel first, and None runs a program.

        TimeoutError and ChildProcessError say that the worker is gone.
        """
        deadline = time.monotonic() + seconds
        try:
            self.channel.send((function, arguments))
            while (left := deadline - time.monotonic()) > 0 or self.channel.poll():
                if not self.channel.poll(min(left, supervisor.SECONDS_PER_POLL)):
                    notify()
                    continue
                kind, value = self.channel.recv()
                if kind == supervisor.RESULT:
                    return value
                if kind == supervisor.DEATH:
                    raise ChildProcessError(f"its process died: {ending(value)}")
                notify(*value)
        except (EOFError, ConnectionError):
            raise FTAError("the process that supervises the measurements was killed") from None
        raise TimeoutError

    def close(self) -> None:
        self._process.terminate()
        self._process.wait()
        self.channel.close()


@contextmanager
def borrowed(key: Hashable) -> Iterator[Worker]:
    """This thread's worker for the key, or else a new one. An exception ends it."""
    dismiss(supervisor.SECONDS_IDLE / 2)
    worker = _idle.pop((key, get_ident()), None) or Worker()
    try:
        yield worker
    except BaseException:
        worker.close()
        raise
    worker.idle_since, _idle[key, get_ident()] = time.monotonic(), worker


def dismiss(seconds: float = 0) -> None:
    """End the workers that have been idle for so long."""
    for key, worker in _idle.copy().items():
        if worker.idle_since <= time.monotonic() - seconds and (own := _idle.pop(key, None)):
            own.close()
