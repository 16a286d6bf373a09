"""From an xlsx workbook to rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from pgomea.files.cells import TWO_FACED, is_number
from pgomea.files.delimited import trimmed
from pgomea.files.parsed import ReadError, Row, choose

MAX_UNPACKED_BYTES = 32 * 2**20
# Empty rows and cells count, because a few bytes can put a cell far out.
MAX_CELLS = 4_000_000


def read_sheets(data: bytes, sheet: str | int | None) -> dict[str, list[Row]]:
    """The chosen sheet, or else every visible one that has numbers, by name."""
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            # They are about styles and extensions, which do not bear on the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            sheets: list[Any] = book.worksheets
            if sheet is None:
                sheets = [found for found in sheets if found.sheet_state == "visible"]
            else:
                sheets = [sheets[choose("sheet", sheet, [found.title for found in sheets])]]
            grids = _grids(sheets)
    except ReadError:
        raise
    except Exception as error:  # a damaged archive fails in any way, deep in openpyxl
        cause = f"{type(error).__name__}: {error}"
        raise ReadError(f"it is a damaged or truncated xlsx workbook ({cause})") from error
    tables = {name: grid for name, grid in grids.items() if _has_numbers(grid)}
    if not tables and len(grids) != 1:
        raise ReadError("none of its visible sheets holds times")
    return tables or grids


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 2**20
        raise ReadError(f"the workbook is too large: the limit is {limit} MiB unpacked; use CSV")
    if not any(part.filename.startswith("xl/") and ".xml" in part.filename for part in parts):
        raise ReadError("it is a zip archive but no xlsx workbook; save it as xlsx or CSV")


def _grids(sheets: list[Any]) -> dict[str, list[Row]]:
    seen = 0

    def rows(sheet: Any) -> Iterator[Row]:
        nonlocal seen
        sheet.reset_dimensions()  # some programs declare too few rows, and some far too many
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            seen += len(values) or 2
            if seen > MAX_CELLS:
                raise ReadError(f"the workbook is too large: the limit is {MAX_CELLS} cells")
            if values:
                yield Row(line, list(map(_text, values)))

    return {
        sheet.title: [row for row in trimmed(rows(sheet)) if not _is_comment(row)]
        for sheet in sheets
    }


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(int(value) if value.is_integer() and abs(value) < 2**53 else value)
        # The cell is a number, so its point cannot mark thousands.
        return text + "e0" if TWO_FACED.fullmatch(text) else text
    return unescape(value) if isinstance(value, str) else str(value)


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("# ")


def _has_numbers(grid: list[Row]) -> bool:
    return any(is_number(cell) for row in grid for cell in row.cells)
