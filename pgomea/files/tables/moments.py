"""From a column of due dates, release dates or the like to numbers or dates."""

import math
import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import cells
from pgomea.files.options import GIVE_DAY_FIRST, GIVE_START
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values, durations_in, is_absent, numbers, stated_unit
from pgomea.flowshop import dates

Dates = dict[str, date]  # by the cell that says so

# What databases and spreadsheets write for "no date", beside zeros and the year 9999.
NO_DATES = [
    *(datetime(year, 1, 1) for year in (1, 1601, 1753, 1900, 1970)),
    *(datetime(1899, 12, day) for day in (30, 31)),
]
ZEROS = re.compile("0[-0./: ]*")
COMPACT_NO_DATES = {f"{x.year:04}{x:%m%d}" for x in NO_DATES} | {"99991231"}
COMPACT_CLOCK = re.compile("(?:(?:[01][0-9]|2[0-3])(?:[0-5][0-9]){1,2})?")
DAY_AND_MONTH = re.compile(r"(?:[0-2]?[0-9]|3[01])\.(?:0[1-9]|1[0-2])")
# Numbers are dates only if all lie this near the start, and a date further off is doubted.
NEAR, FAR = timedelta(730), timedelta(3650)


class Counting(NamedTuple):
    """A way to write a date as a number."""

    name: str
    origin: datetime
    seconds: float

    def moment(self, number: float) -> datetime | None:
        try:
            return self.origin + timedelta(seconds=round(number * self.seconds))
        except OverflowError:
            return None


COUNTINGS = (
    Counting("a spreadsheet's day numbers", datetime(1899, 12, 30), 86_400),
    Counting("seconds since 1970", datetime(1970, 1, 1), 1),
    Counting("milliseconds since 1970", datetime(1970, 1, 1), 1e-3),
    Counting("microseconds since 1970", datetime(1970, 1, 1), 1e-6),
    Counting("nanoseconds since 1970", datetime(1970, 1, 1), 1e-9),
)


def why_no_moments(column: Column, role: str, units: Units) -> str | None:
    """The reason to leave the column out, if there is one."""
    has_dates = bool(_date_texts(column))
    if not (has_dates or column.given or any(map(cells.is_timelike, column.distinct))):
        return "it holds neither numbers nor dates such as 2027-01-04"
    if has_dates and units.calendar is None:
        if column.given:
            raise column.table.error(f"{column} holds dates; {GIVE_START}")
        return f"to use its dates as {role} dates, {GIVE_START}"
    return None


def moments(column: Column, units: Units, is_due: bool) -> Values:
    """Due dates, or times from which something is there, as numbers or as dates."""
    calendar, texts = units.calendar, _date_texts(column)
    none = math.inf if is_due else 0
    if calendar is not None:
        found = _parsed(column, texts) if texts else _counted(column, calendar.start)
        if found:
            days = _meant(column, found, calendar.start)
            return np.array([days.get(cell, none) for cell in column.cells], object)
    plain = numbers([column], signed=is_due, clocks=True)
    _doubt_numbers(column, plain[0], calendar is not None)
    times: Values = units.times([column], plain)[0]
    times[list(map(is_absent, column.cells))] = none
    return times


def _date_texts(column: Column) -> dict[str, str]:
    """The cells that are dates. A column of numbers such as 20270104 has them too."""
    filled = {cell for cell in column.distinct if not is_absent(cell)}
    compact = set(filter(_is_compact, filled))
    if compact and all(map(ZEROS.fullmatch, filled - compact)):
        return {cell: _spelled_out(cell) for cell in compact}
    return {cell: cell for cell in filled if cell in column.table.texts and dates.is_date(cell)}


def _is_compact(cell: str) -> bool:
    is_day = dates.COMPACT.fullmatch(cell[:8]) is not None or cell[:8] in COMPACT_NO_DATES
    return is_day and COMPACT_CLOCK.fullmatch(cell[8:]) is not None


def _spelled_out(compact: str) -> str:
    clock = ":".join(compact[at : at + 2] for at in range(8, len(compact), 2))
    return f"{compact[:4]}-{compact[4:6]}-{compact[6:8]} {clock}".strip()


def _parsed(column: Column, texts: dict[str, str]) -> Dates:
    table = column.table
    day_first = _is_day_first(table)
    parsed: Dates = {}
    for cell in (cell for cell in dict.fromkeys(column.cells) if not is_absent(cell)):
        if cell == cells.UNCALCULATED:
            raise table.error(cells.not_a_number(column.place_of(cell), cell))
        try:
            is_zero = ZEROS.fullmatch(cell)
            parsed[cell] = date.max if is_zero else dates.parse(texts.get(cell, cell), day_first)
        except dates.AmbiguousDateError:
            raise table.error(
                f"{column.place_of(cell)} is {shown(cell)}, where the day or the month could come "
                f"first; {GIVE_DAY_FIRST}"
            ) from None
        except ValueError as error:
            raise table.error(f"{column.place_of(cell)} is {error}") from None
    return parsed


def _is_day_first(table: Table) -> bool | None:
    """As the user says, or else as the file's dates show."""
    given = table.options.day_first
    shows = {dates.shows_day_first(cell): cell for cell in sorted(table.file_texts())}
    if True in shows and False in shows:
        raise table.error(
            f"it has the dates {shown(shows[True])} and {shown(shows[False])}, with the day and "
            "the month in either order; write dates as 2027-01-31"
        )
    if given is not None and (not given) in shows:
        first = "day" if given else "month"
        raise table.error(f"it has the date {shown(shows[not given])}, whose {first} is not first")
    return next((order for order in (given, *shows) if order is not None), None)


def _counted(column: Column, start: datetime) -> Dates:
    """The dates that a column of numbers stands for, if it does."""
    if stated_unit(column) or durations_in(column):
        return {}
    values = zip(column.cells, numbers([column], signed=True)[0], strict=True)
    filled = {cell: number for cell, number in values if not is_absent(cell)}
    for counting in COUNTINGS:
        found = {cell: counting.moment(number) for cell, number in filled.items()}
        real = [x for x in found.values() if x is None or not _is_no_date(x, start)]
        if real and all(x is not None and abs(x - start) < NEAR for x in real):
            column.table.note(
                f"{column} was read as dates, in {counting.name}; if it holds time since the "
                "start, put a unit such as (min) in its heading"
            )
            return {cell: moment for cell, moment in found.items() if moment is not None}
    return {}


def _moment(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def _is_no_date(moment: datetime, start: datetime) -> bool:
    return (moment in NO_DATES or moment.year == date.max.year) and abs(moment - start) > NEAR


def _meant(column: Column, found: Dates, start: datetime) -> Dates:
    """Without the marks for "no date", and without the 00:00:00 that exports add to every date."""
    real = {cell: x for cell, x in found.items() if not _is_no_date(_moment(x), start)}
    far = [cell for cell, x in real.items() if abs(_moment(x) - start) > FAR]
    for cell in far[:1]:
        column.table.note(
            f"{column.place_of(cell)} is {shown(cell)}, which is over ten years from the start; if "
            "it means no date, leave it empty"
        )
    if all(_moment(real[cell]).time() == time() for cell in real.keys() - far):
        return {cell: _moment(x).date() for cell, x in real.items()}
    return real


def _doubt_numbers(column: Column, values: Values, dated: bool) -> None:
    table = column.table
    if dated and any(map(cells.is_clock, durations_in(column))):
        raise table.error(f"{column} has times of day without dates; write 2027-01-04 14:30")
    if durations_in(column):
        table.note(f"{column} was read as time since the start, and not as times of day")
    if stated_unit(column):
        return
    filled = [cell for cell in column.distinct if not is_absent(cell)]
    if dated and all(map(DAY_AND_MONTH.fullmatch, filled)):
        table.note(f"{column} was read as time since the start; if it holds dates, add their year")
    # All but one must fit, since ordinary numbers can reach those of this century's days.
    given = [number for number in values if number > 1]
    fitting = [sum(_is_this_century(x.moment(number)) for number in given) for x in COUNTINGS]
    centuries = ("", "20") if dated else ("",)  # 270105 is a date too
    compact = sum(any(_is_compact(f"{x}{number}") for x in centuries) for number in given)
    if given and max(*fitting, compact) >= max(len(given) - 1, 1):
        table.note(f"{column} was read as time since the start; if it holds dates, format it so")


def _is_this_century(moment: datetime | None) -> bool:
    return moment is not None and 2000 <= moment.year < 2100
