"""A schedule as the bytes of each format: a row for every operation."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from pgomea.files import stored
from pgomea.files.guards import guarded
from pgomea.files.output import atomic, handouts, plan, sheets, summary
from pgomea.files.output.sheets import Sheet
from pgomea.files.output.text import csv_bytes, csv_text, json_bytes
from pgomea.flowshop import dates
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.timetable import Timetable, past_of, total_tardiness
from pgomea.flowshop.wall_clock import end_date

FORMATS = {".csv": "csv", ".xlsx": "xlsx", ".json": "json"}
MAX_WORK_LISTS = 100  # beyond so many machines, their work lists share a sheet


def checked_format(instance: Instance, path: str, format: str | None) -> str:
    """The format for this path, if it can hold a schedule of this instance."""
    format = atomic.format_of(path, format, FORMATS)
    names = (instance.jobs or ()) + (instance.machines or ())
    names += tuple(name for of_stage in instance.unit_names or () for name in of_stage or ())
    names += tuple(
        x for cells in (instance.details or {}).values() for x in cells if type(x) is str
    )
    longest = max((len(sheets.escaped(name)) for name in names), default=0)
    count = instance.times.size - (0 if instance.skips is None else instance.skips.sum())
    if format == "xlsx" and (count >= sheets.MAX_ROWS or longest > sheets.MAX_CHARACTERS):
        raise ValueError(
            f"{path}: a sheet holds {sheets.MAX_ROWS - 1} operations and names of "
            f"{sheets.MAX_CHARACTERS} characters at most; use CSV or JSON"
        )
    return format


def encode(schedule: Timetable, format: str) -> bytes:
    return {"csv": _csv, "xlsx": _xlsx, "json": _json}[format](schedule)


def _rows(columns: plan.Columns) -> list[tuple[Any, ...]]:
    return list(zip(*columns.values(), strict=True))


def _text_rows(columns: plan.Columns) -> Iterator[list[Any]]:
    for row in _rows(columns):
        yield [dates.written(x) if isinstance(x, date) else x for x in row]


def _csv(schedule: Timetable) -> bytes:
    columns = plan.operations(schedule, guarded)
    return csv_bytes(csv_text([list(columns), *_text_rows(columns)]))


def _records(columns: plan.Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in _text_rows(columns)]


def totals(schedule: Timetable) -> dict[str, Any]:
    """What later versions of a stored schedule or result add to the first."""
    shop, calendar = schedule.instance, schedule.instance.calendar
    found: dict[str, Any] = {"flow": shop.flow}
    if shop.due is not None:
        found["tardiness"] = total_tardiness(schedule)
        found["late_jobs"] = int(np.count_nonzero(schedule.tardiness))
    if calendar is not None:
        found["calendar"] = stored.calendar_fields(calendar)
        found["end_date"] = dates.written(end_date(schedule))
    if (past := past_of(schedule)) is not None:
        found |= {
            "now": past.now,
            "changes": _records(summary.changes(schedule)),
            "gone": past.gone,
        }
    return found


def version_for(schedule: Timetable) -> int:
    least = stored.SEQUENCES_VERSION if schedule.order is None else stored.VERSION
    least = least if past_of(schedule) is None else stored.REPLAN_VERSION
    return max(stored.version_for(schedule.instance), least)


def _json(schedule: Timetable) -> bytes:
    fields = {
        "format": stored.SCHEDULE,
        "version": version_for(schedule),
        "instance": schedule.instance.name,
        "makespan": schedule.makespan,
        "flowtime": schedule.flowtime,
        "order": None if schedule.order is None else schedule.order.tolist(),
    }
    if schedule.order is None:
        fields["sequences"] = schedule.sequences
    if fields["version"] != stored.VERSION:
        fields |= totals(schedule) | {"orders": _records(plan.jobs(schedule, str))}
    fields["operations"] = _records(plan.operations(schedule, str))
    if state := plan.state(schedule):
        fields["state"] = _records(state)
    return json_bytes(stored.dumps(fields))


def _xlsx(schedule: Timetable) -> bytes:
    operations, jobs = plan.operations(schedule, str), plan.jobs(schedule, str)
    first = Sheet("Schedule", list(operations), _rows(operations))
    for_programs = [first, Sheet("Orders", list(jobs), _rows(jobs)), *_work_lists(schedule, first)]
    return sheets.workbook([*for_programs, *_for_people(schedule), *_for_planning_again(schedule)])


def _for_people(schedule: Timetable) -> Iterator[Sheet]:
    if not summary.has_summary(schedule):
        return
    yield handouts.summary_sheet(schedule)
    if past_of(schedule) is not None:
        changes = summary.changes(schedule)
        unit = f" ({calendar.unit})" if (calendar := schedule.instance.calendar) else ""
        header = ["Job", "Old machine", "Machine", "Old start", "Start", f"Later by{unit}"]
        rows = [(job, old or "new", *rest) for job, old, *rest in _rows(changes)]
        yield Sheet("Changes", header, rows)
    if len(machines := plan.machines(schedule)) <= MAX_WORK_LISTS:
        yield from map(handouts.WorkLists(schedule).sheet, machines)


def _for_planning_again(schedule: Timetable) -> Iterator[Sheet]:
    if state := plan.state(schedule):
        state["version"] = [plan.STATE_VERSION] * len(state["job"])
        yield Sheet(plan.STATE_SHEET, list(state), _rows(state), is_hidden=True)


def _work_lists(schedule: Timetable, operations: Sheet) -> list[Sheet]:
    """Each machine's operations in the order in which it does them."""
    _, jobs, stages = plan.visits(schedule)
    visits = zip(jobs.tolist(), stages.tolist(), strict=True)
    row_of = dict(zip(visits, operations.rows, strict=True))
    lists, header = [], operations.header
    for stage, unit, name, suffix in plan.machines(schedule):
        rows = [row_of[job, stage] for job in schedule.sequences[stage][unit]]
        lists.append(
            Sheet(name if schedule.instance.machines else f"Machine {name}", header, rows, suffix)
        )
    if len(lists) > MAX_WORK_LISTS:
        return [Sheet("Work lists", header, [row for sheet in lists for row in sheet.rows])]
    return lists
