"""Mata, through its Python binding. A call runs in a process of its own, so it can be stopped."""

import multiprocessing
import time
from collections.abc import Callable
from typing import Any, TypeVar

import ftafast
from benchmarks.inputs import Missing

from .measuring import REPEATS

T = TypeVar("T")

PATIENCE = 10  # seconds
QUICK = 0.5  # a call that takes longer is not repeated


def library() -> Any:
    try:
        import libmata.alphabets
        import libmata.nfa.nfa
        import libmata.parser
    except ImportError:
        raise Missing("Mata comes with `pip install libmata`") from None
    return libmata


def converted(*automata: ftafast.FTA) -> list[Any]:
    """With the same numbers for states, and one numbering of all their letters."""
    letters: dict[object, int] = {}
    results = []
    for automaton in automata:
        transitions, final, n_states = automaton.to_arrays()
        results.append(theirs := library().nfa.nfa.Nfa(n_states))
        theirs.make_final_states(final.tolist())
        for (name, rank), rows in transitions.items():
            if rank == 0:
                theirs.make_initial_states(rows[:, 0].tolist())
                continue
            letter = letters.setdefault(name, len(letters))
            for source, target in rows.tolist():
                theirs.add_transition(source, letter, target)
    return results


def timed(
    call: Callable[[], Any], answer: Callable[[Any], T], patience: float = PATIENCE
) -> tuple[float, T | None]:
    """The median time, and the `answer` in the result; or the time allowed, and None."""

    def work() -> None:
        seconds: list[float] = []
        while len(seconds) < REPEATS and sum(seconds) < QUICK:
            result = None  # freeing it is no part of the call
            start = time.perf_counter()
            result = call()
            seconds.append(time.perf_counter() - start)
        sender.send(sorted(seconds)[len(seconds) // 2])
        sender.send(answer(result))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=work)
    process.start()
    sender.close()
    try:
        if not receiver.poll(patience + QUICK):
            return patience, None
        return receiver.recv(), receiver.recv()
    finally:
        process.kill()
        process.join()
