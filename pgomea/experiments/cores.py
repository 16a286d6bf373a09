"""A core for each timed run, whichever process, executor or study on this machine starts it."""

import os
import platform
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pgomea.engine.cpus import physical_cores

RETRY_SECONDS = 0.02  # short against a timed run, so that a free core is not idle long


@contextmanager
def reserved_core() -> Iterator[None]:
    """Wait for a free core. SQLite's file locks work on every system, and die with their owner."""
    user = os.getuid() if hasattr(os, "getuid") else ""  # elsewhere the folder is the user's own
    folder = Path(tempfile.gettempdir(), f"pgomea-cores-{platform.node()}-{user}")
    folder.mkdir(0o700, exist_ok=True)
    cores = physical_cores()
    while True:
        for core in cores:
            with closing(sqlite3.connect(folder / str(core), timeout=0)) as lock:
                try:
                    lock.execute("PRAGMA journal_mode = OFF")
                    lock.execute("BEGIN IMMEDIATE")
                except sqlite3.OperationalError as error:
                    if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                        raise
                    continue
                yield
                return
        time.sleep(RETRY_SECONDS)
