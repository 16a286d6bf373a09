"""Tell an SQLite file without opening it ourselves, which would drop a running study's locks."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple


class Header(NamedTuple):
    application: int
    version: int


def header(path: str | os.PathLike[str]) -> Header | None:
    """A database's header, or None for any other file. It changes nothing."""
    if not os.path.isfile(path) or os.path.getsize(path) < 100:  # the size of SQLite's header
        return None
    # As "immutable", it is not locked or recovered. The empty host lets a path start with //.
    address = Path(path).absolute().as_uri().removeprefix("file://")
    address = f"file://{'' if address.startswith('/') else '//'}{address}?mode=ro&immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as connection:
            # Or else SQLite takes a file that is in the middle of a commit for a damaged one.
            connection.execute("PRAGMA writable_schema = ON")
            application, version = (
                connection.execute(f"PRAGMA {name}").fetchall()[0][0]
                for name in ("application_id", "user_version")
            )
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            return None
        raise OSError(f"{os.fspath(path)}: {error}") from error
    return Header(application, version)


def refuse_database(path: str | os.PathLike[str], wanted: str) -> None:
    if header(path) is not None:
        raise ValueError(f"it is an SQLite database, and not {wanted}")
