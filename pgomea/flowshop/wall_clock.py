"""A timetable's working times as dates, in a shop with a calendar."""

from contextlib import suppress
from datetime import date, datetime, timedelta

import numpy as np

from pgomea.flowshop.calendar import Calendar, seconds_in
from pgomea.flowshop.instance import Instance, due_dates_of
from pgomea.flowshop.timetable import Timetable, completions


def span(calendar: Calendar, start: float, end: float) -> tuple[datetime, datetime]:
    """Work of no length that falls on a break would otherwise end before it starts."""
    opens = calendar.date(start)
    if start < 0 == end:  # the calendar takes 0 for its own start, even as an end
        last_second = calendar.date(-1 / seconds_in(calendar.unit, calendar))
        return opens, last_second + timedelta(seconds=1)
    return opens, max(calendar.date(end, end=True), opens)


def completion_dates(timetable: Timetable) -> list[datetime]:
    """By job. A last lag may end at night, for which working time has no number."""
    shop, found = timetable.instance, []
    lags = np.broadcast_to(0 if shop.lags is None else shop.lags, shop.times.shape)
    for job, units in enumerate(timetable.unit):
        last = max(np.flatnonzero(units >= 0), default=0)
        _, end = span(shop.calendar, timetable.start[job, last], timetable.end[job, last])
        lag = lags[job, last] * seconds_in(shop.calendar.unit, shop.calendar)
        found.append(end + timedelta(seconds=round(lag) if units[last] >= 0 else 0))
    return found


def end_date(timetable: Timetable) -> datetime:
    if timetable.instance.lags is None:
        end: datetime = timetable.instance.calendar.date(completions(timetable).max(), end=True)
        return end
    return max(completion_dates(timetable))


def due_dates(shop: Instance) -> list[date | None]:
    """By job, as they were given."""
    typed = due_dates_of(shop) or [None] * shop.n_jobs
    times = [np.inf] * shop.n_jobs if shop.due is None else shop.due.tolist()
    return [day or _due_date(shop.calendar, time) for day, time in zip(typed, times, strict=True)]


def _due_date(calendar: Calendar, due: float) -> datetime | None:
    with suppress(ValueError):  # a huge number may stand for no due date
        return None if due == np.inf else calendar.date(due, end=True)
    return None


def days_late(timetable: Timetable) -> list[int]:
    """By job, the calendar days from its due date to the day on which it is done, if it is late.

    A last lag can make a job late while the shop is closed, and so without any tardiness.
    """
    shop, found = timetable.instance, []
    times = [np.inf] * shop.n_jobs if shop.due is None else shop.due.tolist()
    jobs = zip(completion_dates(timetable), due_dates(shop), times, strict=True)
    for (end, due, time), tardiness in zip(jobs, timetable.tardiness, strict=True):
        last_work = _due_date(shop.calendar, time)
        is_late = tardiness > 0 or (shop.lags is not None and last_work and end > last_work)
        found.append(max(_day(end) - _day(due), 0) if due and is_late else 0)
    return found


def _day(moment: date) -> int:
    """Midnight belongs to the day that it ends."""
    if isinstance(moment, datetime) and moment > datetime.min:
        moment -= timedelta(seconds=1)
    return moment.toordinal()
