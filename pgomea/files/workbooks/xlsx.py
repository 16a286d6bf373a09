"""xlsx workbooks. Calamine gives the values, and a look at the XML what it leaves unsaid."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Container
from datetime import datetime
from functools import partial
from string import ascii_uppercase, digits
from typing import NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pgomea.files.cells import UNCALCULATED, text_of
from pgomea.files.parsed import ReadError, Row, place
from pgomea.files.workbooks.serials import EPOCH_1900, EPOCH_1904, Shows, format_shows, number_text
from pgomea.files.workbooks.tabs import (
    MAX_CELLS,
    Allowance,
    Content,
    Merge,
    Place,
    Tab,
    doubt_zeros,
)

PREFIX = rb"<(?:[^\s<>:/]{1,20}:)?"
REFERENCE = rb"([A-Z]{1,3}[1-9][0-9]{0,6})"
# A cell as every spreadsheet writes it, with content and without.
USUAL = b'<c r="' + REFERENCE + rb'"(?: [st]="\w{1,10}")*+'
FILLED_CELL, EMPTY_CELL = re.compile(USUAL + b">"), re.compile(USUAL + b" ?/>")
STYLED_CELL = re.compile(b'<c r="' + REFERENCE + rb'"(?: t="\w+")? s="([0-9]+)"')
TAG = re.compile(PREFIX + rb"(row|c)(?=[\s>/])([^<>]*)>")
FORMULA, ERROR = re.compile(rb"<f[\s>/]"), re.compile(rb't="e"')
SPECIAL = re.compile(PREFIX + rb"f[\s>/]|\st=[\"']e[\"']")
VALUE = re.compile(PREFIX + rb"v(?:\s[^<>]*)?(?<!/)>([^<]*)")
ATTRIBUTE = re.compile(rb"([\w:]{1,30})\s*=\s*[\"']([^\"']*)")
HIDDEN = re.compile(PREFIX + rb"(row|col)\s([^<>]*hidden=[\"'](?:1|true)[^<>]*)>")
MERGE = re.compile(rb"mergeCell\s+ref\s*=\s*[\"']" + REFERENCE + b":" + REFERENCE)
# Only what XML cannot hold needs an escape, so _x1200_ on its own is part of a name.
ESCAPE = re.compile(rb"_x(?:(00[01][0-9A-F]|005F|D[89A-F]..|FFF[EF])|[0-9A-F]{4})_", re.IGNORECASE)

LETTERS, DIGITS, MAX_COLUMNS = ascii_uppercase.encode(), digits.encode(), 2**14

STYLES = "xl/styles.xml"


class _Book(NamedTuple):
    values: CalamineWorkbook
    dated_styles: dict[bytes, Shows]  # those of dates and durations, by their number
    epoch: datetime
    is_stale: bool


class _Scan(NamedTuple):
    special: dict[Place, str]  # the value that each formula or error has
    styles: dict[Place, bytes]  # of the cells whose style was asked for
    size: int  # the cells up to the last row and column


def tabs(archive: zipfile.ZipFile) -> list[Tab]:
    parts = {
        name.replace("\\", "/"): archive.read(name)
        for name in archive.namelist()
        if name.endswith((".xml", ".rels"))
    }
    # Without the styles, calamine gives plain numbers. Its dates would not say what a cell shows.
    styles = [parts.pop(name) for name in list(parts) if name.lower() == STYLES]
    # Calamine takes a sheet's memory at once, so it gets only the bytes that were measured here.
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, ESCAPE.sub(_kept_as_text, part) if b"_x" in part else part)
    settings = parts["xl/workbook.xml"]
    book = _Book(
        CalamineWorkbook.from_filelike(io.BytesIO(checked.getvalue())),
        _dated_styles(styles[0]) if styles else {},
        EPOCH_1904 if _is_set(b"date1904", settings) else EPOCH_1900,
        # Spreadsheets drop this mark when they save, so only a library's file has it.
        is_stale=_is_set(b"fullCalcOnLoad", settings),
    )
    paths = _paths(parts)
    return [
        Tab(
            x.name,
            x.visible == SheetVisibleEnum.Visible,
            partial(_content, book, at, parts[paths[at]]),
        )
        for at, x in enumerate(book.values.sheets_metadata)
        if x.typ == SheetTypeEnum.WorkSheet
    ]


def _is_set(attribute: bytes, xml: bytes) -> bool:
    return re.search(attribute + rb"=[\"'](1|true)", xml) is not None


def _dated_styles(xml: bytes) -> dict[bytes, Shows]:
    root = ElementTree.fromstring(xml)
    codes = {x.get("numFmtId"): x.get("formatCode") for x in root.iterfind("{*}numFmts/{*}numFmt")}
    formats = [x.get("numFmtId", "0") for x in root.iterfind("{*}cellXfs/{*}xf")]
    found = (format_shows(int(number), codes.get(number)) for number in formats)
    return {b"%d" % style: shows for style, shows in enumerate(found) if shows}


def _kept_as_text(match: re.Match[bytes]) -> bytes:
    return match[0] if match[1] else b"_x005F" + match[0]


def _paths(parts: dict[str, bytes]) -> list[str]:
    """Each sheet's part of the archive."""
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {link.get("Id"): link.get("Target", "").replace("\\", "/") for link in links}
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet")
    ids = [next(x for key, x in sheet.items() if key.endswith("}id")) for sheet in sheets]
    by_case = {name.lower(): name for name in parts}
    paths = (posixpath.normpath(posixpath.join("/xl", targets[x])) for x in ids)
    return [by_case[path.lstrip("/").lower()] for path in paths]


def _text(value: object) -> str:
    return number_text(value) if type(value) is float else text_of(value)


class _Texts(dict[object, str]):
    """Most values come up many times."""

    def __missing__(self, value: object) -> str:
        text = self[value] = _text(value)
        return text


def _content(book: _Book, index: int, xml: bytes, allowance: Allowance) -> Content:
    special, styles, size = _scan_usual(xml, book.dated_styles) or _scan_any(xml, book.dated_styles)
    allowance.take(size)
    values = book.values.get_sheet_by_index(index).to_python(skip_empty_area=False)
    # As a key, True is 1.
    spell = _text if b'"b"' in xml or b"'b'" in xml else _Texts().__getitem__
    rows = {line: list(map(spell, row)) for line, row in enumerate(values, 1)}
    for (line, column), style in styles.items():
        is_read = column < len(rows.get(line, ()))
        if is_read and type(number := values[line - 1][column]) is float:
            rows[line][column] = number_text(number, book.dated_styles[style], book.epoch)
    zeros = [where for where, text in special.items() if text == "0"]
    notes = []
    if not book.is_stale:
        notes = doubt_zeros(special)
    elif zeros and any(text != "0" and text[:1] != "#" for text in special.values()):
        notes.append(f"the formula in {place(*zeros[0])} is 0, but may never have been calculated")
    else:
        special |= dict.fromkeys(zeros, UNCALCULATED)
    for (line, column), text in special.items():
        if text[:1] == "#":
            row = rows.setdefault(line, [])
            row += [""] * (column + 1 - len(row))
            row[column] = text
    in_order = (Row(*item) for item in sorted(rows.items()))
    return Content(in_order, *_hidden(xml), _merges(xml), notes)


def _merges(xml: bytes) -> list[Merge]:
    corners = (map(_place, references) for references in MERGE.findall(xml))
    return [
        Merge(range(top, bottom + 1), range(left, right + 1))
        for (top, left), (bottom, right) in corners
    ]


def _hidden(xml: bytes) -> tuple[list[int], list[int]]:
    lines, columns = [], list[int]()
    for kind, text in HIDDEN.findall(xml) if re.search(rb"hidden=.[1t]", xml) else ():
        attributes = dict(ATTRIBUTE.findall(text))
        if kind == b"row":
            lines.append(int(attributes.get(b"r", 0)))
        elif len(columns) < MAX_COLUMNS:
            columns += range(int(attributes[b"min"]) - 1, int(attributes[b"max"]))[:MAX_COLUMNS]
    return lines, columns


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _place(reference: bytes) -> Place:
    return int(reference.translate(None, LETTERS)), _column(reference.translate(None, DIGITS))


def _saved_value(cell: bytes) -> str:
    """Of a cell that has a formula or an error. Text is no error, even if it starts with #."""
    match = VALUE.search(cell)
    text = html.unescape(match[1].decode(errors="replace")) if match else ""
    is_text = re.match(rb"[^>]*\st=.(?:str|inlineStr)", cell) and re.search(
        rb"[<:](?:v|is)\b", cell
    )
    return "text" if is_text and text != "0" else text or UNCALCULATED


def _scan_usual(xml: bytes, wanted_styles: Container[bytes]) -> _Scan | None:
    """As `_scan_any`, but ten times as quick. None if any cell is written in another way."""
    filled, count = FILLED_CELL.findall(xml), xml.count(b"<c ")
    is_odd = b":c" in xml or re.search(rb"<c[>\t\r\n]", xml)
    if is_odd or (len(filled) < count and len(filled) + len(EMPTY_CELL.findall(xml)) < count):
        return None
    references = b" ".join([b"A1", *filled])
    height = max(map(int, set(references.translate(None, LETTERS).split())))
    width = max(map(_column, set(references.translate(None, DIGITS).split()))) + 1
    special, end = {}, 0
    for start in sorted(x.start() for x in (*FORMULA.finditer(xml), *ERROR.finditer(xml))):
        if start >= end:
            cell = FILLED_CELL.match(xml, max(xml.rfind(b"<c ", end, start), 0))
            end = xml.find(b"</c>", start) if cell else start
            if cell and end < 0:
                return None
            if cell:
                special[_place(cell[1])] = _saved_value(xml[cell.start() : end])
    styled = STYLED_CELL.findall(xml) if wanted_styles else []
    styles = {_place(reference): style for reference, style in styled if style in wanted_styles}
    return _Scan(special, styles, height * width)


def _scan_any(xml: bytes, wanted_styles: Container[bytes]) -> _Scan:
    special: dict[Place, str] = {}
    styles: dict[Place, bytes] = {}
    line = height = width = column = 0
    tags = list(TAG.finditer(xml))
    for tag, end in zip(tags, [*(x.start() for x in tags[1:]), len(xml)], strict=False):
        attributes = ATTRIBUTE.findall(tag[2])
        given = [value for key, value in attributes if key == b"r"]
        if tag[1] == b"row":
            line, column = int(given[0]) if given else line + 1, -1
            continue
        match = re.fullmatch(rb"([A-Za-z]{1,3})([1-9][0-9]{0,6})", given[0]) if given else None
        if len(given) > bool(match) or not 0 <= line <= MAX_CELLS:
            raise ReadError("it is a damaged workbook: a cell has no proper place")
        row, column = (int(match[2]), _column(match[1])) if match else (line, column + 1)
        if tag[2].endswith(b"/"):
            continue
        height, width = max(height, row), max(width, column + 1)
        body = xml[tag.start() : end].partition(b"sheetData>")[0]
        if SPECIAL.search(body):
            special[row, column] = _saved_value(body)
        if (style := dict(attributes).get(b"s", b"")) in wanted_styles:
            styles[row, column] = style
    return _Scan(special, styles, height * width)
