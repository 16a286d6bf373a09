"""From a cell's text to a time or a label."""

import math
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence

from pgomea.engine.checks import shown
from pgomea.files.parsed import ReadError, Row, place

SPACERS = " \xa0\u202f\u2009'\u2019"
PLAIN = r"(?:[0-9]{1,30}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
GROUPED = (
    rf"[1-9][0-9]{{0,2}}(?P<spacer>[.,{SPACERS}])[0-9]{{3}}(?:(?P=spacer)[0-9]{{3}}){{0,8}}"
    r"(?:(?!(?P=spacer))[.,][0-9]+)?"
)
NUMBER = re.compile(rf"[+-]?(?:{PLAIN}|{GROUPED})")
# One and a quarter in one country is 1250 in the next.
TWO_FACED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Nearly every cell is like this, and needs no thought.
SIMPLE = r"[0-9]{1,30}(?:[.,](?:[0-9]{4,}|[0-9]{1,2}))?"
ALL_SIMPLE = re.compile(rf"{SIMPLE}(?:;{SIMPLE})*")
WITHOUT_SPACERS = str.maketrans("", "", SPACERS)
CLOCK = re.compile(r"[0-9]:[0-9]{2}")
FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
# Where else a formula can start. A spreadsheet that splits at semicolons or tabs takes no notice of
# our quotes, so a cell begins after each of them and each line end. Some take full-width signs too.
WIDE_SIGNS = "\uff1d\uff0b\uff0d\uff20"
HIDDEN_FORMULA = (
    rf"^{{0}}(?=['\s]*[{WIDE_SIGNS}])"
    rf"|(?<=[;\t\r\n]){{0}}(?=(?:['\"]|[^\S\t\r\n])*[=+\-@{WIDE_SIGNS}])"
)
NEEDS_GUARD, INNER_GUARD = (re.compile(HIDDEN_FORMULA.format(guard)) for guard in ("", "'"))


def is_whole(cell: str) -> bool:
    return cell.isdigit() and cell.isascii() and len(cell) <= 30


def is_number(cell: str) -> bool:
    return is_whole(cell) or NUMBER.fullmatch(cell) is not None


def counts_up(cells: Sequence[str], starts: Sequence[int] | None = (0, 1)) -> bool:
    """Whether the cells are consecutive numbers, from one of `starts` or else from anywhere."""
    if not cells or not is_whole(cells[0]) or (starts and int(cells[0]) not in starts):
        return False
    return all(is_whole(c) and int(c) == at for at, c in enumerate(cells, int(cells[0])))


def label(cell: str) -> str:
    """A name as it looks, whichever way it was typed."""
    return " ".join(unicodedata.normalize("NFC", unguarded(cell)).split())


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula, whichever separator it expects."""
    text = NEEDS_GUARD.sub("'", text)
    return "'" + text if FORMULA.match(text) else text


def unguarded(cell: str, inner: bool = False) -> str:
    """Undo `guarded`. Only a file that says so has `inner` guards; elsewhere they are text."""
    text = cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
    return INNER_GUARD.sub("", text) if inner else text


def unusual_cells(rows: Iterable[Sequence[str]]) -> set[str]:
    """The cells that need a closer look. One match for a whole row is what makes reading quick."""
    unusual: set[str] = set()
    for row in rows:
        # The first cell is often a name.
        rest = ";".join(row[1:])
        simple = rest.count(";") == len(row) - 2 and ALL_SIMPLE.fullmatch(rest)
        unusual.update(row[:1] if simple else row)
    return {cell for cell in unusual if ";" in cell or not ALL_SIMPLE.fullmatch(cell)}


def not_a_number(where: str, cell: str) -> ReadError:
    remedy = "; give durations as plain numbers, such as minutes" if CLOCK.search(cell) else ""
    return ReadError(f"{where} is {shown(cell)}, which is not a number{remedy}")


def times(
    rows: Sequence[Row],
    columns: Sequence[int],
    separator: str,
    notes: list[str],
    signed: bool = False,
) -> list[list[float]]:
    """The numbers in these columns. What separates the cells hints at the decimal mark."""
    cells = [list(map(row.cells.__getitem__, columns)) for row in rows]
    unusual = unusual_cells(cells)

    def first(wanted: set[str]) -> tuple[str, str]:
        return next(
            (place(row.line, column), row.cells[column])
            for row in rows
            for column in columns
            if row.cells[column] in wanted
        )

    if faulty := {cell for cell in unusual if not is_number(cell)}:
        where, cell = first(faulty)
        if not cell:
            raise ReadError(f"{where} is empty; give a time, or 0 if the job has no work there")
        raise not_a_number(where, cell)

    two_faced = set(filter(TWO_FACED.fullmatch, unusual))
    distinct = set[str]().union(*cells) if two_faced else set()
    marks = set(map(_decimal_mark, distinct - two_faced)) - {""}
    if two_faced and len(marks) != 1:
        marks = {_customary_mark(distinct, two_faced, *first(two_faced), separator, notes)}
    values = {c: _value(c, min(marks) if c in two_faced else _decimal_mark(c)) for c in unusual}

    least = -sys.float_info.max if signed else 0
    if faulty := {cell for cell in unusual if not least <= values[cell] < math.inf}:
        where, cell = first(faulty)
        raise ReadError(f"{where} is {shown(cell)}; times must be finite and not negative")
    return [
        [
            values[c] if c in values else int(c) if c.isdigit() else float(c.replace(",", "."))
            for c in row
        ]
        for row in cells
    ]


def _decimal_mark(cell: str) -> str:
    """The mark before the fraction, or "" if there is none. Only the last can be, and only once."""
    last = max(cell.rfind("."), cell.rfind(","))
    return cell[last] if last >= 0 and cell.count(cell[last]) == 1 else ""


def _customary_mark(
    cells: set[str], two_faced: set[str], where: str, cell: str, separator: str, notes: list[str]
) -> str:
    """The decimal mark, when no number gives it away."""
    mark = cell[-4]
    doubt = f"{where} is {cell!r}, where {mark!r} could mark decimals or thousands"
    if all(other[-4] == mark for other in two_faced):
        # A table with three decimals throughout is far likelier than one all in the thousands.
        throughout = len(cells) == len(two_faced) > 1
        if throughout or (separator, mark) in ((",", "."), (" ", "."), (";", ",")):
            return mark
        if mark == "." and separator != ";":
            notes.append(f"{doubt}; it was read as decimals")
            return mark
    raise ReadError(f"{doubt}; write it as {cell.replace(mark, '')} or as {cell}0")


def _value(cell: str, decimal_mark: str) -> float:
    digits = cell.translate(WITHOUT_SPACERS)
    for mark in ".,":
        digits = digits if mark == decimal_mark else digits.replace(mark, "")
    return int(digits) if is_whole(digits.lstrip("+-")) else float(digits.replace(",", "."))
