"""Stretches of time, as rows of their start and end. On the clock, they count seconds."""

import datetime
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.engine.checks import shown
from pgomea.flowshop import dates
from pgomea.flowshop.hours import SHIFT, shift_of
from pgomea.flowshop.time_units import DAY

Periods = NDArray[Any]


def seconds_of(moment: datetime.date, end: bool = False) -> int:
    """Since the year 1. A day stands for its start, or for its `end`."""
    if not isinstance(moment, datetime.datetime):
        return (moment.toordinal() + (1 if end else 0)) * DAY
    return moment.toordinal() * DAY + moment.hour * 3600 + moment.minute * 60 + moment.second


def moment_at(seconds: int) -> datetime.datetime:
    day, clock = divmod(int(seconds), DAY)
    return datetime.datetime.fromordinal(day) + datetime.timedelta(seconds=clock)


def merged(periods: ArrayLike) -> Periods:
    """In the order of time, and with those that overlap or touch made one."""
    rows = np.reshape(periods, (-1, 2))
    if not len(rows):
        return rows.astype(np.int64)
    starts, ends = rows[rows[:, 0].argsort(kind="stable")].T
    ends = np.maximum.accumulate(ends)
    is_first = np.append(True, starts[1:] > ends[:-1])
    return np.column_stack([starts[is_first], ends[np.append(is_first[1:], True)]])


def without(periods: Periods, others: Periods) -> Periods:
    """The parts of merged periods that lie outside other merged ones."""
    cuts = np.union1d(periods, others)
    parts = np.column_stack([cuts[:-1], cuts[1:]])
    is_inside, is_covered = (
        np.searchsorted(x.ravel(), parts[:, 0], "right") % 2 == 1 for x in (periods, others)
    )
    return np.asarray(parts[is_inside & ~is_covered])


def time_within(periods: Periods, moments: ArrayLike) -> Any:
    """How much of these merged periods comes before each moment."""
    totals = np.append(0, np.cumsum(periods[:, 1] - periods[:, 0]))
    begun = np.searchsorted(periods[:, 0], moments, "right")
    return totals[begun] - np.maximum(np.append(0, periods[:, 1])[begun] - moments, 0) * (begun > 0)


def dated_period(name: str, start: object, end: object) -> tuple[int, int]:
    first, last = dates.as_date(name, start), dates.as_date(name, end)
    if seconds_of(last, end=True) < seconds_of(first) + (type(last) is datetime.date):
        raise ValueError(
            f"{name} ends before it starts: from {dates.written(first)} until {dates.written(last)}"
        )
    return seconds_of(first), seconds_of(last, end=True)


def overtime_periods(given: Any) -> Periods:
    """From pairs of dates, or from text such as "2027-03-06 08:00-12:00"."""
    found = []
    for entry in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if isinstance(entry, str):
            found += _periods_in_text(entry)
        elif np.iterable(entry) and len(pair := list(entry)) == 2:
            found.append(dated_period("overtime", *pair))
        else:
            raise TypeError(f"overtime must list pairs of from and until, not {shown(entry)}")
    return merged([(start, end) for start, end in found if start < end])


def _periods_in_text(text: str) -> list[tuple[int, int]]:
    found, day = [], None
    for part in filter(None, map(str.strip, re.split("[,;\n]", text))):
        if len(ends := re.split(dates.UNTIL, part)) == 2 and all(map(dates.is_date, ends)):
            found.append(dated_period("overtime", *ends))
            continue
        written, _, shift = re.sub(r" *[-\u2013] *(?=[0-9:]+$)", "-", part).rpartition(" ")
        day = dates.as_date("overtime", written) if written else day
        if not (match := SHIFT.fullmatch(shift)) or type(day) is not datetime.date:
            raise ValueError(f"overtime has {shown(part)}; write it as in 2027-03-06 08:00-12:00")
        opens, closes = shift_of("overtime", match)
        found.append((seconds_of(day) + opens, seconds_of(day) + closes))
    return found
