"""xls workbooks, as Excel wrote them until 2003."""

import io
from functools import partial
from typing import Any

import xlrd

from pgomea.files.cells import UNCALCULATED, text_of
from pgomea.files.parsed import ReadError, Row
from pgomea.files.workbooks.serials import EPOCH_1900, EPOCH_1904, format_shows, number_text
from pgomea.files.workbooks.tabs import Allowance, Content, Merge, Tab


def tabs(data: bytes) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise ReadError("it is a password-protected workbook; save it as plain xlsx or CSV")
    how: dict[str, Any] = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO()}
    try:
        book = xlrd.open_workbook(file_contents=data, **how)
    except Exception as error:  # damage shows in any way
        raise ReadError(
            "it is a damaged or protected xls workbook, or no workbook; save it as plain xlsx or "
            "CSV"
        ) from error
    # Libraries give every formula the value "", and leave out this stream, which spreadsheets add.
    is_calculated = "SummaryInformation".encode("utf-16-le") in data
    return [
        Tab(x.name, not x.visibility, partial(_content, book, x, is_calculated))
        for x in book.sheets()
    ]


def _content(book: Any, sheet: Any, is_calculated: bool, allowance: Allowance) -> Content:
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    formats = {key: format_shows(key, x.format_str) for key, x in book.format_map.items()}

    def text(cell: Any) -> str:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            shows = formats.get(book.xf_list[cell.xf_index].format_key)
            return number_text(float(cell.value), shows, epoch)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not is_calculated:
            return UNCALCULATED
        return text_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    allowance.take(sum(map(sheet.row_len, range(sheet.nrows))))
    return Content(
        [Row(at + 1, list(map(text, sheet.row(at)))) for at in range(sheet.nrows)],
        [at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden],
        [at for at, column in sheet.colinfo_map.items() if column.hidden],
        [
            Merge(range(top + 1, bottom + 1), range(left, right))
            for top, bottom, left, right in sheet.merged_cells
        ],
    )
