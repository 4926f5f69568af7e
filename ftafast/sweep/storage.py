"""A sweep's folder: run.json has the plan, and results.sqlite all that is computed.

SQLite commits each piece whole or not at all, whatever stops the process or fills the disk. The
CSV files and figures are derived from it. docs/sweeps.md describes the format.
"""

import fcntl
import json
import math
import os
import sqlite3
from array import array
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import groupby
from pathlib import Path
from typing import Any

from .._kernels.base import lazy
from ..errors import FTAError, InputError
from .columns import ERROR, LIMITED, MISSING, SIZES, TIME, Columns, Record
from .grid import X
from .plan import Plan, Series
from .plan_file import PLAN_FILE, read_plan, record_plan
from .work import Limits, Outcome, Samples, Task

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
        cls, out: str | os.PathLike[str] | None, plan: Plan, limits: Limits, accepts_changes: bool
    ) -> Iterator["Store"]:
        """A new or resumed store; in memory if `out` is None."""
        with ExitStack() as stack:
            folder = None if out is None else Path(out)
            if folder is not None:
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(_locked(folder))
                plan = record_plan(folder, plan, limits, accepts_changes, _is_blank(folder))
            database = stack.enter_context(_connected(folder, create=True))
            store = cls(folder, plan, database)
            store._forget_other_limits(limits)
            store._mend_json()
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
            plan = read_plan(folder)
            yield cls(folder, plan, stack.enter_context(_connected(folder, create=False)))

    def _forget_other_limits(self, limits: Limits) -> None:
        """Samples that reached a limit get another try, unless the same limits are given again."""
        seconds = self.plan.design.time_limit
        self._limits = json.dumps(limits._asdict() | ({"time_limit": seconds} if seconds else {}))
        with self._database:
            self._database.execute(
                "DELETE FROM sizes WHERE limits IS NOT NULL AND (limits != ? OR ?)",
                (self._limits, limits == Limits(None, None) and not seconds),
            )

    def _mend_json(self) -> None:
        """Format 2 has records as blobs, with NaN and Infinity in them, which JSON has not."""
        if not self.plan.design.has_only_sizes:
            query = "SELECT rowid, data FROM sizes WHERE typeof(data) = 'blob'"
            rows = [(_packed(json.loads(data)), at) for at, data in self._database.execute(query)]
            with self._database:
                self._database.executemany("UPDATE sizes SET data = ? WHERE rowid = ?", rows)

    def add(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> None:
        samples, trim = [], []
        for task, outcome in zip(tasks, outcomes, strict=True):
            key = task.series.setting, task.series.n
            if isinstance(task, Samples):
                samples += [(*key, task.x, *row) for row in self._runs(task.first, outcome)]
            else:
                trim.append((*key, _packed(outcome)))
        with self._database:
            self._database.executemany("INSERT INTO sizes VALUES (?,?,?,?,?,?,?)", samples)
            self._database.executemany("INSERT INTO trim VALUES (?,?,?)", trim)

    def _runs(self, first: int, outcome: Outcome) -> Iterator[tuple[int, int, str | None, object]]:
        """A row for each run of samples that have all reached a limit, or none of which has."""
        if isinstance(outcome, array):
            width, are_limited = 2, list(map(LIMITED.__eq__, outcome[::2]))
        else:
            width, names = 1, self.plan.design.outcome_names
            are_limited = [
                r.get(SIZES[0]) == LIMITED or (TIME in map(r.get, names)) for r in outcome
            ]
        at = 0
        for is_limited, run in groupby(are_limited):
            count = len(list(run))
            data = _packed(outcome[width * at : width * (at + count)])
            yield first + at, count, self._limits if is_limited else None, data
            at += count

    def missing(self, series: Series) -> list[tuple[X, int, int]]:
        """The point, the first and the number of each run of missing samples."""
        stretches = []
        for x in self.plan.points(series):
            rows, end = self._rows("count", series, x), 0
            for first, count in [*rows, (self.plan.n_samples(series, x), 0)]:
                if first > end:
                    stretches.append((x, end, first - end))
                end = first + count
        return stretches

    def columns(self, series: Series) -> Iterator[tuple[X, Columns]]:
        """Each point's samples."""
        for x in self.plan.points(series):
            yield x, self._columns(self.plan.n_samples(series, x), self._rows("data", series, x))

    def _columns(self, count: int, rows: list[tuple[int, Any]]) -> Columns:
        if self.plan.design.has_only_sizes:
            sizes = array("q", [MISSING]) * (2 * count)
            for first, data in rows:
                numbers = array("q", data)[: len(sizes) - 2 * first]
                sizes[2 * first : 2 * first + len(numbers)] = numbers
            are_present = list(map(MISSING.__ne__, sizes[::2]))
            return Columns({name: sizes[at::2] for at, name in enumerate(SIZES)}, are_present)
        records: list[Record | None] = [None] * count
        for first, data in rows:
            stored = json.loads(data)[: count - first]
            records[first : first + len(stored)] = stored
        by_name: dict[str, Sequence[Any]] = {}
        for name, default in self.defaults.items():
            values = ((record or {}).get(name, default) for record in records)
            by_name[name] = [math.nan if value is None else value for value in values]
        return Columns(by_name, [record is not None for record in records])

    @lazy
    def defaults(self) -> Record:
        """Each column, with what it has in place of a value. Ask once all samples are there."""
        design = self.plan.design
        names: Record = {}  # those of the caller's measure come in the order of the samples
        if design.has_measure:
            for record in self._records():
                names.update(record)
        sizes: Record = dict.fromkeys(design.size_names, MISSING)
        numbers = dict.fromkeys([*design.measured(names), *design.command_names], math.nan)
        return sizes | numbers | dict.fromkeys(design.text_names, "")

    def measured_names(self) -> list[set[str]]:
        """Of each sample that the caller's measure has solved, without repeats."""
        names = set(map(self.plan.design.measured, self._records()))
        return [set(each) for each in names if each]

    def has_succeeded(self, outcome_name: str) -> bool:
        """Whether a measurement has once ended in anything but an error."""
        return any(record[outcome_name] != ERROR for record in self._records())

    def _records(self) -> Iterator[Record]:
        """Of all stored samples, in their order."""
        query = "SELECT data FROM sizes ORDER BY setting, n, x, first"
        return (record for (data,) in self._database.execute(query) for record in json.loads(data))

    def trim_counts(self, series: Series) -> "array[int] | None":
        row = self._database.execute(
            "SELECT data FROM trim WHERE setting = ? AND n = ?", (series.setting, series.n)
        ).fetchone()
        return None if row is None else array("q", row[0])

    def _rows(self, column: str, series: Series, x: X) -> list[tuple[int, Any]]:
        """The first sample and a column of each row, as far as the plan goes."""
        return self._database.execute(
            f"SELECT first, {column} FROM sizes "
            "WHERE setting = ? AND n = ? AND x = ? AND first < ? ORDER BY first",
            (series.setting, series.n, x, self.plan.n_samples(series, x)),
        ).fetchall()


def _is_blank(folder: Path) -> bool:
    """Whether it has no sample, so that nothing speaks against another measure."""
    with suppress(FTAError), _connected(folder, create=False) as database:
        return database.execute("SELECT 1 FROM sizes").fetchone() is None
    return False  # the error comes again, after any that the plan has


def _packed(outcome: Outcome) -> bytes | str:
    if isinstance(outcome, array):
        return outcome.tobytes()  # little-endian, as is every processor that ftafast runs on
    pairs = ((f"{json.dumps(k)}: {_as_json(v)}" for k, v in each.items()) for each in outcome)
    return "[" + ", ".join("{" + ", ".join(each) + "}" for each in pairs) + "]"


def _as_json(value: object) -> str:
    """JSON has no word for infinity, but readers take a huge number for it."""
    text = json.dumps(value)
    return {"NaN": "null", "Infinity": "9e999", "-Infinity": "-9e999"}.get(text, text)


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
    except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
        raise FTAError(f"{path} is damaged: {error}") from None
