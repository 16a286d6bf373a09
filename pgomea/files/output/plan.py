"""A schedule as tables: of its operations, and of its jobs."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np

from pgomea.flowshop import sequences
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.instance import Instance, due_dates_of
from pgomea.flowshop.times import Times
from pgomea.flowshop.timetable import Timetable, completions, first_starts, lateness, listed_jobs

Columns = dict[str, Sequence[Any]]
HEADER = ("position", "job", "machine", "start", "end")


def _names(labels: Sequence[str] | None, which: Times, spell: Callable[[str], str]) -> list[Any]:
    spelled = None if labels is None else list(map(spell, labels))
    return [x if spelled is None else spelled[x] for x in which.tolist()]


def visits(schedule: Timetable) -> tuple[Times, Times, Times]:
    """The position, job and machine of each operation that is not skipped."""
    order = listed_jobs(schedule)
    positions, machines = np.nonzero(schedule.unit[order] >= 0)
    return positions, order[positions], machines


def operations(schedule: Timetable, spell: Callable[[str], str]) -> Columns:
    """The five columns that every shop has, and one for each feature that this shop has."""
    shop, (positions, jobs, machines) = schedule.instance, visits(schedule)
    figures = {"start": schedule.start, "end": schedule.end}
    if shop.parallel is not None:
        figures["unit"] = schedule.unit
    if shop.setups is not None or shop.first_setups is not None:
        figures["setup"] = schedule.setup
    if shop.flow == "blocking":
        figures["blocked"] = schedule.blocked
    columns: Columns = {
        "position": positions.tolist(),
        "job": _names(shop.jobs, jobs, spell),
        "machine": _names(shop.machines, machines, spell),
        **{name: values[jobs, machines].tolist() for name, values in figures.items()},
    }
    return columns | _dates(shop, columns["start"], columns["end"])


def jobs(schedule: Timetable, spell: Callable[[str], str]) -> Columns:
    """Each job in the plan's order. Its lateness is negative if it is early."""
    shop, order = schedule.instance, listed_jobs(schedule)
    columns: Columns = {
        "position": range(len(order)),
        "job": _names(shop.jobs, order, spell),
        "start": first_starts(schedule)[order].tolist(),
        "end": completions(schedule)[order].tolist(),
    }
    dated = _dates(shop, columns["start"], columns["end"])
    if shop.due is not None:
        due = columns["due"] = [plain(x) for x in shop.due[order].tolist()]
        by_job = lateness(schedule)
        columns["lateness"] = [by_job[job] for job in order]
        if calendar := shop.calendar:
            typed = due_dates_of(shop) or [None] * shop.n_jobs
            dated["due_date"] = [
                typed[job] or _due_date(calendar, x) for job, x in zip(order, due, strict=True)
            ]
    return columns | dated


def _due_date(calendar: Calendar, due: float | None) -> datetime | None:
    with suppress(ValueError):  # a huge number may stand for no due date
        return None if due is None else calendar.date(due, end=True)
    return None


def plain(number: float) -> float | None:
    """A due date as it was given: one job without any makes floats of all."""
    return None if number == math.inf else int(number) if number % 1 == 0 else number


def _dates(shop: Instance, starts: Sequence[float], ends: Sequence[float]) -> Columns:
    if (calendar := shop.calendar) is None:
        return {}
    opens: list[datetime] = [calendar.date(start) for start in starts]
    # An operation of no length that falls on a break would otherwise end before it starts.
    closes = [max(calendar.date(end, end=True), x) for end, x in zip(ends, opens, strict=True)]
    return {"start_date": opens, "end_date": closes}


def unit_counts(schedule: Timetable) -> list[int]:
    """The machines to show for each stage: those in use, and no more others than there are jobs."""
    shop = schedule.instance
    counts = zip(sequences.unit_counts(shop), schedule.unit.max(axis=0).tolist(), strict=True)
    return [max(min(count, shop.n_jobs), last + 1) for count, last in counts]


def unit_suffixes(schedule: Timetable) -> list[tuple[int, int, str]]:
    """The stage and unit of each machine, with what follows the stage's name, as " (1 of 3)"."""
    parallel = schedule.instance.parallel
    return [
        (stage, unit, f" ({unit + 1} of {total})" if total > 1 else "")
        for stage, count in enumerate(unit_counts(schedule))
        for total in [1 if parallel is None else parallel[stage]]
        for unit in range(count)
    ]
