"""An earlier release of ftafast, in a process of its own."""

import pickle
import subprocess
import tempfile
from functools import cache
from typing import Any

import ftafast
from benchmarks.inputs import named

_PROGRAM = """
import pickle, signal, sys, time, ftafast
def stop(*_): raise TimeoutError
signal.signal(signal.SIGALRM, stop)
while sys.stdin.buffer.peek(1):
    name, automaton, patience = pickle.load(sys.stdin.buffer)
    signal.setitimer(signal.ITIMER_REAL, patience)
    start = time.perf_counter()
    try:
        result = getattr(ftafast, name)(automaton)
        outcome = time.perf_counter() - start, getattr(result, "n_states", result)
    except TimeoutError:
        outcome = patience, None
    signal.setitimer(signal.ITIMER_REAL, 0)
    pickle.dump(outcome, sys.stdout.buffer)
    sys.stdout.flush()
"""


@cache
def _process() -> "subprocess.Popen[bytes]":
    """It stays, so that the two releases can take turns on each input."""
    return subprocess.Popen(
        [named("FTAFAST_RELEASE"), "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=tempfile.gettempdir(),  # where this checkout cannot shadow it
    )


def once(name: str, automaton: ftafast.FTA, patience: float = 0) -> tuple[float, Any]:
    """The seconds of a function, and its answer or its states; None if it was stopped."""
    process = _process()
    assert process.stdin and process.stdout
    pickle.dump((name, automaton, patience), process.stdin)
    process.stdin.flush()
    seconds, answer = pickle.load(process.stdout)
    return seconds, answer
