"""A table of progress: what has really happened to each operation."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, loading, parts, words
from pgomea.files.options import Options
from pgomea.files.parsed import ReadError, few, within
from pgomea.files.reading import as_path, is_frame
from pgomea.files.tables import frames, periods, statuses
from pgomea.files.tables.keys import filled_down
from pgomea.files.tables.moments import moments
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, is_absent, numbers
from pgomea.files.words import fold
from pgomea.files.workbooks import workbook
from pgomea.flowshop.instance import Instance, descriptions_of, units_of
from pgomea.flowshop.labels import job_names, machine_title, stage_names

BEGIN = periods.BEGIN | words.vocabulary("started begun begonnen istbeginn iststart")
END = periods.END | words.vocabulary("ended finished completed done beendet istende")
LEFT = words.vocabulary("left remaining rest restzeit restdauer restant restante residuo")
# In this order, since "not started" has "started" in it.
STATUSES = {
    "waiting": r"wait|not |open|planned|queued|pending|ready|nicht|offen",
    "done": r"done|finish|complet|closed|fertig|erledigt|abgeschlossen|termin",
    "running": r"run|start|progress|active|begun|lauf|in arbeit|begonnen|en cours|en curso",
}
Place = tuple[int, int | None]  # a stage, and its unit if the name says


class Actual(NamedTuple):
    """Its moments are in the shop's working time."""

    where: str  # for messages
    job: int
    stage: int
    unit: int | None
    status: str  # waiting, running or done
    start: float | None = None
    end: float | None = None
    left: float | None = None
    share_left: float | None = None


def read_actuals(
    source: Any, shop: Instance, gone: Collection[str]
) -> tuple[list[Actual], list[str]]:
    """And the warnings. Rows of the jobs that are `gone` are passed over."""
    table = _table(source, shop)
    if table is None:
        return [], []
    jobs, columns = _job_column(table), _columns(table)
    places = [x for x in table.with_role("machine", "stage", "step") if x.kind != "nothing"]
    places += [x for x in table.columns if x.name == "unit_name"]
    for column in (x for x in table.columns if x not in (jobs, *places, *columns.values())):
        if column.kind in ("numbers", "dates"):
            table.note(f"left out {column}: a table of progress has Start, End, Left and Status")
    facts, known = _facts(table, columns, shop), _places(shop)
    found: list[Actual] = []
    for row, job in _jobs(jobs, shop, gone).items():
        where = f"{table.title}: line {table.body[row].line}"
        said = {name: of_rows[row] for name, of_rows in facts.items()}
        said["status"] = _status(said, where)
        stage, unit = _place([(x, row) for x in places if x.cells[row]], known, shop)
        stages = _whole_route(shop, job, said, where) if stage is None else [stage]
        found += [Actual(where, job, stage, unit, **said) for stage in stages]
    return found, [f"{table.title}: {note}" for note in table.notes]


def _table(source: Any, shop: Instance) -> Table | None:
    """None if it has no rows."""
    calendar = shop.calendar
    options = Options(day_first=descriptions_of(shop).day_first)
    if calendar is not None:
        options = options._replace(start=calendar.start, unit=calendar.unit, hours=calendar.hours)
    if isinstance(source, list | tuple) and all(isinstance(x, Mapping) for x in source):
        records = list(map(dict, source))
        with within("actuals"):
            return (
                Table(frames.from_records(records), "actuals", "", "", options, [])
                if records
                else None
            )
    if is_frame(source):
        with within("actuals"):
            return (
                Table(frames.from_frame(source), "actuals", "", "", options, [])
                if len(source)
                else None
            )
    path = as_path(source)
    with within(path):
        return parts.plain_table(path, _sheet_of(path), options)


def _sheet_of(path: str) -> str | None:
    data = loading.load(path)
    if not data.strip():
        raise ReadError("it is empty, as after a failed export; even without rows it has headings")
    names = workbook.sheet_names(data) if workbook.is_workbook(data) else []
    titled = [name for name in names if fold(name) in parts.PROGRESS_SHEETS]
    if len(names) > 1 and not titled:
        raise ReadError("it has several sheets; call that of the progress Progress")
    return next(iter(titled + names), None)


def _job_column(table: Table) -> Column:
    found = table.with_role("name")
    if not found:
        raise table.error("a table of progress needs a column Job or Order")
    return next((x for x in found if headings.mentions(x.name, words.JOB)), found[0])


def _columns(table: Table) -> dict[str, Column]:
    found: dict[str, Column] = {}
    for column in table.columns:
        name = _meaning(column)
        is_actual = headings.mentions(column.name, {"actual", "real", "ist"})
        if name and (name not in found or is_actual or column.kind == "dates" != found[name].kind):
            found[name] = column
    if not found:
        others = few([x.name for x in table.columns], 8)
        raise table.error(
            f"a table of progress needs a column Start, End, Left or Status, but it has {others}"
        )
    return found


def _meaning(column: Column) -> str | None:
    name = column.name
    if headings.mentions(name, {"planned", "scheduled", "plan", "soll", *headings.QUANTITY}):
        return None
    if headings.mentions(name, statuses.STATUS):
        return "status"
    if headings.mentions(name, LEFT):
        return "left"
    if set(column.distinct) <= {"", *words.YES, *words.NO} - {"0", "1"} and column.kind == "text":
        return "status" if headings.mentions(name, END) else None
    if "%" in name or column.proposed is not None:
        return None
    return (
        "end"
        if headings.mentions(name, END)
        else "start"
        if headings.mentions(name, BEGIN)
        else None
    )


def _facts(table: Table, columns: dict[str, Column], shop: Instance) -> dict[str, list[Any]]:
    """By the field of `Actual`, a value or None for each row."""
    units, found = Units(table, [], alone=False), dict[str, list[Any]]()
    for name in {"start", "end"} & columns.keys():
        column = columns[name]
        if column.kind == "dates" and shop.calendar is None:
            raise table.error(f"{column} holds dates, but the shop has none; give it a start")
        found[name] = [
            _in_working_time(x, column, at, shop)
            for at, x in enumerate(moments(column, units, True))
        ]
    if "left" in columns:
        column = columns["left"]
        is_share = [cell.endswith("%") or "%" in column.name for cell in column.cells]
        shares, times = (
            replace(
                column,
                cells=[
                    x.rstrip("% ") if flag == wanted else ""
                    for x, flag in zip(column.cells, is_share, strict=True)
                ],
            )
            for wanted in (True, False)
        )
        found["share_left"] = _where_filled(shares, numbers([shares])[0] / 100)
        found["left"] = _where_filled(times, units.times([times])[0])
    if "status" in columns:
        found["status"] = columns["status"].labels
    return found


def _where_filled(column: Column, values: Any) -> list[Any]:
    return [None if is_absent(cell) else x for cell, x in zip(column.cells, values, strict=True)]


def _in_working_time(moment: Any, column: Column, row: int, shop: Instance) -> float | None:
    if not isinstance(moment, date):
        return None if moment == math.inf else float(moment)
    if not isinstance(moment, datetime) and ":" not in column.cells[row]:
        raise column.table.error(f"{column.place(row)} has no time of day; write 2027-01-04 14:30")
    exact = (
        moment if isinstance(moment, datetime) else datetime.combine(moment, datetime.min.time())
    )
    time = shop.calendar.time(exact)
    stopped, resumed = shop.calendar.date(time, end=True), shop.calendar.date(time)
    if stopped < exact.replace(microsecond=0) < resumed:
        column.table.note(
            f"{column.place(row)} is outside the working hours, and was taken as when work "
            "stopped; give that overtime to the shop, or a wait after it ends too early"
        )
    return float(time)


def _status(said: dict[str, Any], where: str) -> str:
    """The row's own, or else what its times show."""
    left = [x for x in (said.get("left"), said.get("share_left")) if x is not None]
    has_ended = said.get("end") is not None or left == [0]
    shown_status = (
        "done" if has_ended else "running" if left or said.get("start") is not None else ""
    )
    text = words.plain(said.get("status") or "")
    if not text or text in words.NO:
        return shown_status or "waiting"
    found = (name for name, pattern in STATUSES.items() if re.search(pattern, text))
    status = "done" if text in words.YES else next(found, None)
    if status is None:
        raise ReadError(
            f"{where} has the status {shown(said['status'])}; write done, running or waiting"
        )
    is_contradicted = (status != "done" and has_ended) or (status == "waiting" and shown_status)
    if is_contradicted or (status == "done" and any(left)):
        raise ReadError(f"{where} is {status} by its status, but not by its times")
    return status


def _jobs(column: Column, shop: Instance, gone: Collection[str]) -> dict[int, int]:
    """By row."""
    names = list(map(cells.label, job_names(shop)))
    known = {fold(name): job for job, name in enumerate(names)} | {
        x: job for job, x in enumerate(names)
    }
    found, passed = {}, set(map(fold, gone))
    for row, name in enumerate(filled_down(column)):
        if (job := known.get(name, known.get(fold(name)))) is not None:
            found[row] = job
        elif fold(name) not in passed:
            cause = "which is no job of the shop or of the previous plan"
            raise column.table.error(f"{column.place(row)} is {shown(name)}, {cause}")
    return found


def _places(shop: Instance) -> dict[str, list[Place]]:
    """By every folded name. One that a stage has too stands for the stage."""
    units, stages = units_of(shop), stage_names(shop)
    found: dict[str, list[Place]] = {}
    for stage, count in enumerate(units.counts):
        for unit in range(count):
            names = {machine_title(shop, stage, unit), f"{stages[stage]} ({unit + 1} of {count})"}
            for name in names | set((units.names[stage] or ())[unit : unit + 1]):
                found.setdefault(fold(cells.label(name)), []).append((stage, unit))
    spellings = headings.machine_spellings(list(map(cells.label, stages))).items()
    numbers = {cells.label(name): stage for stage, name in enumerate(stages)}
    return found | {key: [(numbers[name], None)] for key, name in spellings}


def _place(
    cells_of_row: list[tuple[Column, int]], known: dict[str, list[Place]], shop: Instance
) -> tuple[int | None, int | None]:
    """The one that all of a row's names fit. A step's number names none."""
    named = [
        (x, row) for x, row in cells_of_row if fold(x.labels[row]) in known or x.proposed != "step"
    ]
    possible: list[Place] | None = None
    for column, row in named or cells_of_row:
        places = known.get(fold(column.labels[row]), [])
        if possible is not None:
            places = [
                (k, unit if unit is not None else other)
                for k, unit in places
                for stage, other in possible
                if k == stage
            ]
        if not places:
            raise column.table.error(
                f"{column.place(row)} is {shown(column.labels[row])}, which is no machine for that "
                f"row; the stages are {few(stage_names(shop), 8)}"
            )
        possible = places
    if possible is not None and len(possible) > 1:
        column, row = cells_of_row[0]
        raise column.table.error(f"{column.place(row)} fits several stages; add a column Stage")
    return possible[0] if possible else (None, None)


def _whole_route(shop: Instance, job: int, said: dict[str, Any], where: str) -> list[int]:
    """A row without a machine says that the whole job is done, or has not begun."""
    route = [k for k in range(shop.n_machines) if shop.skips is None or not shop.skips[job, k]]
    if len(route) > 1 and (said["status"] == "running" or said.get("start") is not None):
        raise ReadError(f"{where} needs a machine, to say which operation has started")
    return route[-1:] if said["status"] == "done" else route[:1]
