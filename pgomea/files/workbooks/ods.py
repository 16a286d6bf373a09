"""OpenDocument workbooks. A row or cell may stand for any number of equal ones."""

import re
import zipfile
from functools import partial
from xml.etree.ElementTree import Element, fromstring

from pgomea.files.cells import UNCALCULATED, text_of
from pgomea.files.parsed import ReadError, Row
from pgomea.files.workbooks.serials import Shows, number_text
from pgomea.files.workbooks.tabs import Allowance, Content, Merge, Place, Tab, doubt_zeros

TABLE, OFFICE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
DURATION = re.compile(r"P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
ERROR = re.compile(r"#[A-Z/0]{3,}[!?]?|Err:[0-9]+")
TRUTHS = ("TRUE", "FALSE", "of:=TRUE()", "of:=FALSE()")


def tabs(archive: zipfile.ZipFile) -> list[Tab]:
    xml = archive.read("content.xml")
    if b"<!ENTITY" in xml or not xml.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
        raise ReadError(
            "it is a damaged or password-protected workbook; save it as plain ods or CSV"
        )
    root = fromstring(xml)
    hidden = {
        style.get(STYLE + "name")
        for style in root.iter(STYLE + "style")
        if any(x.get(TABLE + "display") == "false" for x in style)
    }
    return [
        Tab(
            x.get(TABLE + "name", ""),
            x.get(TABLE + "style-name", "") not in hidden,
            partial(_content, x),
        )
        for x in root.iterfind(f".//{OFFICE}spreadsheet/{TABLE}table")
    ]


def _repeats(element: Element, of: str) -> int:
    return max(int(element.get(f"{TABLE}number-{of}-repeated", 1)), 1)


def _spans(cell: Element) -> tuple[int, ...]:
    return tuple(int(cell.get(f"{TABLE}number-{of}-spanned", 1)) for of in ("rows", "columns"))


def _is_hidden(element: Element) -> bool:
    return element.get(TABLE + "visibility", "visible") != "visible"


def _content(table: Element, allowance: Allowance) -> Content:
    rows: list[Row] = []
    hidden_lines: list[int] = []
    merges: list[Merge] = []
    formulas: dict[Place, str] = {}
    line = 1
    for row in table.iter(TABLE + "table-row"):
        cells: list[str] = []
        column, count = 0, _repeats(row, "rows")
        for cell in row:
            text, width = _text(cell), _repeats(cell, "columns")
            if text:
                allowance.take((column + width - len(cells)) * count)
                cells += [""] * (column - len(cells)) + [text] * width
            if TABLE + "formula" in cell.attrib:
                formulas[line, column] = text
            if (spans := _spans(cell)) != (1, 1):
                merges.append(Merge(range(line, line + spans[0]), range(column, column + spans[1])))
            column += width
        lines = range(line, line + count) if cells else ()
        rows += (Row(number, cells) for number in lines)
        hidden_lines += lines if _is_hidden(row) else ()
        line += count
    hidden_columns: list[int] = []
    column, width = 0, max((len(row.cells) for row in rows), default=0)
    for element in table.iter(TABLE + "table-column"):
        start, column = column, column + _repeats(element, "columns")
        hidden_columns += range(start, min(column, width)) if _is_hidden(element) else ()
    return Content(rows, hidden_lines, hidden_columns, merges, doubt_zeros(formulas))


def _text(cell: Element) -> str:
    kind, formula = cell.get(OFFICE + "value-type"), cell.get(TABLE + "formula")
    paragraphs = list(map(_paragraph, cell.iterfind(TEXT + "p")))
    shown = "\n".join(paragraphs)
    if formula is not None:
        if ERROR.fullmatch(shown):
            return shown
        # A spreadsheet saves what it shows as well, even if that is nothing.
        is_zero = kind == "float" and not float(cell.get(OFFICE + "value", 0))
        if not paragraphs and (kind is None or is_zero):
            return UNCALCULATED
    if kind == "boolean":
        return text_of(cell.get(OFFICE + "boolean-value") == "true")
    if kind in ("float", "percentage", "currency"):
        number = float(cell.get(OFFICE + "value", ""))
        is_truth = shown in TRUTHS or formula in TRUTHS
        return text_of(bool(number)) if is_truth else number_text(number)
    if kind == "date":
        moment = cell.get(OFFICE + "date-value", "")
        day = moment.removesuffix("T00:00:00")
        return f"{day} 00:00:00" if ":" in shown and ":" not in day else day
    if kind == "time" and (match := DURATION.fullmatch(cell.get(OFFICE + "time-value", ""))):
        days, hours, minutes, seconds = map(float, match.groups("0"))
        return number_text(days + hours / 24 + minutes / 1440 + seconds / 86_400, Shows.TIME)
    return shown or cell.get(OFFICE + "string-value", "")


def _paragraph(element: Element) -> str:
    is_space = element.tag in (TEXT + "s", TEXT + "tab", TEXT + "line-break")
    inner = "".join(_paragraph(child) + (child.tail or "") for child in element)
    return " " if is_space else (element.text or "") + inner
