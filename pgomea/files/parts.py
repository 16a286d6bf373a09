"""What a source holds: a part for a text file or a DataFrame, and one for each sheet."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple, NoReturn

from pgomea.files import cells, delimited, headings, layout, loading, stored
from pgomea.files.layout import Grid
from pgomea.files.options import Options
from pgomea.files.output.plan import HEADER
from pgomea.files.parsed import Parsed, ReadError, Row, within
from pgomea.files.tables import frames
from pgomea.files.tables.calendar_table import CalendarTable, calendar_in, stray_settings
from pgomea.files.tables.header import Found, find_headed_table, find_table
from pgomea.files.tables.table import Table
from pgomea.files.workbooks import workbook

PROGRESS_SHEETS = ("progress", "actuals")  # they are for planning again, and no part of the shop


class Part(NamedTuple):
    name: str  # of its sheet, or else of its file without the suffix
    title: str  # for messages
    content: Callable[[Options], "Table | list[Parsed]"]
    is_sheet: bool = False
    has_numbers: bool = True
    calendar: CalendarTable | None = None
    rows: Sequence[Row] = ()  # of a sheet
    is_blank: bool = False  # a table with headings alone, which a shop can do without


def title_of(given: Any) -> str:
    if not isinstance(given, str):
        return "the DataFrame"
    return "standard input" if given == "-" else given


def stem_of(given: Any) -> str | None:
    return PurePath("stdin" if given == "-" else given).stem if isinstance(given, str) else None


def parts_of(given: Any, title: str, options: Options) -> list[Part]:
    if not isinstance(given, str):
        if not given.shape[0] and _is_dispensable(list(map(str, given.columns))):
            return [Part(title, title, _refuse_as_empty, is_blank=True)]
        found = frames.from_frame(given)
        return [_typed_part(found, title, title, [])]
    data = loading.load(given)
    if workbook.is_workbook(data):
        return _sheets(workbook.read_sheets(data, options.sheet), title)
    notes: list[str] = []
    return text_parts(loading.decode(data, options.encoding, notes), given, title, notes, options)


def text_parts(text: str, path: str, title: str, notes: list[str], options: Options) -> list[Part]:
    name = stem_of(path) or ""
    content = layout.from_text(text, os.path.splitext(path)[1].lower(), options)
    if isinstance(content, dict):
        return [
            _typed_part(found, key or name, f"{title}: {key!r:.40}" if key else title, notes)
            for key, found in content.items()
        ]
    calendar = _calendar(content.rows, name, title, notes) if isinstance(content, Grid) else None
    rows = content.rows if isinstance(content, Grid) else []
    is_blank = len(rows) == 1 and _is_dispensable(re.split(r"[,;\t|]", ",".join(rows[0].cells)))
    interpret = partial(_interpreted, content, title, name, notes)
    return [Part(name, title, interpret, calendar=calendar, is_blank=is_blank)]


def plain_table(path: str, sheet: str | None, options: Options) -> Table | None:
    """One that has headings, and need have no times. None if it has no rows."""
    data, notes, separator = loading.load(path), list[str](), ""
    if sheet is not None:
        [(rows, notes)] = workbook.read_sheets(data, [sheet]).values()
    elif stored.is_json(text := loading.decode(data, options.encoding, notes)):
        records = stored.loads(text)
        if not isinstance(records, list):
            raise ReadError("the JSON must be a list of records")
        return (
            Table(frames.from_records(records), path, "", "", options, notes) if records else None
        )
    else:
        lines = delimited.split_lines(text)
        separator = max(delimited.SEPARATORS, key=lambda x: sum(x in line for line in lines[:100]))
        rows = list(delimited.trimmed(delimited.records(lines, separator, notes)))
    found = find_headed_table(rows)
    return found and Table(found, path, "", separator, options, notes)


def _is_dispensable(header: list[str]) -> bool:
    """Whether it is of machines, as a week's downtime is, and not of jobs."""
    roles = set(map(headings.role, header))
    return bool(roles & {"machine", "step"}) and not roles & {"name", "product"}


def _refuse_as_empty(options: Options) -> NoReturn:
    raise ReadError("it is empty")


def _typed_part(found: Found, name: str, title: str, notes: list[str]) -> Part:
    """Of a DataFrame or of JSON records, whose header is known."""
    rows = [found.header, *found.body] if found.header else found.body
    calendar = _calendar(rows, name, title, notes)
    return Part(name, title, partial(_table, found, title, name, notes), calendar=calendar)


def _calendar(rows: list[Row], name: str, title: str, notes: list[str]) -> CalendarTable | None:
    with within(title):
        found = calendar_in(rows, name)
    return found and found._replace(notes=[f"{title}: {x}" for x in notes + found.notes])


def _sheets(sheets: dict[str, tuple[list[Row], list[str]]], file: str) -> list[Part]:
    def content(name: str, title: str, options: Options) -> Table | list[Parsed]:
        rows, notes = sheets[name]
        with within(title):
            found = layout.from_cells(rows, "", options)
            if isinstance(found, list) and len(found) > 1:
                raise ReadError("it has several instances; give each a sheet of its own")
        return _interpreted(found, title, name, notes, options)

    first = next(iter(sheets.values()), ([], []))[0][:1]
    if len(sheets) > 1 and first and tuple(first[0].cells[: len(HEADER)]) == HEADER:
        raise ReadError("it is a schedule, and no shop")
    parts = [
        Part(
            name,
            title,
            partial(content, name, title),
            True,
            _has_numbers(rows),
            _calendar(rows, name, title, notes),
            rows,
        )
        for name, (rows, notes) in sheets.items()
        if name.casefold() not in PROGRESS_SHEETS or len(sheets) == 1
        for title in [f"{file}: sheet {name!r:.40}"]
        if rows or len(sheets) == 1
    ]
    if not parts:
        raise ReadError("none of its visible sheets holds times")
    return parts


def _has_numbers(rows: list[Row]) -> bool:
    return any(cells.is_timelike(cell) for row in rows for cell in row.cells)


def _interpreted(
    content: Grid | list[Parsed], title: str, name: str, notes: list[str], options: Options
) -> Table | list[Parsed]:
    if isinstance(content, list):
        return [x._replace(notes=[f"{title}: {note}" for note in notes + x.notes]) for x in content]
    notes = notes + content.notes
    with within(title):
        found = find_table(content.rows, notes)
    first_line = (found.header or found.body[0]).line
    notes += stray_settings([row for row in content.rows if row.line < first_line])
    return _table(found, title, name, notes, options, content.separator)


def _table(
    found: Found, title: str, name: str, notes: list[str], options: Options, separator: str = ""
) -> Table:
    with within(title):
        return Table(found, title, name, separator, options, list(notes))
