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


class Marked(NamedTuple):
    """A row of a sheet that is for people."""

    cells: Sequence[Any]
    style: str  # one of STYLES


class Style(NamedTuple):
    font: dict[str, Any]
    fill: str | None = None
    is_ruled: bool = False
    overflows: bool = False  # its text may run on over the next cells, and so widens no column


STYLES = {
    "heading": Style({"bold": True}, "D9D9D9"),
    "band": Style({"bold": True}, "EFEFEF", overflows=True),
    "plain": Style({}, is_ruled=True),
    "late": Style({"color": "C00000"}, is_ruled=True),
    "aside": Style({"italic": True, "color": "555555"}, overflows=True),
    "text": Style({}, overflows=True),
}


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any] | Marked]
    suffix: str = ""  # the end of the title, which is cut last
    is_table: bool = True  # whose rows can be filtered and sorted
    is_hidden: bool = False


def escaped(name: str) -> str:
    return UNSAFE_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", name)


def workbook(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook

    book, taken = Workbook(write_only=True), {"history"}  # Excel keeps that title to itself
    for sheet in sheets:
        target = book.create_sheet(_title(sheet, taken))
        target.sheet_state = "hidden" if sheet.is_hidden else "visible"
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
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for at, width in enumerate(_widths(sheet), 1):
        target.column_dimensions[get_column_letter(at)].width = width
    _set_up_pages(target)
    target.freeze_panes = "A2"
    formats = {name: _format(style) for name, style in STYLES.items() if not sheet.is_table}
    if sheet.is_table:
        target.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{len(sheet.rows) + 1}"
    heading = formats.get("heading", {"font": Font(bold=True)})
    target.append([_cell(target, text or None, heading) for text in sheet.header])
    for row in sheet.rows:
        cells, format = (row.cells, formats[row.style]) if isinstance(row, Marked) else (row, {})
        target.append([_cell(target, value, format) for value in cells])
    target.close()  # each open sheet holds a file


def _widths(sheet: Sheet) -> list[int]:
    widths = [max(8, len(heading) + 2) for heading in sheet.header]
    if not any(sheet.header[1:]):  # a title runs on
        widths[0] = 8
    for row in sheet.rows[:1000]:
        overflows = isinstance(row, Marked) and STYLES[row.style].overflows
        for at, value in enumerate(row.cells if isinstance(row, Marked) else row):
            if not (isinstance(value, float) or (overflows and isinstance(value, str))):
                text = f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else str(value)
                widths[at] = max(widths[at], len(text))
    return [min(width + 2, 50) for width in widths]


def _set_up_pages(target: Any) -> None:
    """In landscape and one page wide, with the headings and the sheet's name on each."""
    from openpyxl.worksheet.properties import PageSetupProperties

    target.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    target.page_setup.orientation, target.page_setup.fitToHeight = "landscape", 0
    target.page_margins.left = target.page_margins.right = 0.5
    target.print_title_rows = "1:1"
    target.HeaderFooter.oddHeader.center.text = "&A"
    target.HeaderFooter.oddFooter.center.text = "&P"


def _format(style: Style) -> dict[str, Any]:
    """The attributes of a cell."""
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    found: dict[str, Any] = {
        "font": Font("Calibri", 11, **style.font),
        "alignment": Alignment("left"),
    }
    if style.fill:
        found["fill"] = PatternFill("solid", style.fill)
    if style.is_ruled:
        found["border"] = Border(bottom=Side("hair", "999999"))
    return found


def _cell(target: Any, value: Any, format: dict[str, Any]) -> Any:
    if isinstance(value, date) and value.toordinal() < FIRST_DATE.toordinal():
        value = str(value)
    if not (format or isinstance(value, str | date)):
        return value
    from openpyxl.cell import WriteOnlyCell

    made: Any = WriteOnlyCell(target)
    made.value = escaped(value) if isinstance(value, str) else value
    if isinstance(value, str):
        made.data_type = "s"  # or else "=1+1" is a formula, and "#N/A" an error
        made.quotePrefix = True  # and it stays text when someone edits it
    elif isinstance(value, date):
        made.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    for name, attribute in format.items():
        setattr(made, name, attribute)
    return made
