"""The SQLite file that holds a study's runs."""

import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

from pgomea.engine.result import check_format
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
LOCK_SECONDS = 60


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def get(self, key: str) -> sqlite3.Row | None:
        found = self.connection.execute("SELECT * FROM runs WHERE key = ?", [key]).fetchall()
        return found[0] if found else None

    def has_finished(self, key: str) -> bool:
        query = "SELECT 1 FROM runs WHERE key = ? AND error IS NULL"
        return bool(self.connection.execute(query, [key]).fetchall())

    def add(self, rows: Iterable[Row]) -> None:
        """Commit runs. One that has finished before stays, and one that has failed gives way."""
        with self.connection as connection:
            for row in rows:
                connection.execute(
                    "DELETE FROM runs WHERE key = ? AND error NOT NULL", [row["key"]]
                )
                columns, marks = ", ".join(row), ", ".join("?" * len(row))
                connection.execute(
                    f"INSERT OR IGNORE INTO runs ({columns}) VALUES ({marks})", list(row.values())
                )

    def add_plan(self, plan: Plan) -> None:
        with self.connection as connection:
            connection.execute("INSERT OR REPLACE INTO plans VALUES (?)", [plan.to_json()])

    def last_plan(self) -> Plan:
        found = self.connection.execute("SELECT plan FROM plans ORDER BY rowid DESC LIMIT 1")
        for (text,) in found.fetchall():
            return Plan.from_json(text)
        raise ValueError("the results file holds no study yet; run one first")


@contextmanager
def opened(path: str | os.PathLike[str], create: bool) -> Iterator[Store]:
    """The store in a file. Any other file is refused before SQLite can touch it."""
    path = Path(path)
    if not holds_results(path) and not create:
        raise ValueError(f"{path}: there are no results yet; run the study first")
    try:
        with closing(sqlite3.connect(path.absolute(), timeout=LOCK_SECONDS)) as connection:
            connection.row_factory = sqlite3.Row
            # Reading rolls back what a killed run left half written, even the schema.
            if not connection.execute("PRAGMA user_version").fetchall()[0][0]:
                connection.executescript(SCHEMA)
            with _logging_ahead(connection) if create else nullcontext():
                yield Store(connection)
    except sqlite3.Error as error:
        raise OSError(f"{path}: {error}") from error


@contextmanager
def _logging_ahead(connection: sqlite3.Connection) -> Iterator[None]:
    """With a write-ahead log, a commit survives a kill without waiting 10 ms for the disk.

    Another connection can prevent either switch, which costs only speed or a file beside ours.
    """
    with suppress(sqlite3.OperationalError):
        if connection.execute("PRAGMA journal_mode = WAL").fetchall()[0][0] == "wal":
            connection.execute("PRAGMA synchronous = NORMAL")
    try:
        yield
    finally:
        with suppress(sqlite3.OperationalError):
            connection.execute("PRAGMA busy_timeout = 0")
            connection.execute("PRAGMA journal_mode = DELETE").fetchall()


def holds_results(path: str | os.PathLike[str]) -> bool:
    """False if there is no file yet, or an empty one. Any other must be ours."""
    header = b""
    with suppress(FileNotFoundError), open(path, "rb") as file:
        header = file.read(100)
    if not header:
        return False
    version, application = int.from_bytes(header[60:64]), int.from_bytes(header[68:72])
    if not header.startswith(b"SQLite format 3\0") or application != APPLICATION_ID:
        raise ValueError(f"{path} is not a results file of pgomea; choose another path")
    check_format(f"results file, {path},", version, SCHEMA_VERSION)
    return True
