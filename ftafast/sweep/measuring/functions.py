"""Calls a caller's function, here or under a time limit in a process of its own."""

import math
import pickle
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError
from importlib import import_module
from numbers import Real
from typing import Any

from ...errors import FTAError, InputError
from ...runtime.checks import shown
from ...runtime.limits import watching
from ..columns import ERROR, MESSAGE, OK, OUTCOME, TIME, Record, check_name, is_reserved
from .processes import borrowed
from .supervisor import PROGRESS

Measure = Callable[..., Mapping[str, float]]
LONGEST_TEXT = 200
_function: Callable[..., Any]  # in a worker: the one that it calls


def called(function: Callable[..., Any], arguments: Sequence[Any], name: str, where: str) -> Any:
    """For where an exception of the caller's function ends the sweep."""
    try:
        return function(*arguments)
    except CancelledError:
        raise
    except Exception as error:
        raise FTAError(f"{name} raised {error!r} on {where}") from error


def checked_record(found: Any, has_outcomes: bool) -> Record:
    if not isinstance(found, Mapping):
        raise InputError(f"measure must give a mapping from names to numbers, not {shown(found)}")
    record: Record = {}
    for name, value in found.items():
        if not isinstance(name, str) or not name:
            raise InputError(f"a name that measure gives must be text, not {shown(name)}")
        check_name(name)
        if is_reserved(name, has_outcomes):
            raise InputError(f"measure gives {name!r}, which is a column already; rename it")
        try:
            # NumPy's Booleans are no Real, and texts convert though they are no numbers.
            record[name] = float(value if isinstance(value, Real) else value + 0.0)
        except (TypeError, OverflowError):
            raise InputError(
                f"measure must give a number for {name!r}, not {shown(value)}"
            ) from None
    return record


def failure(message: str) -> Record:
    return {OUTCOME: ERROR, MESSAGE: one_line(message)}


def one_line(text: str) -> str:
    """Short, and without characters that a terminal would obey."""
    line = " ".join(text.split())[:LONGEST_TEXT]
    return "".join(each if each.isprintable() else "\ufffd" for each in line)


def attempt(function: Callable[..., Any], arguments: Sequence[Any]) -> tuple[Record, Any]:
    """Its outcome, and its result if it has one."""
    try:
        return {OUTCOME: OK}, function(*arguments)
    except CancelledError:
        raise
    except (Exception, SystemExit) as error:
        return failure(f"{type(error).__name__}: {error}"), None


def within(
    seconds: float, key: str, function: Callable[..., Any], arguments: Sequence[Any]
) -> tuple[Record, Any]:
    """`attempt` in another process. `key` stands for the function, which is sent only once."""
    try:
        with borrowed(key) as worker:
            if not worker.idle_since:  # its imports are done before any clock runs
                modules = [name for name in [*sys.modules] if re.match(r"numpy$|ftafast\.", name)]
                if cause := worker.call(math.inf, _load, modules, _pickled(function)):
                    raise FTAError(f"the process for measure could not start: {cause}")
            outcome, result = worker.call(seconds, _call, arguments)
    except TimeoutError:
        return {OUTCOME: TIME}, None
    except ChildProcessError as error:
        return failure(str(error)), None
    return outcome, result and pickle.loads(result)


def _pickled(function: Callable[..., Any]) -> bytes:
    import cloudpickle

    outcome, pickled = attempt(cloudpickle.dumps, [function])
    if not pickled:
        raise InputError(f"with a time limit, measure cannot be sent: {outcome[MESSAGE]}")
    return bytes(pickled)


def _load(_: Any, modules: list[str], pickled: bytes) -> str | None:
    """In the worker. Gives the error, if there is one."""
    global _function
    for name in modules:
        attempt(import_module, [name])
    outcome, _function = attempt(pickle.loads, [pickled])
    return outcome.get(MESSAGE)


def _call(channel: Any, arguments: Sequence[Any]) -> tuple[Record, Any]:
    """In the worker. A result that cannot be pickled is a failure like any other."""
    with watching(lambda *progress: channel.send((PROGRESS, progress))):
        return attempt(lambda: pickle.dumps(_function(*arguments)), ())
