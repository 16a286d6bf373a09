"""A plan's summary and its changes, in the words that the report, workbook and page all use."""

from datetime import date, datetime
from typing import Any, NamedTuple

from pgomea.files import stored
from pgomea.files.output import plan
from pgomea.files.parsed import few
from pgomea.flowshop import dates, wall_clock
from pgomea.flowshop.causes import Cause, Load, causes_of, load_of
from pgomea.flowshop.instance import Instance, descriptions_of
from pgomea.flowshop.labels import job_names, machine_title, stage_names
from pgomea.flowshop.past import FROZEN, NEW, STARTED, Change
from pgomea.flowshop.timetable import Timetable, completions, past_of


class LateJob(NamedTuple):
    name: str
    due: date | float | None
    end: date | float
    tardiness: float
    days: int | None  # on the calendar
    cause: str


class Summary(NamedTuple):
    facts: list[tuple[str, str]]
    loads: list[tuple[str, Load]]  # by the machine's title
    late: list[LateJob]
    warnings: list[str]


def has_summary(schedule: Timetable) -> bool:
    """An order of a plain shop says it all."""
    return schedule.order is None or stored.version_for(schedule.instance) != stored.VERSION


def summary_of(schedule: Timetable) -> Summary:
    past, machines = past_of(schedule), plan.machines(schedule)
    loads = [load_of(schedule, x.stage, x.unit) for x in machines]
    facts = [("bottleneck", _bottleneck(machines, loads)), *_what_was_kept(schedule)]
    warnings = [*descriptions_of(schedule.instance).warnings, *(past.notes if past else ())]
    titled = [(machine.title, load) for machine, load in zip(machines, loads, strict=True)]
    return Summary(facts, titled, _late_jobs(schedule), warnings)


def number(value: float) -> str:
    return f"{round(value, 2):.12g}"


def duration(shop: Instance, time: float) -> str:
    if shop.calendar is None:
        return number(time)
    return f"{number(time)} {shop.calendar.unit[: -1 if time == 1 else None]}"


def counted(count: int, what: str) -> str:
    return f"{count} {what}{'' if count == 1 else 's'}"


def moment(shop: Instance, time: float) -> date | float:
    return time if shop.calendar is None else shop.calendar.date(time)


def written(value: date | float | None) -> str:
    if isinstance(value, date):
        return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else dates.written(value)
    return "" if value is None else number(value)


def _bottleneck(machines: list[plan.Machine], loads: list[Load]) -> str:
    """The stage whose machines are busy for the largest share of their open time."""
    by_stage: dict[int, list[Load]] = {}
    for machine, load in zip(machines, loads, strict=True):
        by_stage.setdefault(machine.stage, []).append(load)
    totals = {stage: Load(*map(sum, zip(*x, strict=True))) for stage, x in by_stage.items()}
    stage = max(totals, key=lambda x: totals[x].share)
    name = next(x.name for x in machines if x.stage == stage)
    return f"{name}, which is busy for {totals[stage].share:.0%} of its time"


def _what_was_kept(schedule: Timetable) -> list[tuple[str, str]]:
    shop, past = schedule.instance, past_of(schedule)
    if past is None:
        return []
    started, frozen = (int((past.state == x).sum()) for x in (STARTED, FROZEN))
    kept = f"{counted(started, 'started operation')} and {frozen} frozen"
    found = [("kept", f"{kept}, as of {written(moment(shop, past.now))}")]
    if (past.old_unit == NEW).all():
        return found
    waiting = int(((past.state == 0) & (past.old_unit != NEW) & (schedule.unit >= 0)).sum())
    moved = [x for x in schedule.changes if x.old_start is not None and not past.state[x[:2]]]
    far = sum(is_far(x, past.near) for x in moved)
    text = f"{far} of {waiting} waiting operations have another machine, or move by over "
    found.append(("changes", f"{text}{duration(shop, past.near)}; {len(moved) - far} move by less"))
    names, new = job_names(shop), (past.old_unit == NEW).all(axis=1)
    for label, jobs in ("new", [names[job] for job in new.nonzero()[0]]), ("gone", past.gone):
        found += [(label, few(jobs, 20))] if jobs else []
    return found


def is_far(change: Change, near: float) -> bool:
    return change.old_unit != change.unit or abs(change.start - (change.old_start or 0)) > near


def _late_jobs(schedule: Timetable) -> list[LateJob]:
    shop, causes = schedule.instance, causes_of(schedule)
    if not causes or shop.due is None:
        return []
    names, due, ends = job_names(shop), shop.due.tolist(), completions(schedule).tolist()
    days: list[Any] = [None] * shop.n_jobs
    if shop.calendar is not None:
        due, ends = wall_clock.due_dates(shop), wall_clock.completion_dates(schedule)
        days = wall_clock.days_late(schedule)
    tardiness = schedule.tardiness.tolist()
    return [
        LateJob(names[job], due[job], ends[job], tardiness[job], days[job], _cause(shop, cause))
        for cause in causes
        for job in [cause.job]
    ]


def _cause(shop: Instance, cause: Cause) -> str:
    if cause.is_hopeless:
        return "it would be late even in an empty shop"
    if not cause.wait:
        return "its own work took longer than it would on the best machines"
    return f"it waits longest for {stage_names(shop)[cause.stage]}, {duration(shop, cause.wait)}"


def changes(schedule: Timetable) -> plan.Columns:
    """A row for each. `shift` is in working time, and positive if the operation starts later."""
    shop, names = schedule.instance, job_names(schedule.instance)
    rows = [
        (
            names[x.job],
            None if x.old_unit is None else machine_title(shop, x.stage, x.old_unit),
            machine_title(shop, x.stage, x.unit),
            None if x.old_start is None else moment(shop, x.old_start),
            moment(shop, x.start),
            None if x.old_start is None else round(x.start - x.old_start, 9),
        )
        for x in schedule.changes
    ]
    header = "job", "old_machine", "machine", "old_start", "start", "shift"
    return {heading: [row[at] for row in rows] for at, heading in enumerate(header)}
