"""The Gantt chart as one page for a browser. `page.js` draws what this gives it."""

import json
import re
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from pgomea.files.output import atomic, plan, summary
from pgomea.files.reading import FilePath, as_path
from pgomea.files.schedule import Schedule
from pgomea.flowshop import wall_clock
from pgomea.flowshop.calendar import seconds_in, shifts_until
from pgomea.flowshop.labels import job_names
from pgomea.flowshop.periods import merged, moment_at, seconds_of
from pgomea.flowshop.standstill import pauses_of_machine, setup_starts
from pgomea.flowshop.timetable import past_of
from pgomea.planning.result import PlanResult
from pgomea.plot._bars import RED, Days, as_schedule, bars_of, colours_of, title_of, window_of
from pgomea.solvers.result import ShopResult

EPOCH = 719_163 * 86_400  # 1970, in seconds from the year 1


def gantt_html(
    schedule: Schedule | ShopResult | PlanResult, path: FilePath, *, days: Days = None
) -> None:
    """Save a Gantt chart as one HTML file, which works without a network.

    It zooms, shows an operation's details under the pointer, and follows a job through the shop on
    a click. The plan's summary stands below it. The other arguments are those of `gantt`.
    """
    schedule, path = as_schedule(schedule), as_path(path)
    title = title_of(schedule, schedule.instance.name)
    parts = {
        "title": escape(title),
        "plotly": plotly_script(),
        # No text can then close the script that it stands in.
        "plan": json.dumps(_data(schedule, days)).replace("<", "\\u003c"),
        "script": files(__package__).joinpath("page.js").read_text("utf-8"),
    }
    template = files(__package__).joinpath("page.html").read_text("utf-8")
    page = re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)
    atomic.replace(path, page.encode("utf-8", "replace"))


def plotly_script() -> str:
    try:
        from plotly.offline import get_plotlyjs
    except ImportError as error:
        raise ImportError(
            "an HTML chart needs the extra pgomea[plot]: pip install plotly"
        ) from error
    return str(get_plotlyjs())


def _data(schedule: Schedule, days: Days) -> dict[str, Any]:
    machines, colours, past = plan.machines(schedule), colours_of(schedule), past_of(schedule)
    pauses = [pauses_of_machine(schedule, x.stage, x.unit).tolist() for x in machines]
    return {
        "machines": [machine.title for machine in machines],
        "jobs": _jobs(schedule, colours.of_job),
        "families": list(colours.of_family.items()),
        "operations": _operations(schedule),
        "pauses": [[row, *period] for row, periods in enumerate(pauses) for period in periods],
        "now": past and past.now,
        "window": window_of(schedule, days),
        "clock": _clock(schedule),
        "red": RED,
        "tables": _tables(schedule),
    }


def _jobs(schedule: Schedule, colours: list[str]) -> list[dict[str, Any]]:
    shop, found = schedule.instance, []
    facts: dict[str, Any] = dict(shop.details or {})
    if shop.due is not None:
        due = wall_clock.due_dates(shop) if shop.calendar else map(plan.plain, shop.due.tolist())
        facts["Due"] = list(map(summary.written, due))
        facts["Late by"] = [
            summary.duration(shop, x) if x else None for x in schedule.tardiness.tolist()
        ]
    for job, name in enumerate(job_names(shop)):
        told = [[label, str(x[job])] for label, x in facts.items() if x[job] not in (None, "")]
        is_late = bool(schedule.tardiness[job] > 0)
        found.append({"name": name, "colour": colours[job], "late": is_late, "facts": told})
    return found


def _operations(schedule: Schedule) -> list[dict[str, Any]]:
    shop, setups, found = schedule.instance, setup_starts(schedule), []
    for _, job, stage, row, start, end in zip(
        *(x.tolist() for x in bars_of(schedule)), strict=True
    ):
        span = wall_clock.span(shop.calendar, start, end) if shop.calendar else (start, end)
        facts = [["Start", summary.written(span[0])], ["End", summary.written(span[1])]]
        if setup := schedule.setup[job, stage].item():
            facts.append(["Setup", summary.duration(shop, setup)])
        found.append(
            {
                "job": job,
                "row": row,
                "setupStart": setups[job, stage].item() if setup else start,
                "start": start,
                "end": end,
                "leaves": end + schedule.blocked[job, stage].item(),
                "status": plan.status_of(schedule, job, stage),
                "facts": facts,
            }
        )
    return found


def _clock(schedule: Schedule) -> dict[str, Any] | None:
    """Each stretch of work as its working time, and its start and end in seconds since 1970."""
    if (calendar := schedule.instance.calendar) is None:
        return None
    first, last = (calendar.date(x).toordinal() for x in window_of(schedule, None))
    shifts = merged(shifts_until(calendar, last + 7, first))
    shifts = shifts[shifts[:, 1] > min(seconds_of(calendar.start), first * 86_400)]
    times = [calendar.time(moment_at(opens)) for opens in shifts[:, 0]]
    rows = np.column_stack([times, shifts - EPOCH]).tolist()
    return {"shifts": rows, "seconds": seconds_in(calendar.unit, calendar)}


def _tables(schedule: Schedule) -> list[dict[str, Any]]:
    """A table `follows` jobs if its first column names them."""
    shop, found = schedule.instance, summary.summary_of(schedule)
    late = [
        [
            x.name,
            summary.written(x.due),
            summary.written(x.end),
            summary.duration(shop, x.tardiness),
            x.days,
            x.cause,
        ]
        for x in found.late
    ]
    loads = [
        [title, x.operations, f"{x.share:.0%}", x.setups, summary.duration(shop, x.setup_time)]
        for title, x in found.loads
    ]
    changes = [
        [job, old, new, *map(summary.written, moments)]
        for job, old, new, *moments in zip(*summary.changes(schedule).values(), strict=True)
    ]
    tables = [
        ("Summary", [], [[label.capitalize(), text] for label, text in found.facts], False),
        ("Late orders", ["Order", "Due", "Ends", "Late by", "Calendar days", "Cause"], late, True),
        ("Machines", ["Machine", "Operations", "Busy", "Setups", "Setup time"], loads, False),
        (
            "Changes",
            ["Order", "Old machine", "Machine", "Old start", "Start", "Shift"],
            changes,
            True,
        ),
        ("Warnings", [], [[text] for text in found.warnings], False),
    ]
    keys = "title", "header", "rows", "follows"
    return [dict(zip(keys, table, strict=True)) for table in tables if table[2]]
