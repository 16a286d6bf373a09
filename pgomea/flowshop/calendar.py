"""The shop's working hours, which turn dates into working time and back."""

import datetime
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pgomea.engine import checks
from pgomea.engine.checks import shown
from pgomea.flowshop import dates
from pgomea.flowshop.dates import as_date
from pgomea.flowshop.hours import Shifts, as_text, joined_weeks, week_of
from pgomea.flowshop.periods import (
    Periods,
    merged,
    moment_at,
    overtime_periods,
    seconds_of,
    without,
)
from pgomea.flowshop.time_units import DAY, SECONDS, as_unit

if TYPE_CHECKING:
    from pgomea.flowshop.instance import Instance

DateLike: TypeAlias = str | datetime.date

LAST_DAY = datetime.date.max.toordinal() - 2
MAX_HOLIDAYS = 10_000


class Calendar:
    """When the shop works. Time 0 is `start`, and time passes only within the working hours.

    Dates are the shop's local time: there are no time zones, and no day is longer or shorter for
    daylight saving. Work stops at the end of a shift, and resumes at the start of the next.

    Parameters
    ----------
    start
        A date and time, such as "2027-01-04 08:00".
    unit
        What 1 stands for in an instance: "seconds", "minutes", "hours", or working "days".
    hours
        Such as "Mon-Fri 08:00-12:00,13:00-17:00; Sat 08:00-12:00". By default work never stops.
        A shift such as 22:00-06:00 belongs to the day on which it starts.
    holidays
        Days without work: a list, or text such as "2027-03-26, 2027-12-24..2027-12-31".
    overtime
        When all machines work beyond those hours, even on a holiday: pairs of from and until, or
        text such as "2027-03-04 17:00-20:00; 2027-03-06 08:00-12:00".
    """

    def __init__(
        self,
        start: DateLike,
        unit: str = "minutes",
        hours: str | None = None,
        holidays: DateLike | Iterable[DateLike] | None = None,
        overtime: str | Iterable[str | Sequence[DateLike]] | None = None,
    ) -> None:
        self._start = _as_moment(as_date("start", start))
        self._unit, self._hours = as_unit(unit), hours
        self._week = [[(0, DAY)]] * 7 if hours is None else week_of(hours)
        self._lengths = [sum(end - start for start, end in day) for day in self._week]
        self._by_weekday = [0, *accumulate(self._lengths)]
        self._closed = _holidays(holidays)
        self._lost = [0, *accumulate(self._lengths[(day - 1) % 7] for day in self._closed)]
        self._overtime = overtime_periods(() if overtime is None else overtime)
        # The overtime outside the shifts, the seconds of it before each, and all work before each.
        self._extra: list[list[int]] = _outside_shifts(self, self._overtime).tolist()
        self._extra_before = [0, *accumulate(end - start for start, end in self._extra)]
        self._extra_from = [self._worked(start) for start, _ in self._extra]
        self._origin = self._worked(seconds_of(self._start))
        self._seconds = seconds_in(self._unit, self)

    @property
    def start(self) -> datetime.datetime:
        """The date and time that time 0 stands for."""
        return self._start

    @property
    def unit(self) -> str:
        """The unit of the instance's times."""
        return self._unit

    @property
    def hours(self) -> str | None:
        """The working hours as they were given, or None if work never stops."""
        return self._hours

    @property
    def holidays(self) -> tuple[datetime.date, ...]:
        """The days without work."""
        return tuple(map(datetime.date.fromordinal, self._closed))

    @property
    def overtime(self) -> tuple[tuple[datetime.datetime, datetime.datetime], ...]:
        """From when until when the shop works beyond its hours."""
        return tuple((moment_at(start), moment_at(end)) for start, end in self._overtime)

    def time(self, date: DateLike, *, end: bool = False) -> float:
        """Convert a date to the working time since the start, which is negative before it.

        A date without a time of day stands for the start of that day's work. If `end` is true, it
        stands for the end of that day's work.
        """
        moment = as_date("date", date)
        clock = seconds_of(moment, end)
        if not isinstance(moment, datetime.datetime):  # a night shift belongs to the day before
            clock += max([0, *(closes - DAY for _, closes in self._shifts(clock // DAY - 1))])
        seconds = self._worked(clock) - self._origin
        return seconds / self._seconds if seconds % self._seconds else seconds // self._seconds

    def date(self, time: float, *, end: bool = False) -> datetime.datetime:
        """Convert a working time since the start to a date and time, to the second.

        A time that falls on a break gives the moment at which work resumes. If `end` is true, it
        gives the moment at which work stopped.
        """
        seconds = checks.number("time", time) * self._seconds
        if not -self._origin < seconds < self._before(LAST_DAY) - self._origin:
            raise ValueError(f"{time:.12g} {self.unit} from the start is beyond the calendar")
        worked = round(seconds) + self._origin
        end = end and worked != self._origin
        begun = (bisect_left if end else bisect_right)(self._extra_from, worked)
        if begun:
            opens, closes = self._extra[begun - 1]
            clock = opens + worked - self._extra_from[begun - 1]
            if clock < closes or (end and clock == closes):
                return moment_at(clock)
        return self._date_in_shifts(worked - self._extra_before[begun], end)

    def _date_in_shifts(self, worked: int, end: bool) -> datetime.datetime:
        # Holidays can only put the day off, each by a week at most.
        earliest = max(worked // self._by_weekday[7] * 7 - 7, 1)
        days = range(earliest, min(earliest + 7 * len(self._closed) + 22, LAST_DAY + 1))
        day = days[(bisect_left if end else bisect_right)(days, worked, key=self._before) - 1]
        left = worked - self._before(day)
        for opens, closes in self._shifts(day):
            if left < closes - opens or (end and left == closes - opens):
                break
            left -= closes - opens
        return moment_at(day * DAY + opens + left)

    def dated(self, instance: "Instance") -> "Instance":
        """Copy an instance and give it this `calendar`, so that its plans and charts have dates."""
        from pgomea.flowshop.instance import Instance  # it imports this module

        if not isinstance(instance, Instance):
            raise TypeError(f"dated() needs an Instance, not {shown(instance)}")
        return instance.replace(calendar=self)

    def _shifts(self, day: int) -> Shifts:
        at = bisect_left(self._closed, day)
        return [] if self._closed[at : at + 1] == [day] else self._week[(day - 1) % 7]

    def _before(self, day: int) -> int:
        """The seconds in all shifts that start before this day, since the year 1."""
        weeks, weekday = divmod(day - 1, 7)
        lost = self._lost[bisect_left(self._closed, day)]
        return weeks * self._by_weekday[7] + self._by_weekday[weekday] - lost

    def _worked(self, moment: int) -> int:
        day, clock = divmod(moment, DAY)
        in_shifts = self._before(day - 1) + sum(
            min(max(now - opens, 0), closes - opens)
            for shift_day, now in ((day - 1, clock + DAY), (day, clock))
            for opens, closes in self._shifts(shift_day)
        )
        begun = bisect_left(self._extra, [moment])
        unfinished = max(self._extra[begun - 1][1] - moment, 0) if begun else 0
        return in_shifts + self._extra_before[begun] - unfinished

    def _arguments(self) -> tuple[Any, ...]:
        usual = self.start, self.unit, self.hours, self.holidays
        return (*usual, self.overtime) if len(self._overtime) else usual

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Calendar) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash(self._arguments())

    def __reduce__(self) -> tuple[Any, ...]:
        return Calendar, self._arguments()

    def __repr__(self) -> str:
        return f"<Calendar {describe(self)}>"


def describe(calendar: Calendar) -> str:
    count = len(calendar.holidays)
    holidays = {0: "", 1: ", 1 holiday"}.get(count, f", {count} holidays")
    hours = calendar.hours or "around the clock"
    overtime = ", with overtime" if calendar.overtime else ""
    return f"from {dates.written(calendar.start)}, {hours}{holidays}{overtime}, in {calendar.unit}"


def seconds_in(unit: str, calendar: Calendar | None) -> int:
    """In a calendar, a day is a working day."""
    if unit != "days" or calendar is None:
        return SECONDS[unit]
    lengths = set(calendar._lengths) - {0}
    if len(lengths) > 1:
        raise ValueError("the working days differ in length, so give times in hours, not in days")
    return lengths.pop()


def shifts_until(calendar: Calendar, last_day: int, first_day: int | None = None) -> Periods:
    """When each shift and overtime opens and closes, from the day before the first or the start."""
    days = np.arange(max((first_day or calendar.start.toordinal()) - 1, 1), last_day + 1)
    found = np.vstack([_shifts_on(calendar, days), *calendar._extra])
    return found[found[:, 0].argsort()]


def last_special_day(calendar: Calendar) -> int:
    """After it, all weeks are alike."""
    overtime = calendar._overtime[-1:, 1] // DAY
    return max([calendar.start.toordinal(), *calendar._closed[-1:], *overtime.tolist()])


def with_hours(calendar: Calendar, hours: str | None, overtime: Periods) -> Calendar:
    """That of one machine: with hours of its own if it has any, and with more overtime."""
    periods = np.vstack([calendar._overtime, overtime]).tolist()
    pairs = [(moment_at(start), moment_at(end)) for start, end in periods]
    hours = hours or calendar.hours
    return Calendar(calendar.start, calendar.unit, hours, calendar.holidays, pairs)


def joined_calendars(calendars: Sequence[Calendar]) -> Calendar:
    """The one that runs while any of these does. They differ only in their hours and overtime."""
    week = joined_weeks([x._week for x in calendars])
    alike = [x for x in calendars if x._week == week]
    joined = alike[0] if alike else with_hours(calendars[0], as_text(week), merged([]))
    # Where one day's night shift overlaps the next day's first, a holiday may take the wrong one.
    beside_holidays = np.add.outer(np.array(joined._closed, np.int64), [-1, 1]).ravel()
    shifts = merged(np.vstack([_shifts_on(x, beside_holidays) for x in calendars]))
    overtime = [_outside_shifts(joined, shifts), *(x._overtime for x in calendars)]
    return with_hours(joined, None, np.vstack(overtime))


def _shifts_on(calendar: Calendar, days: Periods) -> Periods:
    days = days[~np.isin(days, calendar._closed)]
    found = [
        DAY * days[(days - 1) % 7 == weekday, None] + shift
        for weekday, shifts in enumerate(calendar._week)
        for shift in shifts
    ]
    return np.vstack(found)


def _outside_shifts(calendar: Calendar, periods: Periods) -> Periods:
    if not len(periods):
        return periods
    days = np.arange(max(periods[0, 0] // DAY - 1, 1), periods[-1, 1] // DAY + 1)
    return without(periods, merged(_shifts_on(calendar, days)))


def _as_moment(day: datetime.date) -> datetime.datetime:
    clock = day.time() if isinstance(day, datetime.datetime) else datetime.time()
    return datetime.datetime.combine(day, clock.replace(microsecond=0))


def _holidays(given: Any) -> list[int]:
    entries = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    days: set[int] = set()
    for entry in [] if given is None else entries:
        is_list = isinstance(entry, str) and not dates.is_date(entry)
        for part in filter(str.strip, re.split("[,;\n]", entry)) if is_list else [entry]:
            ends = re.split(dates.UNTIL, part, maxsplit=1) if isinstance(part, str) else [part]
            first, last = (as_date("a holiday", x).toordinal() for x in (ends[0], ends[-1]))
            if first > last:
                raise ValueError(f"the holidays {shown(part)} end before they begin")
            if len(days) + last - first >= MAX_HOLIDAYS:
                raise ValueError(f"there are too many holidays: the limit is {MAX_HOLIDAYS}")
            days.update(range(first, last + 1))
    return sorted(days)
