"""Progress on standard error. Callers check that it is a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .limits import watching


@contextmanager
def bar(total: int, done: int, unit: str) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each amount that is done."""
    with _tqdm(total=total, initial=done, unit=f" {unit}") as display:
        yield display.update


@contextmanager
def kernel_status() -> Iterator[None]:
    """Show what the kernels report, once they have run for a second."""
    with _tqdm(bar_format="{desc} [{elapsed}]", delay=1) as display:

        def show(what: str, count: int) -> None:
            display.set_description_str(f"{count:,} {what}" if what else "working", refresh=False)
            display.update()

        with watching(show):
            yield


def _tqdm(**options: Any) -> Any:
    from tqdm import tqdm

    class Display(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # no thread of its own

    return Display(leave=False, dynamic_ncols=True, miniters=1, **options)
