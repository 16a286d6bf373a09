"""Features that are given as dates, in a shop that has a calendar."""

import datetime
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from pgomea.flowshop.calendar import Calendar, as_date
from pgomea.flowshop.features import DEADLINE, MOMENT, Given, each

DueDates: TypeAlias = tuple[datetime.date | None, ...]


def in_working_time(given: Given, calendar: Calendar) -> tuple[dict[str, Any], DueDates | None]:
    """The features with numbers for dates, and the due dates that those cannot give back."""
    found, due_dates = dict(given), None
    for feature, value in each(given):
        if feature.kind not in (MOMENT, DEADLINE) or not (entries := _with_dates(value)):
            continue
        name = f"an entry of {feature.name}"
        if feature.kind is MOMENT:  # what was there before the start is there at the start
            times = (max(calendar.time(as_date(name, x)), 0) if _is_date(x) else x for x in entries)
            found[feature.name] = list(times)
            continue
        entries = [None if x != x else x for x in entries]  # pandas and NumPy write NaT for none
        days = [as_date(name, x) if _is_date(x) else None for x in entries]
        found[feature.name] = [
            calendar.time(day, end=True) if day else entry
            for day, entry in zip(days, entries, strict=True)
        ]
        lost = tuple(day if day and _is_lost(day, calendar) else None for day in days)
        due_dates = lost if any(lost) else None
    return found, due_dates


def _is_date(entry: object) -> bool:
    return isinstance(entry, str | datetime.date | np.datetime64)


def _with_dates(value: Any) -> list[Any]:
    """Its entries, if it lists any date."""
    kind = getattr(getattr(value, "dtype", None), "kind", "O")
    if kind in "iuf" or isinstance(value, str) or not np.iterable(value):
        return []
    if kind == "M" and (moments := np.asarray(value)).dtype.kind == "M":
        # As in a table, a column in which every time is 00:00 holds days.
        days = moments.astype("datetime64[D]")
        value = days if np.array_equal(days, moments, equal_nan=True) else moments
    entries = list(value)
    return entries if any(map(_is_date, entries)) else []


def _is_lost(day: datetime.date, calendar: Calendar) -> bool:
    """As a Saturday is, which has the working time of Friday evening."""
    with suppress(ValueError):
        moment = calendar.date(calendar.time(day, end=True), end=True)
        return day not in (moment, moment.date())
    return True
