"""A Dask cluster as the command's Executor, checked before any work goes out."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from ..errors import FTAError
from ..version import __version__

SECONDS_TO_WAIT = 5


@contextmanager
def connected(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster's executor, and its number of threads."""
    try:
        from distributed import Client
    except ImportError:
        raise FTAError(
            "--scheduler needs Dask: run `pip install distributed` (the extra 'cluster')"
        ) from None
    logging.disable()  # Dask logs tracebacks for errors that the command reports in one line
    try:
        client = Client(address, timeout=SECONDS_TO_WAIT, set_as_default=False)
    except (OSError, ValueError, TimeoutError, RuntimeError) as error:
        raise FTAError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        _check(client, address)
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def _check(client: Any, address: str) -> None:
    def installed() -> str:  # nested, so that it is sent whole and runs without ftafast
        try:
            import ftafast
        except ImportError:
            return "no ftafast"
        return f"ftafast {ftafast.__version__}"

    try:
        client.wait_for_workers(1, timeout=2 * SECONDS_TO_WAIT)
    except Exception:  # Dask's type for a time-out differs between its versions
        raise FTAError(f"the Dask scheduler at {address} has no workers") from None
    found = {f"worker {name}": answer for name, answer in client.run(installed).items()}
    found["scheduler"] = client.run_on_scheduler(installed)
    for who, answer in found.items():
        if answer != f"ftafast {__version__}":
            raise FTAError(f"the Dask {who} has {answer}; install ftafast {__version__} there")
