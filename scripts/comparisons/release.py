"""An earlier release of ftafast, in a process of its own."""

import pickle
import subprocess
import tempfile
from collections.abc import Sequence
from typing import Any

import ftafast
from benchmarks.inputs import named

_PROGRAM = """
import pickle, signal, sys, time, ftafast
def stop(*_): raise TimeoutError
signal.signal(signal.SIGALRM, stop)
name, automata, patience = pickle.load(sys.stdin.buffer)
results = []
for automaton in automata:
    signal.setitimer(signal.ITIMER_REAL, patience)
    start = time.perf_counter()
    try:
        result = getattr(ftafast, name)(automaton)
        results.append((time.perf_counter() - start, getattr(result, "n_states", result)))
    except TimeoutError:
        results.append((patience, None))
signal.setitimer(signal.ITIMER_REAL, 0)
pickle.dump(results, sys.stdout.buffer)
"""


def timed(
    name: str, automata: Sequence[ftafast.FTA], patience: float = 0
) -> list[tuple[float, Any]]:
    """The seconds of a function on each, and its answer or its states; None if it was stopped."""
    done = subprocess.run(
        [named("FTAFAST_RELEASE"), "-c", _PROGRAM],
        input=pickle.dumps((name, automata, patience)),
        capture_output=True,
        check=True,
        cwd=tempfile.gettempdir(),  # where this checkout cannot shadow it
    )
    return list(pickle.loads(done.stdout))
