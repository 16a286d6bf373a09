"""Read instances from a file, whatever its layout."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from pgomea.engine import checks
from pgomea.files.parsed import GIVE_ROWS, Parsed, ReadError, choose, listed, warn, within
from pgomea.flowshop.calendar import DateLike
from pgomea.flowshop.instance import Instance, note_reading

if TYPE_CHECKING:
    from pgomea.files.options import Options
    from pgomea.files.parts import Part
    from pgomea.files.tables.table import Table

FilePath: TypeAlias = "str | os.PathLike[str]"
Sheets: TypeAlias = "str | int | Sequence[str | int] | None"


def read(
    path: "FilePath | Sequence[Any] | Any",
    instance: str | int | None = None,
    rows: str | None = None,
    sheet: Sheets = None,
    *,
    columns: Iterable[str | int] | None = None,
    encoding: str | None = None,
    roles: Mapping[str, str] | None = None,
    per_piece: bool | None = None,
    start: DateLike | None = None,
    unit: str | None = None,
    hours: str | None = None,
    holidays: DateLike | Iterable[DateLike] | None = None,
    overtime: str | Iterable[str | Sequence[DateLike]] | None = None,
    day_first: bool | None = None,
    priorities: Mapping[Any, float] | None = None,
    leave_out: Mapping[str, Any] | None = None,
    settings: "FilePath | None" = None,
) -> Instance:
    """Read an instance from a file, or from several tables that belong together.

    The file may be text in Taillard's, matrix or pairs layout, CSV, TSV, xlsx, xls, ods or JSON.
    The layout is recognised from the content. A table has a row per job or a row per operation.
    Tables of orders, routings, machines and changeovers are joined by their jobs or products.

    Parameters
    ----------
    path
        A file's path, "-" for standard input, or a DataFrame. A list of these is joined.
    instance
        Which instance to read if the file has several: its name, or its position from 0.
    rows
        Whether the file's rows are "jobs" or "machines". This is needed if the file cannot tell, as
        with a square matrix under a line that gives its size.
    sheet
        The name or position of the workbook's sheet to read, or a list of sheets to join.
    columns
        The names or positions of the columns that hold processing times, in the order of the
        machines. The other columns are then left out, unless `roles` names them.
    encoding
        The text's encoding. This is needed if it is neither Unicode nor Western European.
    roles
        What a column or row holds, if its heading is not recognised, as in `{"Needed by": "due"}`.
        The roles are name, product, line, machine, stage, step, time, rate, base, unit, setup, lag,
        due, release, weight, quantity, family, count, available, speed, hours, pause, unbroken,
        parallel, from, to, downtime, overtime, until and ignored. Write "column 3" or "line 3" for
        one without a heading, and "orders: Date" for the column of one table.
    per_piece
        Whether the times are per piece, and so must be multiplied by the quantities. By default
        their heading decides.
    start, hours, holidays, overtime
        As for `Calendar`. With a start, the file's dates are turned into working time, and the
        instance gets a `calendar`, so that its plans and charts have dates.
    unit
        The unit of the instance's times, as for `Calendar`. It is also assumed for numbers whose
        heading states no unit.
    day_first
        Whether 05/01/2027 is in January. By default the file's other dates decide.
    priorities
        The weight of each word or number in the column Priority, as in `{"High": 3, "Low": 1}`.
    leave_out
        The rows to leave out, by a column's values, as in `{"Status": ["Closed", "On hold"]}`.
    settings
        The path of a TOML file with any of these keywords. Those given here come first.

    Raises
    ------
    ReadError
        If the file is missing, faulty, too large or ambiguous.

    Warns
    -----
    ReadWarning
        If something was left out, or could have meant something else.
    """
    return Reader(**locals()).one()[0]


def read_all(
    path: "FilePath | Sequence[Any] | Any",
    rows: str | None = None,
    sheet: Sheets = None,
    *,
    columns: Iterable[str | int] | None = None,
    encoding: str | None = None,
    roles: Mapping[str, str] | None = None,
    per_piece: bool | None = None,
    start: DateLike | None = None,
    unit: str | None = None,
    hours: str | None = None,
    holidays: DateLike | Iterable[DateLike] | None = None,
    overtime: str | Iterable[str | Sequence[DateLike]] | None = None,
    day_first: bool | None = None,
    priorities: Mapping[Any, float] | None = None,
    leave_out: Mapping[str, Any] | None = None,
    settings: "FilePath | None" = None,
) -> list[Instance]:
    """Read every instance in a file, as a list. The arguments are those of `read`.

    A workbook gives an instance for each sheet that has processing times of its own.
    """
    return Reader(**locals()).every()


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be text or a Path, not {checks.shown(path)}")
    return os.fsdecode(path)


def is_frame(source: object) -> bool:
    is_pandas = hasattr(source, "iloc") and hasattr(source, "columns")
    return is_pandas or hasattr(source, "iter_columns")  # as in Polars


class Reader:
    """Files or DataFrames, and how to read them. It takes the keywords of `read`."""

    def __init__(self, path: Any, settings: object = None, **keywords: Any) -> None:
        from pgomea.files import parts
        from pgomea.files.options import checked_options, key_of
        from pgomea.files.settings import with_settings

        sources = checks.several("path", path) if isinstance(path, list | tuple) else [path]
        self.sources = [x if is_frame(x) else as_path(x) for x in sources]
        self.titles = list(map(parts.title_of, self.sources))
        if len(sources) > 1:
            self.titles = [
                x if isinstance(x, str) else f"DataFrame {at}" for at, x in enumerate(self.sources)
            ]
        self.title, self.stem = " and ".join(self.titles), parts.stem_of(self.sources[0])
        self.keywords = keywords if settings is None else with_settings(as_path(settings), keywords)
        how = dict(self.keywords)
        wanted = how.pop("instance", None)
        self.wanted = None if wanted is None else key_of("instance", wanted)
        self.options: Options = checked_options(how)
        self.is_workbook = False
        self.tables: dict[str, Table] = {}  # by title: all that were read, even before an error

    def one(self) -> tuple[Instance, Parsed]:
        """The instance, and what its file was taken to mean."""
        wanted = self.wanted
        with within(self.title):
            entries = self._entries(by_sheet=wanted not in (None, 0, "0", self.stem))
            names = [name or "" for name, _ in entries]
            if wanted is None and len(entries) > 1:
                what = "sheets; give sheet= (--sheet)" if self.is_workbook else "instances"
                how = " or " if self.is_workbook else "; give "
                raise ReadError(
                    f"it has {len(names)} {what}{how}instance= (--instance), as a name or a "
                    f"position: {listed(names)}"
                )
            name, get = entries[0 if wanted is None else choose("instance", wanted, names)]
            parsed = get()
            return self._finish(name, parsed), parsed

    def every(self) -> list[Instance]:
        with within(self.title):
            return [self._finish(name, get()) for name, get in self._entries(by_sheet=False)]

    def _entries(self, by_sheet: bool) -> list[tuple[str | None, Callable[[], Parsed]]]:
        from pgomea.files.entries import entries_of
        from pgomea.files.parts import parts_of

        files = []
        for source, title in zip(self.sources, self.titles, strict=True):
            with within(title):
                files.append(list(map(self._watched, parts_of(source, title, self.options))))
        self.is_workbook = any(file[0].is_sheet for file in files)
        if self.options.sheet is not None and not self.is_workbook:
            raise ReadError("sheet= (--sheet) is for workbooks such as xlsx, and this is none")
        found = entries_of(files, self.options, by_sheet)
        if len(found) > 1:
            return [(name or f"{self.stem}-{at}", get) for at, (name, get) in enumerate(found)]
        name, get = found[0]
        is_whole_workbook = self.is_workbook and self.options.sheet is None
        return [(self.stem if is_whole_workbook else name or self.stem, get)]

    def _watched(self, part: "Part") -> "Part":
        def content(options: "Options") -> "Table | list[Parsed]":
            found = part.content(options)
            if not isinstance(found, list):
                self.tables[part.title] = found
            return found

        return part._replace(content=content)

    def _finish(self, name: str | None, parsed: Parsed) -> Instance:
        from pgomea.files.parts import stem_of

        if len(self.sources) > 1:  # the file of the orders names the shop
            files = zip(self.sources, self.titles, strict=True)
            name = next((stem_of(x) for x, title in files if parsed.title.startswith(title)), name)
        instance = to_instance(parsed, name)
        notes, is_stated = list(parsed.notes), parsed.stated or self.options.rows or not self.stem
        if instance.n_machines > instance.n_jobs and not is_stated:
            notes.append(
                f"{self.title}: read {instance.n_jobs} jobs x {instance.n_machines} machines, "
                f"which is more machines than jobs; to say what a row holds, {GIVE_ROWS}"
            )
        note_reading(instance, notes, self.options.day_first)
        for note in notes:
            warn(note)
        return instance


def to_instance(parsed: Parsed, name: str | None = None) -> Instance:
    times, jobs, machines = parsed.values, parsed.row_labels, parsed.column_labels
    if parsed.rows == "machines":
        times, jobs, machines = list(zip(*times, strict=True)), machines, jobs
    features = parsed.features or {}
    try:
        return Instance(times, name, jobs, machines, calendar=parsed.calendar, **features)
    except (ValueError, TypeError, OverflowError) as error:
        hint = (
            f"; if it is the wrong way round, {GIVE_ROWS}" if "is too large" in str(error) else ""
        )
        raise ReadError(f"{error}{hint if len(times) < len(times[0]) else ''}") from None
