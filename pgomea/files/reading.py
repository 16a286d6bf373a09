"""Read instances from a file, whatever its layout."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeAlias

from pgomea.engine import checks
from pgomea.files.parsed import GIVE_ROWS, Parsed, ReadError, Row, choose, listed, warn
from pgomea.flowshop.instance import Instance

FilePath: TypeAlias = "str | os.PathLike[str]"


def read(
    path: FilePath,
    instance: str | int | None = None,
    rows: str | None = None,
    sheet: str | int | None = None,
    *,
    columns: Iterable[str | int] | None = None,
    encoding: str | None = None,
) -> Instance:
    """The instance in a file: Taillard's, a matrix, pairs, CSV, TSV, xlsx or JSON.

    The content tells the layout. Wherever a name is asked for, a position from 0 will do.

    Parameters
    ----------
    path
        The file, or "-" for standard input.
    instance
        The name of an instance, if the file has several.
    rows
        "jobs" or "machines": what a row of the file holds. A square matrix under a size line
        needs it.
    sheet
        The name of a workbook's sheet, if several have numbers.
    columns
        The names of a table's columns that hold times, in the order in which to take them.
    encoding
        The text's encoding, if it is neither Unicode nor Western European.

    Raises
    ------
    ReadError
        If the file is missing, faulty, too large or ambiguous.

    Warns
    -----
    ReadWarning
        If something was left out, or could have meant something else.
    """
    wanted = _key("instance", instance)
    file = _File(path, rows, sheet, columns, encoding)
    with _within(file.title):
        entries = file.entries()
        names = [name for name, _ in entries]
        if wanted is None and len(entries) > 1:
            what = "sheets; give sheet= (--sheet)" if file.is_workbook else "instances"
            how = " or " if file.is_workbook else "; give "
            raise ReadError(
                f"it has {len(names)} {what}{how}instance= (--instance), as a name or a position: "
                + listed(names)
            )
        return file.finish(*entries[0 if wanted is None else choose("instance", wanted, names)])


def read_all(
    path: FilePath,
    rows: str | None = None,
    sheet: str | int | None = None,
    *,
    columns: Iterable[str | int] | None = None,
    encoding: str | None = None,
) -> list[Instance]:
    """Every instance in a file, or one for each sheet that has numbers. See `read`."""
    file = _File(path, rows, sheet, columns, encoding)
    with _within(file.title):
        return [file.finish(*entry) for entry in file.entries()]


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be text or a Path, not {checks.shown(path)}")
    return os.fsdecode(path)


def _key(what: str, key: object) -> str | int | None:
    if key is None or isinstance(key, str):
        return key
    return checks.whole(f"{what} (a name, or a position)", key, least=-(2**63))


@contextmanager
def _within(title: str) -> Iterator[None]:
    """Say in which file or sheet an error is."""
    try:
        yield
    except ReadError as error:
        raise type(error)(f"{title}: {error}") from error.__cause__


class _File:
    """A file and how to read it."""

    def __init__(
        self, path: object, rows: object, sheet: object, columns: object, encoding: object
    ) -> None:
        self.path = as_path(path)
        self.title = "standard input" if self.path == "-" else self.path
        self.rows = None if rows is None else checks.choice("rows", rows, ("jobs", "machines"))
        self.sheet = _key("sheet", sheet)
        self.columns = None if columns is None else _column_keys(columns)
        if not isinstance(encoding, str | None):
            raise TypeError(f"encoding must be text, not {checks.shown(encoding)}")
        self.encoding = encoding
        self.is_workbook = False

    def entries(self) -> list[tuple[str, Callable[[], Parsed]]]:
        """Each instance's name, and a way to get it: one faulty sheet must not spoil the rest."""
        from pgomea.files import layout, source

        data = source.load(self.path)
        from pathlib import PurePath  # it takes a tenth of the package's import time

        file = PurePath("stdin" if self.path == "-" else self.path)
        self.is_workbook = data.startswith(b"PK\x03\x04")
        if self.is_workbook:
            from pgomea.files.workbook import read_sheets

            sheets = read_sheets(data, self.sheet)
            alone = len(sheets) == 1 and self.sheet is None
            return [
                (file.stem if alone else name, partial(self._from_sheet, name, grid))
                for name, grid in sheets.items()
            ]
        if self.sheet is not None:
            raise ReadError("sheet= (--sheet) is for xlsx workbooks, and this is none")
        notes: list[str] = []
        text = source.decode(data, self.encoding, notes)
        instances = layout.from_text(text, file.suffix.lower(), self.rows, self.columns)
        unnamed = (
            [f"{file.stem}-{at}" for at in range(len(instances))] if instances[1:] else [file.stem]
        )
        return [
            (parsed.name or name, partial(parsed._replace, notes=notes + parsed.notes))
            for parsed, name in zip(instances, unnamed, strict=True)
        ]

    def _from_sheet(self, name: str, grid: list[Row]) -> Parsed:
        from pgomea.files import layout

        with _within(f"sheet {name!r}"):
            first, *more = layout.from_cells(grid, "", self.rows, self.columns)
            if more:
                raise ReadError("it has several instances; give each a sheet of its own")
        return first._replace(notes=[f"sheet {name!r}: {note}" for note in first.notes])

    def finish(self, name: str, get: Callable[[], Parsed]) -> Instance:
        parsed = get()
        instance = to_instance(parsed, name)
        notes = list(parsed.notes)
        if instance.n_machines > instance.n_jobs and self.rows is None and not parsed.stated:
            notes.append(
                f"read {instance.n_jobs} jobs x {instance.n_machines} machines, which is more "
                f"machines than jobs; to say what a row holds, {GIVE_ROWS}"
            )
        for note in notes:
            warn(f"{self.title}: {note}")
        return instance


def _column_keys(columns: object) -> list[str | int]:
    if isinstance(columns, str | bytes) or not isinstance(columns, Iterable):
        raise TypeError(f"columns must be a list of names, not {checks.shown(columns)}")
    keys = [k if isinstance(k, str) else checks.whole("each of columns", k, 0) for k in columns]
    if not keys:
        raise ValueError("columns is empty; name at least one")
    return keys


def to_instance(parsed: Parsed, name: str | None = None) -> Instance:
    times, jobs, machines = parsed.values, parsed.row_labels, parsed.column_labels
    if parsed.rows == "machines":
        times, jobs, machines = list(zip(*times, strict=True)), machines, jobs
    try:
        instance = Instance(times, name, jobs, machines, **parsed.features or {})
        return instance if parsed.calendar is None else parsed.calendar.dated(instance)
    except (ValueError, TypeError, OverflowError) as error:
        hint = f"; if it is the wrong way round, {GIVE_ROWS}" if "too large" in str(error) else ""
        raise ReadError(f"{error}{hint if len(times) < len(times[0]) else ''}") from None
