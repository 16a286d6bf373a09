"""The SQLite file that holds a study's runs.

Only SQLite may open it: closing any other descriptor of a file drops the process's POSIX locks on
it. It has a rollback journal, since a write-ahead log needs memory that machines cannot share.
"""

import os
import sqlite3
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from pgomea.engine.checks import check_format
from pgomea.experiments.databases import header
from pgomea.experiments.plan import Plan
from pgomea.experiments.task import Row

APPLICATION_ID = int.from_bytes(b"pGOM")
SCHEMA_VERSION = 1
SCHEMA = f"""
BEGIN IMMEDIATE;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
CREATE TABLE IF NOT EXISTS plans (plan TEXT NOT NULL UNIQUE);
CREATE TABLE IF NOT EXISTS runs (
    key TEXT PRIMARY KEY,
    instance TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    criterion TEXT NOT NULL,
    method TEXT NOT NULL,
    settings TEXT NOT NULL,
    budget TEXT NOT NULL,
    seed INTEGER NOT NULL,
    version TEXT,
    cpu TEXT,
    error TEXT,
    value,
    evaluations INTEGER,
    runtime REAL,
    stop_reason TEXT,
    improved TEXT,
    job_order TEXT,
    history TEXT,
    generations TEXT
);
COMMIT;
"""
LOCK_SECONDS = 10  # of each attempt, during which Ctrl-C has to wait

Outcome = TypeVar("Outcome")


class Store:
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self.connection, self.path = connection, path

    def prepare(self, writing: bool) -> None:
        # Reading rolls back what a killed run left half written, even the schema.
        if not self._select("PRAGMA user_version")[0][0]:
            self._commit(lambda: self.connection.executescript(SCHEMA))
        if writing:
            # A file may have been left with a write-ahead log, which stays while others use it.
            with suppress(sqlite3.OperationalError):
                self.connection.execute("PRAGMA journal_mode = DELETE").fetchall()

    def get(self, key: str) -> sqlite3.Row | None:
        found = self._select("SELECT * FROM runs WHERE key = ?", key)
        return found[0] if found else None

    def release_of(self, key: str) -> str | None:
        """The release of pgomea that finished this run, if any did."""
        found = self._select("SELECT version FROM runs WHERE key = ? AND error IS NULL", key)
        return str(found[0][0]) if found else None

    def add(self, rows: Sequence[Row]) -> None:
        """Commit runs. One that has finished before stays, and one that has failed gives way."""

        def insert() -> None:
            execute = self.connection.execute
            for row in rows:
                execute("DELETE FROM runs WHERE key = ? AND error NOT NULL", [row["key"]])
                columns, marks = ", ".join(row), ", ".join("?" * len(row))
                execute(f"INSERT OR IGNORE INTO runs ({columns}) VALUES ({marks})", [*row.values()])

        self._commit(insert)

    def add_plan(self, plan: Plan) -> None:
        statement = "INSERT OR REPLACE INTO plans VALUES (?)"
        self._commit(lambda: self.connection.execute(statement, [plan.to_json()]))

    def last_plan(self) -> Plan:
        for (text,) in self._select("SELECT plan FROM plans ORDER BY rowid DESC LIMIT 1"):
            return Plan.from_json(text)
        raise ValueError("the results file holds no study yet; run one first")

    def _select(self, query: str, *values: Any) -> list[sqlite3.Row]:
        return self._commit(lambda: self.connection.execute(query, values).fetchall())

    def _commit(self, transaction: Callable[[], Outcome]) -> Outcome:
        """Wait for as long as another program has the file locked, so that no run is lost."""
        warned = False
        while True:
            try:
                with self.connection:
                    return transaction()
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise
            if not warned:
                note = f"waiting for {self.path}, which another program has locked; close it there"
                warnings.warn(note, stacklevel=2)
                warned = True


@contextmanager
def opened(path: str | os.PathLike[str], create: bool) -> Iterator[Store]:
    """The store in a file. Any other file is refused untouched."""
    path = Path(path)
    if not holds_results(path) and not create:
        raise ValueError(f"{path}: there are no results yet; run the study first")
    try:
        with closing(sqlite3.connect(path.absolute(), timeout=LOCK_SECONDS)) as connection:
            connection.row_factory = sqlite3.Row
            store = Store(connection, path)
            store.prepare(writing=create)
            yield store
    except sqlite3.Error as error:
        raise OSError(f"{path}: {error}") from error


def holds_results(path: str | os.PathLike[str]) -> bool:
    """False if there is no file yet, or an empty one. Any other must be ours."""
    if not os.path.exists(path) or (os.path.isfile(path) and not os.path.getsize(path)):
        return False
    found = header(path)
    if found is None or found.application != APPLICATION_ID:
        raise ValueError(f"{path} is not a results file of pgomea; choose another path")
    check_format(f"results file, {path},", found.version, SCHEMA_VERSION)
    return True
