"""A sweep's folder: run.json has the plan, and results.sqlite all that is computed.

SQLite commits each piece whole or not at all, whatever stops the process or fills the disk. The
CSV files and figures are derived from it. docs/sweeps.md describes the format.
"""

import fcntl
import json
import os
import sqlite3
import sys
from array import array
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import groupby
from pathlib import Path

from ..core.alphabets.symbols import as_alphabet
from ..errors import FTAError, InputError
from ..runtime.checks import whole_number
from ..system.files import PARTIAL_SUFFIX, replacing
from ..version import __version__
from .grid import MOST_SAMPLES, MOST_STATES, Plan, Series
from .work import LIMITED, MISSING, Limits, Samples, Task

FORMAT_VERSION = 1
PLAN_FILE = "run.json"
DATABASE_FILE = "results.sqlite"

_SCHEMA = """
BEGIN;
CREATE TABLE IF NOT EXISTS sizes (
    setting TEXT, n INTEGER, x INTEGER, first INTEGER, count INTEGER, limits TEXT, data BLOB,
    PRIMARY KEY (setting, n, x, first));
CREATE TABLE IF NOT EXISTS trim (setting TEXT, n INTEGER, data BLOB, PRIMARY KEY (setting, n));
COMMIT;
"""
# By the words of SQLite's message.
_HINTS = {
    "is full": "; free some space",
    "is locked": "; another program has it open",
    "readonly": "; check the permissions of the file and its folder",
    "unable to open": "; check the permissions of the file and its folder",
    "I/O error": "; the disk may be failing, or a quota or a limit on file size is reached",
}


class Store:
    def __init__(self, folder: Path | None, plan: Plan, database: sqlite3.Connection) -> None:
        self.folder = folder
        self.plan = plan
        self._database = database
        self._limits = ""

    @classmethod
    @contextmanager
    def for_run(
        cls, out: str | os.PathLike[str] | None, plan: Plan, limits: Limits
    ) -> Iterator["Store"]:
        """A new or resumed store; in memory if `out` is None."""
        with ExitStack() as stack:
            folder = None if out is None else Path(out)
            if folder is not None:
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(_locked(folder))
                plan = _record_plan(folder, plan, limits)
            database = stack.enter_context(_connected(folder, create=True))
            store = cls(folder, plan, database)
            store._forget_other_limits(limits)
            yield store

    @classmethod
    @contextmanager
    def existing(cls, out: str | os.PathLike[str], *, lock: bool) -> Iterator["Store"]:
        folder = Path(out)
        if not (folder / PLAN_FILE).exists():
            raise InputError(f"{folder} holds no sweep: it has no {PLAN_FILE}")
        with ExitStack() as stack:
            if lock:
                stack.enter_context(_locked(folder))
            plan = _read_plan(folder)
            yield cls(folder, plan, stack.enter_context(_connected(folder, create=False)))

    def _forget_other_limits(self, limits: Limits) -> None:
        """Samples that reached a limit get another try, unless the same limits are given again."""
        self._limits = json.dumps(limits._asdict())
        with self._database:
            self._database.execute(
                "DELETE FROM sizes WHERE limits IS NOT NULL AND (limits != ? OR ?)",
                (self._limits, limits == Limits(None, None)),
            )

    def add(self, tasks: Sequence[Task], results: Sequence["array[int]"]) -> None:
        with self._database:
            for task, numbers in zip(tasks, results, strict=True):
                key = task.series.setting, task.series.n
                if not isinstance(task, Samples):
                    self._database.execute(
                        "INSERT INTO trim VALUES (?,?,?)", (*key, _packed(numbers))
                    )
                    continue
                at = 0
                for is_limited, run in groupby(numbers[::2], LIMITED.__eq__):
                    count = len(list(run))
                    data = _packed(numbers[2 * at : 2 * (at + count)])
                    self._database.execute(
                        "INSERT INTO sizes VALUES (?,?,?,?,?,?,?)",
                        (
                            *key,
                            task.x,
                            task.first + at,
                            count,
                            self._limits if is_limited else None,
                            data,
                        ),
                    )
                    at += count

    def gaps(self, series: Series, x: int) -> list[tuple[int, int]]:
        """The first and the number of each run of missing samples."""
        gaps, end = [], 0
        for first, count in [*self._rows("count", series, x), (series.samples, 0)]:
            if first > end:
                gaps.append((end, first - end))
            end = first + count
        return gaps

    def sizes(self, series: Series, x: int) -> "array[int]":
        """The determinized and canonical size of each sample, or LIMITED or MISSING for both."""
        sizes = array("q", [MISSING]) * (2 * series.samples)
        for first, data in self._rows("data", series, x):
            numbers = _unpacked(data)[: len(sizes) - 2 * first]
            sizes[2 * first : 2 * first + len(numbers)] = numbers
        return sizes

    def trim_counts(self, series: Series) -> "array[int] | None":
        row = self._database.execute(
            "SELECT data FROM trim WHERE setting = ? AND n = ?", (series.setting, series.n)
        ).fetchone()
        return None if row is None else _unpacked(row[0])

    def _rows(self, column: str, series: Series, x: int) -> sqlite3.Cursor:
        return self._database.execute(
            f"SELECT first, {column} FROM sizes "
            "WHERE setting = ? AND n = ? AND x = ? AND first < ? ORDER BY first",
            (series.setting, series.n, x, series.samples),
        )


def _packed(numbers: "array[int]") -> bytes:
    return _little_endian(numbers[:]).tobytes()


def _unpacked(data: bytes) -> "array[int]":
    return _little_endian(array("q", data))


def _little_endian(numbers: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The lock is on the folder itself, so it leaves no file and ends with its process."""
    with ExitStack() as stack:
        descriptor = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, descriptor)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder} is in use by another sweep") from None
        except OSError as error:
            raise FTAError(
                f"cannot lock {folder}: {error.strerror}. A sweep needs a file system with locks; "
                "use a folder on a local disk (--out)"
            ) from None
        # A forked worker shares the descriptor, so closing alone might not end the lock.
        stack.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)
        yield


@contextmanager
def _connected(folder: Path | None, *, create: bool) -> Iterator[sqlite3.Connection]:
    path = None if folder is None else folder / DATABASE_FILE
    try:
        with ExitStack() as stack:
            on_disk = path is not None and (create or path.exists())
            database = stack.enter_context(
                closing(sqlite3.connect(path if on_disk and path else ":memory:", timeout=60))
            )
            if not create and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                database = stack.enter_context(closing(sqlite3.connect(":memory:")))
            database.executescript(_SCHEMA)
            yield database
    except sqlite3.OperationalError as error:
        hint = next((hint for words, hint in _HINTS.items() if words in str(error)), "")
        raise FTAError(
            f"cannot use {path}: {error}{hint}. What is stored is safe, and the same command "
            "resumes"
        ) from None
    except sqlite3.IntegrityError:
        raise FTAError(
            f"another sweep is writing to {path}, perhaps from a host that the folder's lock does "
            "not reach. What is stored is safe"
        ) from None
    except sqlite3.DatabaseError as error:
        raise FTAError(f"{path} is damaged: {error}") from None


def _record_plan(folder: Path, asked: Plan, limits: Limits) -> Plan:
    leftovers = set(folder.glob(f".*{PARTIAL_SUFFIX}"))  # of a run that was killed
    plan = asked
    if (folder / PLAN_FILE).exists():
        plan = _read_plan(folder).extended(asked, str(folder))
    elif set(folder.iterdir()) - leftovers:
        raise InputError(f"{folder} is not empty and holds no sweep; use another folder (--out)")
    for leftover in leftovers:
        leftover.unlink()
    record = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "options": {
            "settings": list(asked.alphabets),
            "states": sorted({series.n for series in asked.series()}),
            "samples": asked.series()[0].samples,
            "seed": plan.seed,
            **limits._asdict(),
        },
        "alphabets": plan.alphabets,
        "samples": {
            setting: dict(sorted(counts.items())) for setting, counts in plan.samples.items()
        },
    }
    with replacing(folder / PLAN_FILE) as file:
        file.write(json.dumps(record, indent=2).encode() + b"\n")
    return plan


def _read_plan(folder: Path) -> Plan:
    path = folder / PLAN_FILE
    try:
        record = json.loads(path.read_bytes())
        version = record["format_version"]
        if version != FORMAT_VERSION:
            raise FTAError(
                f"{folder} has format version {version}, and ftafast {__version__} reads "
                f"{FORMAT_VERSION}; upgrade ftafast"
            )
        alphabets = {name: as_alphabet(symbols) for name, symbols in record["alphabets"].items()}
        samples = {
            setting: {
                whole_number(int(n), "n", 2, MOST_STATES): whole_number(
                    count, "samples", 1, MOST_SAMPLES
                )
                for n, count in record["samples"][setting].items()
            }
            for setting in alphabets
        }
        return Plan(whole_number(record["options"]["seed"], "seed", 0), alphabets, samples)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise FTAError(f"{path} is damaged or is not a sweep's: {error!r}") from None
