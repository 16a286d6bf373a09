"""From a cell's text to a time or a label."""

import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, time, timedelta

from pgomea.engine.checks import shown
from pgomea.files.guards import unguarded
from pgomea.files.parsed import ReadError, Row, place
from pgomea.flowshop.dates import narrow
from pgomea.flowshop.time_units import UNIT_SPELLINGS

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
MOST_REMEMBERED = 20_000  # beyond so many different cells, converting each anew is quicker
WITHOUT_SPACERS = str.maketrans("", "", SPACERS)
AMOUNT = r"([0-9]{1,9}(?:[.,][0-9]{1,9})?)(\s?)([^\W\d_]+)\.?\s*"
SPELLED = re.compile(f"(?:{AMOUNT}){{1,4}}")
UNIT_OF = {word: unit for unit, spellings in UNIT_SPELLINGS.items() for word in spellings}
UNIT_OF["時間"] = "hours"  # in a heading it is just "time"
CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?")
DASHES = ("-", "--", "\u2013", "\u2014", "\u2212")
# In place of a formula that has no value. It looks like a spreadsheet's own errors.
UNCALCULATED = "#UNCALCULATED!"
RECALCULATE = (
    "open the workbook in a spreadsheet, recalculate it (in LibreOffice, press Ctrl+Shift+F9) and "
    "save it"
)


def is_whole(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= 30


def is_number(cell: str) -> bool:
    return is_whole(cell) or NUMBER.fullmatch(narrow(cell)) is not None


def is_dash(cell: str) -> bool:
    return cell in DASHES


def is_clock(cell: str) -> bool:
    return CLOCK.fullmatch(narrow(cell)) is not None


def is_duration(cell: str) -> bool:
    """Whether this is like 0:45, "45 min" or "1 h 30 min"."""
    return cell[:1].isdecimal() and (is_clock(cell) or bool(spelled_duration(cell)))


def spelled_duration(cell: str) -> dict[str, float]:
    """The amount of each unit, or nothing if the cell is no such duration."""
    text = narrow(cell) if len(cell) < 40 else ""
    text = re.sub(r"(?<=[0-9]h)([0-5][0-9])$|(?<=[0-9]h) ?([0-9]+) ?m\b", r" \1\2 min ", text)
    if not SPELLED.fullmatch(text):
        return {}
    found: dict[str, float] = {}
    for number, space, word in re.findall(AMOUNT, text):
        unit = UNIT_OF.get(word.lower())
        is_name = len(word) == 1 and word.isupper() and not space  # such as 3D or 5S
        if (
            unit is None
            or unit in found
            or is_name
            or re.fullmatch(r"[1-9][0-9]*,[0-9]{3}", number)
        ):
            return {}
        found[unit] = _value(number, _decimal_mark(number))
    return found


def is_timelike(cell: str) -> bool:
    return is_number(cell) or is_duration(cell) or cell == UNCALCULATED


def seconds(cell: str, short: bool = False) -> float:
    """Of a duration such as 26:30 or 0:45:30. A `short` one of two parts is minutes:seconds."""
    first, second, *third = narrow(cell).split(":")
    whole = int(first) * 60 + int(second)
    return whole * 60 + _value(third[0], ".") if third else whole if short else whole * 60


def text_of(value: object) -> str:
    """A typed cell as the text that reads back as its value."""
    if type(value) is float:
        if value.is_integer() and abs(value) < 2**53:
            return str(int(value))
        text = repr(value)
        # The cell is a number, so its point cannot mark thousands.
        return text + "e0" if TWO_FACED.fullmatch(text) else text
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value.replace(tzinfo=None)) - datetime.min
    if isinstance(value, timedelta):
        minutes, rest = divmod(round(abs(value.total_seconds()), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:06.3f}".removesuffix(".000")
        return f"-{clock}" if value.days < 0 else clock
    return "" if value is None else str(value)


def without_noise(number: float) -> float:
    """435 for 4.35 x 100, which doubles make 434.99999999999994. A third stays as it is."""
    if number.is_integer():
        return number
    short = float(f"{number:.12g}")
    return short if math.isclose(short, number, rel_tol=1e-15) else number


def counts_up(cells: Sequence[str], starts: Sequence[int] | None = (0, 1)) -> bool:
    """Whether the cells are consecutive numbers, from one of `starts` or else from anywhere."""
    if not cells or not is_whole(cells[0]) or (starts and int(cells[0]) not in starts):
        return False
    return all(is_whole(c) and int(c) == at for at, c in enumerate(cells, int(cells[0])))


def label(cell: str) -> str:
    """A name as it looks, whichever way it was typed."""
    return " ".join(unicodedata.normalize("NFC", unguarded(cell)).split())


def unusual_cells(distinct: set[str]) -> set[str]:
    """The cells that need a closer look. One match for many is what makes reading quick."""
    cells, unusual = list(distinct), set[str]()
    for some in (cells[at : at + 32] for at in range(0, len(cells), 32)):
        text = ";".join(some)
        if text.count(";") >= len(some) or not ALL_SIMPLE.fullmatch(text):
            unusual.update(x for x in some if ";" in x or not ALL_SIMPLE.fullmatch(x))
    return unusual


def texts_in(rows: Iterable[Sequence[str]]) -> set[str]:
    """The cells that are no numbers."""
    return {cell for cell in unusual_cells(set().union(*rows)) if not is_number(cell)}


def not_a_number(where: str, cell: str) -> ReadError:
    if cell == UNCALCULATED:
        return ReadError(f"{where} is a formula that was never calculated; {RECALCULATE}")
    if not cell:
        return ReadError(f"{where} is empty; give a number")
    return ReadError(f"{where} is {shown(cell)}, which is not a number")


def times(
    rows: Sequence[Row],
    columns: Sequence[int],
    separator: str,
    notes: list[str],
    signed: bool = False,
) -> list[list[float]]:
    """The numbers in these columns."""
    cells = [list(map(row.cells.__getitem__, columns)) for row in rows]
    return numbers(cells, lambda i, k: place(rows[i].line, columns[k]), separator, notes, signed)


def numbers(
    cells: Sequence[Sequence[str]],
    place_of: Callable[[int, int], str],
    separator: str,
    notes: list[str],
    signed: bool = False,
    context: Callable[[], set[str]] = set,
) -> list[list[float]]:
    """What separates the cells hints at the decimal mark, and so do the numbers of `context`."""
    present = set[str]().union(*cells)
    unusual = unusual_cells(present)
    if wide := {cell: narrow(cell) for cell in unusual if cell != narrow(cell) and is_number(cell)}:
        narrowed = [[wide.get(cell, cell) for cell in row] for row in cells]
        return numbers(narrowed, place_of, separator, notes, signed, context)

    def first(wanted: set[str]) -> tuple[str, str]:
        found = ((i, k, cell) for i, row in enumerate(cells) for k, cell in enumerate(row))
        return next((place_of(i, k), cell) for i, k, cell in found if cell in wanted)

    if faulty := {cell for cell in unusual if not is_number(cell)}:
        raise not_a_number(*first(faulty))

    two_faced = set(filter(TWO_FACED.fullmatch, unusual))
    distinct = context() | present if two_faced else set()
    marks = {_decimal_mark(cell) for cell in distinct if not TWO_FACED.fullmatch(cell)} - {""}
    if two_faced and len(marks) != 1:
        marks = {_customary_mark(distinct, two_faced, *first(two_faced), separator, notes)}
    values = {c: _value(c, min(marks) if c in two_faced else _decimal_mark(c)) for c in unusual}

    least = -sys.float_info.max if signed else 0
    if faulty := {cell for cell in unusual if not least <= values[cell] < math.inf}:
        where, cell = first(faulty)
        raise ReadError(f"{where} is {shown(cell)}; times must be finite and not negative")

    def simple(cell: str) -> float:
        return int(cell) if cell.isdigit() else float(cell.replace(",", "."))

    if len(present) > MOST_REMEMBERED:
        return [[values[c] if c in values else simple(c) for c in row] for row in cells]
    values |= {cell: simple(cell) for cell in present - unusual}
    return [list(map(values.__getitem__, row)) for row in cells]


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
