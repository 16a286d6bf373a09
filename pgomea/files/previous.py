"""A previous plan, from a schedule or from a file that we wrote."""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import chain
from typing import Any, NamedTuple

from pgomea.engine.checks import shown
from pgomea.files import cells, delimited, loading, stored
from pgomea.files.guards import unguarded
from pgomea.files.output import plan
from pgomea.files.parsed import ReadError, Row, within
from pgomea.files.workbooks import workbook
from pgomea.flowshop import dates
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.timetable import Timetable

Records = Sequence[Mapping[str, Any]]


class OldOperation(NamedTuple):
    job: str | None  # None where only the family is known of a job that is gone
    stage: str
    unit: int
    unit_name: str | None
    start: float
    end: float
    start_date: date | None
    end_date: date | None
    setup: float
    family: str | None
    work: float | None  # if it was reported to differ from the shop's time
    has_started: bool  # when that plan was made


class OldPlan(NamedTuple):
    title: str
    operations: list[OldOperation]  # of those that start together, the first comes first
    shop: Instance | None = None


def from_schedule(schedule: Timetable) -> OldPlan:
    _, jobs, stages = plan.visits(schedule)
    visits = zip(jobs.tolist(), stages.tolist(), strict=True)
    record_of = dict(zip(visits, _as_records(plan.operations(schedule, str)), strict=True))
    in_turn = [
        record_of[job, stage]
        for stage, machines in enumerate(schedule.sequences)
        for job in chain.from_iterable(machines)
    ]
    operations = _operations(in_turn, _as_records(plan.state(schedule)))
    return OldPlan("the previous plan", operations, schedule.instance)


def _as_records(columns: plan.Columns) -> Records:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def from_file(path: str) -> OldPlan:
    with within(path):
        data = loading.load(path)
        if workbook.is_workbook(data):
            return OldPlan(path, _operations(*_in_workbook(data)))
        text = loading.decode(data, None, [])
        if stored.is_json(text):
            return OldPlan(path, _operations(*_in_json(stored.loads(text))))
        rows = delimited.records(delimited.split_lines(text), ",", [])
        texts = [Row(line, [unguarded(x, inner=True) for x in row]) for line, row in rows if row]
        return OldPlan(path, _operations(_schedule_in(texts), []))


def _no_plan() -> ReadError:
    return ReadError("it is no plan; give the file that --output or Schedule.write has saved")


def _in_json(found: Any) -> tuple[Records, Records]:
    if not isinstance(found, dict) or found.get("format") != stored.SCHEDULE:
        raise _no_plan()
    fields = stored.versioned(found, stored.newest_version())
    tables = fields.get("operations"), fields.get("state", [])
    if not all(isinstance(x, list) and all(isinstance(row, dict) for row in x) for x in tables):
        raise ReadError('its "operations" and "state" must be lists of objects')
    return tables  # type: ignore[return-value]


def _in_workbook(data: bytes) -> tuple[Records, Records]:
    names = workbook.sheet_names(data)
    if "Schedule" not in names:
        raise _no_plan()
    wanted = ["Schedule", *(name for name in names if name.startswith(plan.STATE_SHEET))]
    sheets = [rows for rows, _ in workbook.read_sheets(data, wanted).values()]
    # A machine may be called State too.
    state = next((_records(x) for x in sheets[1:] if x and "version" in x[0].cells), [])
    if state and state[0]["version"] != str(plan.STATE_VERSION):
        raise ReadError(f"its sheet State is of version {state[0]['version']}; upgrade pgomea")
    return _schedule_in(sheets[0]), state


def _schedule_in(rows: list[Row]) -> Records:
    if not rows or not set(plan.HEADER) <= set(rows[0].cells):
        raise _no_plan()
    return _records(rows)


def _records(rows: list[Row]) -> Records:
    header = rows[0].cells
    return [dict(zip(header, [*row.cells, *[""] * len(header)], strict=False)) for row in rows[1:]]


def _operations(records: Records, state: Records) -> list[OldOperation]:
    of_cell = {(_name(x, "job"), _name(x, "machine")): x for x in state}
    found = []
    for at, record in enumerate(records, 1):
        cell = _name(record, "job") or "", _name(record, "machine") or ""
        try:
            found.append(_operation(*cell, record, of_cell.get(cell, {})))
        except ReadError as error:
            raise ReadError(f"operation {at}: {error}") from None
    for record in (x for x in state if x.get("status") == "gone"):  # it takes no time
        instant = {**record, "start": record.get("end"), "start_date": record.get("end_date")}
        found.append(_operation(None, _name(record, "machine") or "", instant, record))
    return found


def _operation(
    job: str | None, stage: str, record: Mapping[str, Any], more: Mapping[str, Any]
) -> OldOperation:
    unit, work = _number(record, "unit", 0), _number(more, "work", math.nan)
    start, end = _number(record, "start"), _number(record, "end")
    if unit < 0 or unit % 1 or end < start or work < 0:
        raise ReadError("its unit or its times cannot be")
    return OldOperation(
        job,
        stage,
        int(unit),
        _name(record, "unit_name"),
        start,
        end,
        _date(record, "start_date"),
        _date(record, "end_date"),
        max(_number(record, "setup", 0), 0),
        _name(more, "family"),
        None if math.isnan(work) else work,
        more.get("status") in ("done", "running"),
    )


def _name(record: Mapping[str, Any], key: str) -> str | None:
    value = record.get(key)
    return None if value in (None, "") else cells.label(str(value))


def _number(record: Mapping[str, Any], key: str, default: float | None = None) -> float:
    value = record.get(key)
    if value in (None, "") and default is not None:
        return default
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not abs(number) < 2**53:
        raise ReadError(f"its {key} is {shown(value)}, which is no time or number")
    return number


def _date(record: Mapping[str, Any], key: str) -> date | None:
    try:
        return None if record.get(key) in (None, "") else dates.as_date(f"its {key}", record[key])
    except (TypeError, ValueError) as error:
        raise ReadError(str(error)) from None
