"""From the keywords of `Instance` to its features, and back.

Most keywords are arrays, and features as they are. Those of a real line list a stage's machines, or
have rows that name a machine. They become arrays here.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pgomea.engine import checks
from pgomea.engine.checks import shown
from pgomea.flowshop import dated, unit_times
from pgomea.flowshop.calendar import Calendar, joined_calendars, seconds_in
from pgomea.flowshop.feature_checks import check_flow, checked_features, frozen
from pgomea.flowshop.features import FEATURES, Given, each, is_whole
from pgomea.flowshop.hours import week_of
from pgomea.flowshop.pauses import Pauses, machine_calendars, pauses_of, usable_units
from pgomea.flowshop.periods import dated_period, moment_at
from pgomea.flowshop.times import Times, is_row
from pgomea.flowshop.unit_times import GivenTimes
from pgomea.flowshop.units import (
    ALL,
    UnitNames,
    Units,
    counts_from_lists,
    entries_by_stage,
    has_lists,
)


class Labels(NamedTuple):
    jobs: Sequence[str] | None
    stages: Sequence[str] | None
    units: UnitNames | None


class Line(NamedTuple):
    """What a shop's keywords come to."""

    features: Given
    calendar: Calendar | None = None  # it runs while any machine works
    due_dates: dated.DueDates | None = None
    typed: Given | None = None  # the keywords that have dates, with those dates
    pauses: Pauses | None = None
    usable: Times | None = None  # [job][unit], if some machine cannot run some job


def checked_line(
    times: GivenTimes, labels: Labels, calendar: Calendar | None, keywords: Given
) -> Line:
    (n, m), given = times.shortest.shape, {name: x for name, x in keywords.items() if x is not None}
    if unknown := keywords.keys() - {feature.name for feature in FEATURES if not feature.form_of}:
        raise TypeError(f"Instance has no keyword {shown(min(unknown))}")
    as_given = dict(given)
    if has_lists(given.get("families")):
        _take_stage_families(given, n, m)
    else:
        _fill_missing_tables(given)
    listed = _lists_by_stage(times, labels.units, given)
    if not listed and not {"downtime", "overtime", "lags", "unbroken"} & given.keys():
        given, due_dates = dated.in_working_time(given, calendar)
        check_flow(features := checked_features(n, m, given))
        typed = dated.typed_dates(as_given, ()) if calendar else None
        return Line(features, calendar, due_dates, typed)

    units = _units(listed, labels, given, m)
    found = _working_hours(given, listed.get("hours"), units, calendar)
    calendars = None if calendar is None else machine_calendars(calendar, found, units)
    if calendars is not None and found:
        calendar = joined_calendars(list(dict.fromkeys(calendars)))
    if "available" in listed:
        found |= _availability(given, units, calendar)
    if len(rows := _downtime(given.pop("downtime", ()), units, calendar)):
        found["downtime"] = frozen(rows)
    if (table := unit_times.by_unit(times, units)) is not None:
        found["unit_times"] = frozen(table)
    given, due_dates = dated.in_working_time(given, calendar)
    features = {x.name: value for x, value in each({**checked_features(n, m, given), **found})}
    check_flow(features)
    _check_lags(features, calendar)
    pauses = pauses_of(times.shortest, features, units, calendar, calendars)
    usable = usable_units(times.shortest, features, units, pauses, labels.jobs)
    downtime = as_keywords(features, units).get("downtime")
    typed = dated.typed_dates(as_given, downtime) if calendar else None
    return Line(features, calendar, due_dates, typed, pauses, usable)


def _fill_missing_tables(given: dict[str, Any]) -> None:
    """A stage whose table is None has no setups."""
    for name, depth in ("setups", 2), ("first_setups", 1):
        tables = given.get(name)
        if isinstance(tables, list | tuple) and _depth(tables) > depth:
            size = next(len(table) for table in tables if table is not None)
            given[name] = [np.zeros((size,) * depth, int) if x is None else x for x in tables]


def _check_lags(features: Given, calendar: Calendar | None) -> None:
    if calendar is None or not np.any(features.get("lags", 0)):
        return
    if seconds_in(calendar.unit, calendar) != seconds_in(calendar.unit, None):
        raise ValueError(
            "lags run on the clock, whose days are longer than working days, so give times in "
            "hours, not in days"
        )


def _take_stage_families(given: dict[str, Any], n: int, m: int) -> None:
    """Each stage's setups may then have their own size, and are filled up to the largest."""
    families = checked_features(n, m, {"stage_families": given.pop("families")})["stage_families"]
    is_alike = (families == families[:, :1]).all()  # the vector kernels then take the shop
    given |= {"families": families[:, 0]} if is_alike else {"stage_families": families}
    sizes: dict[tuple[str, int], int] = {}
    for name, depth in ("setups", 2), ("first_setups", 1):
        tables = given.get(name)
        if isinstance(tables, list | tuple) and len(tables) == m and _depth(tables) > depth:
            sizes |= {(name, stage): len(x) for stage, x in enumerate(tables) if is_row(x)}
    if not sizes:
        return
    for (name, stage), size in sizes.items():
        if families[:, stage].max() >= size:
            job = families[:, stage].argmax()
            raise ValueError(
                f"job {job} is of family {families[job, stage]} at stage {stage}, which is "
                f"unknown: {name}[{stage}] has families 0 to {size - 1}"
            )
    size = max(*sizes.values(), families.max() + 1)
    for name in {name for name, _ in sizes}:
        depth = 2 if name == "setups" else 1
        given[name] = [_padded(f"{name}[{k}]", x, depth, size) for k, x in enumerate(given[name])]


def _depth(given: Any) -> int:
    if not is_row(given):
        return 0
    return 1 + _depth(next((entry for entry in given if entry is not None), None))


def _padded(name: str, table: Any, depth: int, size: int) -> list[Any]:
    cells = np.zeros((0,) * depth, object) if table is None else np.array(table, object)
    if cells.shape != cells.shape[:1] * depth:
        raise ValueError(f"{name} must be {'a square table' if depth == 2 else 'a list'} or None")
    return list(np.pad(cells, (0, size - len(cells))).tolist())


def _lists_by_stage(
    times: GivenTimes, names: UnitNames | None, given: Given
) -> dict[str, list[Any]]:
    """The keywords in which a stage may list its machines, with an entry for each stage."""
    m, listed = times.shortest.shape[1], dict[str, list[Any]]()
    if times.listed:
        listed["times"] = [times.listed[k][0] if k in times.listed else None for k in range(m)]
    if names is not None:
        listed["unit_names"] = list(names)
    if "hours" in given:
        listed["hours"] = entries_by_stage("hours", given["hours"], m)
    if has_lists(given.get("available")):
        listed["available"] = entries_by_stage("available", given["available"], m)
    return listed


def _units(listed: dict[str, list[Any]], labels: Labels, given: dict[str, Any], m: int) -> Units:
    stated = {"parallel": given["parallel"]} if "parallel" in given else {}
    counts = counts_from_lists(listed, checked_features(1, m, stated).get("parallel"), m)
    if max(counts) > 1:
        given["parallel"] = counts
    return Units(counts, labels.stages, labels.units)


def _by_unit(name: str, entries: list[Any], units: Units) -> list[tuple[str, Any]]:
    """Each machine's entry, with its name for messages."""
    return [
        (f"{name}[{stage}][{unit}]", entry[unit]) if is_row(entry) else (f"{name}[{stage}]", entry)
        for stage, entry in enumerate(entries)
        for unit in range(units.counts[stage])
    ]


def _working_hours(
    given: dict[str, Any], hours: list[Any] | None, units: Units, calendar: Calendar | None
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    given.pop("hours", None)
    texts = _by_unit("hours", hours or [], units)
    for name, text in texts:
        if text is not None:
            with checks.within(name):
                week_of(text)
    if any(text for _, text in texts):
        found["hours"] = np.array([text or "" for _, text in texts])
    rows = [
        (*place, *dated_period(name, start, end))
        for name, place, start, end in _rows("overtime", given.pop("overtime", ()), units)
    ]
    if rows:
        found["overtime"] = frozen(np.array(rows))
    if found and calendar is None:
        raise ValueError(f"{next(iter(found))} by machine needs dates; give calendar=")
    if "hours" in found and calendar is not None and calendar.unit == "days":
        raise ValueError("the machines' days differ in length, so give times in hours, not in days")
    return found


def _rows(name: str, given: Any, units: Units) -> list[tuple[str, tuple[int, int], Any, Any]]:
    """For each, its name for messages, its stage and unit, from and until."""
    form = "(stage, unit, from, until)"
    if not is_row(given) or hasattr(given, "columns"):
        raise TypeError(f"{name} must be a list of {form}, not {shown(given)}")
    for at, row in enumerate(given):
        if not is_row(row) or len(row) != 4:
            raise TypeError(f"{name} must be a list of {form}, but entry {at} is {shown(row)}")
    return [
        (f"{name}[{at}]", units.find(f"{name}[{at}]", stage, unit), start, end)
        for at, (stage, unit, start, end) in enumerate(given)
    ]


def _downtime(given: Any, units: Units, calendar: Calendar | None) -> Times:
    rows = []
    for name, place, start, end in _rows("downtime", given, units):
        if dated.is_date(start) and dated.is_date(end):
            dated_period(name, start, end)  # outside the working hours, the times would not tell
        first = dated.checked_moment(f"the start of {name}", start, calendar)
        last = dated.checked_moment(f"the end of {name}", end, calendar, end=True)
        if last < first:
            raise ValueError(f"{name} ends before it starts: from {start} until {end}")
        rows.append((*place, first, last))
    return np.array(rows)


def _availability(given: dict[str, Any], units: Units, calendar: Calendar | None) -> dict[str, Any]:
    entries = _by_unit("available", list(given.pop("available")), units)
    moments = np.array([dated.checked_moment(name, x, calendar) for name, x in entries])
    if all((x == x[0]).all() for x in units.by_stage(moments)):
        given["available"] = moments[units.firsts[:-1]]
        return {}
    return {"unit_available": frozen(moments)}


def as_keywords(features: Given, units: Units) -> dict[str, Any]:
    """The features as `Instance` takes them and shows them, but for the times by machine."""
    found = {}
    for feature, value in each(features):
        if feature.name in ("downtime", "overtime"):
            moment = moment_at if feature.name == "overtime" else _plain
            value = tuple(
                (_number(stage), _number(unit), moment(start), moment(end))
                for stage, unit, start, end in value.tolist()
            )
        elif feature.name in ("hours", "unit_available"):
            by_stage = ([_plain(x) for x in part.tolist()] for part in units.by_stage(value))
            value = tuple(x[0] if len(set(x)) == 1 else tuple(x) for x in by_stage)
        if feature.keyword != "times":
            found[feature.keyword] = value
    return found


def _number(stage_or_unit: float) -> int | None:
    return None if stage_or_unit == ALL else int(stage_or_unit)


def _plain(entry: Any) -> Any:
    if isinstance(entry, str):
        return entry or None
    return int(entry) if is_whole(np.array(entry)) else entry
