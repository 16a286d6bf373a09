"""Features that are given as dates, in a shop that has a calendar."""

import datetime
from contextlib import suppress
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from pgomea.engine import checks
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.dates import as_date
from pgomea.flowshop.features import DEADLINE, EXACT, FEATURES, MOMENT, Given, each
from pgomea.flowshop.times import is_row

DueDates: TypeAlias = tuple[datetime.date | None, ...]


def in_working_time(
    given: Given, calendar: Calendar | None
) -> tuple[dict[str, Any], DueDates | None]:
    """The features with numbers for dates, and the due dates that those cannot give back."""
    found, due_dates = dict(given), None
    if calendar is None:
        return found, None
    for feature, value in each(given):
        if feature.kind not in (MOMENT, DEADLINE) or not (entries := _with_dates(value)):
            continue
        name = f"an entry of {feature.name}"
        if feature.kind is MOMENT:  # what was there before the start is there at the start
            times = (max(calendar.time(as_date(name, x)), 0) if is_date(x) else x for x in entries)
            found[feature.name] = list(times)
            continue
        entries = [None if x != x else x for x in entries]  # pandas and NumPy write NaT for none
        days = [as_date(name, x) if is_date(x) else None for x in entries]
        found[feature.name] = [
            calendar.time(day, end=True) if day else entry
            for day, entry in zip(days, entries, strict=True)
        ]
        lost = tuple(day if day and _is_lost(day, calendar) else None for day in days)
        due_dates = lost if any(lost) else None
    return found, due_dates


def checked_moment(name: str, given: object, calendar: Calendar | None, end: bool = False) -> float:
    """A number, or in a dated shop also a date. A whole day stands for its start, or its `end`."""
    if not is_date(given):
        return checks.number(name, given, 0, EXACT)
    if calendar is None:
        raise TypeError(f"{name} must be a number, not {checks.shown(given)}; dates need calendar=")
    return max(calendar.time(as_date(name, given), end=end), 0)


def typed_dates(keywords: Given, downtime: Any) -> dict[str, Any]:
    """Those of these checked keywords that have dates, which mean more than their working time.

    `downtime` has its rows with numbers for names.
    """
    found = {}
    for feature, value in each(keywords):
        if feature.kind in (MOMENT, DEADLINE) and (entries := _with_dates(value)):
            found[feature.name] = _as_typed(entries)
    if any(is_date(x) for row in keywords.get("downtime", ()) for x in list(row)[2:]):
        rows = zip(downtime, keywords["downtime"], strict=True)
        found["downtime"] = [(*row[:2], *_as_typed(list(typed)[2:])) for row, typed in rows]
    return found


def _as_typed(entry: Any) -> Any:
    if is_row(entry):
        return list(map(_as_typed, entry))
    if entry is None or entry != entry:  # no due date
        return np.inf
    if is_date(entry):
        return as_date("a date", entry)
    return int(entry) if isinstance(entry, Integral) else float(entry)


def with_dates(keywords: Given, calendar: Calendar) -> dict[str, Any]:
    """The same keywords with dates for their moments, which other working hours then leave be."""

    def as_dates(value: Any, end: bool) -> Any:
        if np.iterable(value):
            return [as_dates(entry, end) for entry in value]
        with suppress(ValueError):  # no due date, or one beyond the calendar
            return value if is_date(value) else calendar.date(value, end=end)
        return value

    found = dict(keywords)
    for feature in FEATURES:
        if feature.kind in (MOMENT, DEADLINE) and feature.name in keywords:
            found[feature.name] = as_dates(keywords[feature.name], feature.kind is DEADLINE)
    found["downtime"] = [
        (stage, unit, as_dates(start, False), as_dates(end, start != end))
        for stage, unit, start, end in keywords.get("downtime", ())
    ]
    return found


def is_date(entry: object) -> bool:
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
    return entries if any(is_date(x) or (is_row(x) and _with_dates(x)) for x in entries) else []


def _is_lost(day: datetime.date, calendar: Calendar) -> bool:
    """As a Saturday is, which has the working time of Friday evening."""
    with suppress(ValueError):
        moment = calendar.date(calendar.time(day, end=True), end=True)
        return day not in (moment, moment.date())
    return True
