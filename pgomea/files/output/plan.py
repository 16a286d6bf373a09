"""A schedule as tables: of its operations, and of its jobs."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pgomea.flowshop import sequences, wall_clock
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.labels import family_labels, job_names, machine_suffix, stage_names
from pgomea.flowshop.past import FROZEN, WAITING
from pgomea.flowshop.times import Times
from pgomea.flowshop.timetable import (
    Timetable,
    completions,
    first_starts,
    lateness,
    listed_jobs,
    past_of,
)

Columns = dict[str, Sequence[Any]]
HEADER = ("position", "job", "machine", "start", "end")
STATE_SHEET, STATE_VERSION = "State", 1
STATE = ("job", "machine", "unit", "family", "status", "work", "end", "end_date")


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
    columns |= _dates(shop, columns["start"], columns["end"])
    if shop.unit_names is not None:
        places = zip(machines.tolist(), schedule.unit[jobs, machines].tolist(), strict=True)
        columns["unit_name"] = [
            spell(names[unit]) if (names := shop.unit_names[stage]) else None
            for stage, unit in places
        ]
    return columns


def jobs(schedule: Timetable, spell: Callable[[str], str]) -> Columns:
    """Each job in the plan's order. Its lateness is negative if it is early."""
    shop, order = schedule.instance, listed_jobs(schedule)
    columns: Columns = {
        "position": range(len(order)),
        "job": _names(shop.jobs, order, spell),
        "start": first_starts(schedule)[order].tolist(),
        "end": completions(schedule)[order].tolist(),
    }
    if shop.due is not None:
        columns["due"] = [plain(x) for x in shop.due[order].tolist()]
        columns["lateness"] = _in_order(lateness(schedule), order)
    if shop.calendar is not None:
        columns["start_date"] = list(map(shop.calendar.date, columns["start"]))
        columns["end_date"] = _in_order(wall_clock.completion_dates(schedule), order)
    if shop.calendar is not None and shop.due is not None:
        columns["due_date"] = _in_order(wall_clock.due_dates(shop), order)
        columns["days_late"] = _in_order(wall_clock.days_late(schedule), order)
    return columns


def _in_order(by_job: Sequence[Any], order: Times) -> list[Any]:
    return [by_job[job] for job in order]


def plain(number: float) -> float | None:
    """A due date as it was given: one job without any makes floats of all."""
    return None if not math.isfinite(number) else int(number) if number % 1 == 0 else number


def _dates(shop: Instance, starts: Sequence[float], ends: Sequence[float]) -> Columns:
    if (calendar := shop.calendar) is None:
        return {}
    spans = [wall_clock.span(calendar, *x) for x in zip(starts, ends, strict=True)]
    return {"start_date": [x for x, _ in spans], "end_date": [x for _, x in spans]}


def unit_counts(schedule: Timetable) -> list[int]:
    """The machines to show for each stage: those in use, and no more others than there are jobs."""
    shop = schedule.instance
    counts = zip(sequences.unit_counts(shop), schedule.unit.max(axis=0).tolist(), strict=True)
    most = shop.n_jobs if shop.unit_names is None else math.inf
    return [max(int(min(count, most)), last + 1) for count, last in counts]


class Machine(NamedTuple):
    stage: int
    unit: int
    name: str  # of its stage
    suffix: str  # as " (1 of 3)", or with its own name

    @property
    def title(self) -> str:
        return self.name + self.suffix


def machines(schedule: Timetable) -> list[Machine]:
    shop = schedule.instance
    return [
        Machine(stage, unit, name, machine_suffix(shop, stage, unit))
        for stage, (name, count) in enumerate(
            zip(stage_names(shop), unit_counts(schedule), strict=True)
        )
        for unit in range(count)
    ]


def state(schedule: Timetable) -> Columns:
    """What planning again needs beyond the operations. It is empty if there is nothing.

    A row without a job has the family and end of the work of a job that is gone.
    """
    shop, past = schedule.instance, past_of(schedule)
    if past is None and shop.setups is None:
        return {}
    _, jobs, stages = visits(schedule)
    names, titles = job_names(shop), stage_names(shop)
    families = [family_labels(shop, stage) for stage in range(shop.n_machines)]
    rows: list[tuple[Any, ...]] = []
    for job, stage in zip(jobs.tolist(), stages.tolist(), strict=True):
        work = math.nan if past is None else past.work[job, stage].item()
        unit, family = int(schedule.unit[job, stage]), families[stage][job]
        status = status_of(schedule, job, stage) or None
        rows.append((names[job], titles[stage], unit, family, status, plain(work), None, None))
    for (stage, unit, _), (family, end) in past.gone_work.items() if past else ():
        day = shop.calendar and shop.calendar.date(end, end=True)
        rows.append((None, titles[stage], unit, family, "gone", None, end, day))
    return dict(zip(STATE, zip(*rows, strict=True), strict=False))


def status_of(schedule: Timetable, job: int, stage: int) -> str:
    """Done, running or frozen, in a plan that was made again; and "" for work that waits."""
    past = past_of(schedule)
    if past is None or past.state[job, stage] == WAITING:
        return ""
    if past.state[job, stage] == FROZEN:
        return "frozen"
    return "done" if past.end[job, stage] <= past.now else "running"
