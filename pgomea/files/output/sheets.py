"""Rows as the bytes of an xlsx workbook, in which text stays text and dates are dates."""

import errno
import io
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from typing import Any, NamedTuple

MAX_ROWS, MAX_CHARACTERS, MAX_TITLE = 2**20, 2**15 - 1, 31
# What XML cannot hold is spelled _x0001_, and so must the underscore of such a spelling be.
UNSAFE_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
FIRST_DATE = datetime(1900, 3, 1)  # spreadsheets have none before it


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    suffix: str = ""  # the end of the title, which is cut last


def escaped(name: str) -> str:
    return UNSAFE_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", name)


def workbook(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook

    book, taken = Workbook(write_only=True), {"history"}  # Excel keeps that title to itself
    for sheet in sheets:
        target = book.create_sheet(_title(sheet, taken))
        with _in_temporary_file(target):
            _fill(target, sheet)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@contextmanager
def _in_temporary_file(target: Any) -> Iterator[None]:
    """openpyxl builds each sheet in one, so the disk that is full may not be the workbook's."""
    try:
        yield
    except Exception as error:
        with suppress(Exception):
            target.close()  # or else it fails again, with a traceback, when it is collected
        if isinstance(error, OSError):
            number, cause = error.errno, error.strerror
        elif type(error).__name__ == "SerialisationError":  # openpyxl uses lxml if it is there
            number = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
            cause = os.strerror(number)
        else:
            raise
        folder = tempfile.gettempdir()
        raise OSError(number, f"{cause} (in the temporary folder {folder})", folder) from None


def _title(sheet: Sheet, taken: set[str]) -> str:
    """As close to the wanted title as spreadsheets allow."""
    name, suffix, repeat = _allowed(sheet.title).strip("' ") or "Machine", _allowed(sheet.suffix), 1
    if len(suffix) > MAX_TITLE // 2:
        suffix = suffix[: MAX_TITLE // 2].rstrip() + ")"
    while True:
        end = suffix + (f" {repeat}" if repeat > 1 else "")
        title = name[: MAX_TITLE - len(end)].rstrip("' ") + end
        if title.casefold() not in taken:
            taken.add(title.casefold())
            return title
        repeat += 1


def _allowed(title: str) -> str:
    return re.sub(r"([\[\]:*?/\\\s]|[^\0-\uffff])+", " ", UNSAFE_IN_XML.sub(" ", title))


def _fill(target: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, bold: bool = False) -> Any:
        if isinstance(value, date) and value.toordinal() < FIRST_DATE.toordinal():
            value = str(value)
        if not isinstance(value, str | date):
            return value
        made: Any = WriteOnlyCell(target)
        made.value = escaped(value) if isinstance(value, str) else value
        if isinstance(value, str):
            made.data_type = "s"  # or else "=1+1" is a formula, and "#N/A" an error
            made.quotePrefix = True  # and it stays text when someone edits it
        else:
            made.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
        if bold:
            made.font = Font(bold=True)
        return made

    for at, heading in enumerate(sheet.header):
        texts = (str(row[at]) for row in sheet.rows[:1000] if not isinstance(row[at], float))
        width = max(8, len(heading) + 2, *map(len, texts)) + 2
        target.column_dimensions[get_column_letter(at + 1)].width = min(width, 50)
    target.freeze_panes = "A2"
    target.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{len(sheet.rows) + 1}"
    target.append([cell(heading, bold=True) for heading in sheet.header])
    for row in sheet.rows:
        target.append(list(map(cell, row)))
    target.close()  # each open sheet holds a file
