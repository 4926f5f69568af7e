"""The paper's experiment: sizes of random trim automata over a grid of densities."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor

from ..core.alphabet import AlphabetLike
from ..runtime.checks import whole_number
from ..runtime.limits import Memory, memory_in_bytes, state_limit
from ..system.machine import usable_cores
from .grid import checked_plan
from .result import Result
from .running import compute
from .storage import Store
from .summary import summarize
from .work import Limits

__all__ = ["Result", "load", "report", "run"]

Folder = str | os.PathLike[str]


def run(
    settings: str | Iterable[str] | None = None,
    states: int | Iterable[int] = range(2, 14),
    samples: int = 40,
    seed: int = 1,
    *,
    alphabet: AlphabetLike | None = None,
    out: Folder | None = None,
    plot: bool = True,
    jobs: int | None = None,
    executor: Executor | None = None,
    max_states: int | None = None,
    max_memory: Memory = None,
    progress: bool = False,
) -> Result:
    """Run the experiment for `settings` (by default A and B) or for one `alphabet`.

    With `out`, results are stored as they come, and what that folder holds is not computed again.
    The work runs in `jobs` threads or, with an `executor`, on it; `jobs` then says how many workers
    to keep busy. The result depends on neither.
    """
    plan = checked_plan(settings, alphabet, states, samples, seed)
    limits = Limits(state_limit(max_states), memory_in_bytes(max_memory))
    jobs = usable_cores() if jobs is None else whole_number(jobs, "jobs", 1)
    with Store.for_run(out, plan, limits) as store:
        compute(store, limits, jobs, executor, progress)
        return summarize(store, write=out is not None, plot=plot)


def load(folder: Folder) -> Result:
    """The results in a sweep's folder, finished or not. The folder stays as it is."""
    with Store.existing(folder, lock=False) as store:
        return summarize(store, write=False, plot=False)


def report(folder: Folder, *, plot: bool = True) -> Result:
    """Write a folder's CSV files and figures again, without computing."""
    with Store.existing(folder, lock=True) as store:
        return summarize(store, write=True, plot=plot)
