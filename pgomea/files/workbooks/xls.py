"""xls workbooks, as Excel wrote them until 2003."""

import io
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd

from pgomea.files.cells import UNCALCULATED, text_of
from pgomea.files.parsed import ReadError, Row
from pgomea.files.workbooks.workbook import Allowance, Content, Tab

# A cell that is formatted as a date, but earlier than this day of 1900, holds a duration.
LONGEST_DURATION = 366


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
    return [
        Tab(x.name, not x.visibility, partial(_content, x, book.datemode)) for x in book.sheets()
    ]


def _content(sheet: Any, date_mode: Any, allowance: Allowance) -> Content:
    def text(kind: int, value: Any) -> str:
        if kind == xlrd.XL_CELL_DATE:
            is_duration = value < LONGEST_DURATION
            value = timedelta(value) if is_duration else xlrd.xldate_as_datetime(value, date_mode)
            value = value if is_duration or value.hour or value.minute else value.date()
        elif kind == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#N/A")
        elif kind == xlrd.XL_CELL_TEXT and not value:
            value = UNCALCULATED  # the value that libraries give a formula
        return text_of(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    allowance.take(sum(map(sheet.row_len, range(sheet.nrows))))
    rows = [
        Row(at + 1, list(map(text, sheet.row_types(at), sheet.row_values(at))))
        for at in range(sheet.nrows)
    ]
    lines = [at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden]
    return Content(rows, lines, [at for at, column in sheet.colinfo_map.items() if column.hidden])
