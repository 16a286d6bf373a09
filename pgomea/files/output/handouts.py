"""The sheets of a plan's workbook that are for people: its summary, and the work lists to print."""

import textwrap
from collections.abc import Iterator
from datetime import date, datetime
from itertools import pairwise
from typing import Any

from pgomea.files.output import plan, summary
from pgomea.files.output.sheets import Marked, Sheet
from pgomea.flowshop import wall_clock
from pgomea.flowshop.labels import family_labels, job_names
from pgomea.flowshop.past import NEXT
from pgomea.flowshop.standstill import setup_starts
from pgomea.flowshop.timetable import Timetable, past_of

LINE = 120  # letters that fit across the summary's page


def summary_sheet(schedule: Timetable) -> Sheet:
    shop, found = schedule.instance, summary.summary_of(schedule)
    unit = f" ({shop.calendar.unit})" if shop.calendar else ""
    end = wall_clock.end_date(schedule) if shop.calendar else schedule.makespan
    facts = [("done by", summary.written(end))]
    if shop.due is not None:
        facts.append(("late", f"{len(found.late)} of {summary.counted(shop.n_jobs, 'order')}"))
    rows: list[Any] = [x for label, text in facts + found.facts for x in _note(label, text)]
    header = ["Machine", "Operations", "Busy", f"Work{unit}", "Setups", f"Setup time{unit}"]
    rows += [[], Marked(header, "heading")]
    for title, x in found.loads:
        cells = [x.operations, f"{x.share:.0%}", round(x.work, 2), x.setups, round(x.setup_time, 2)]
        rows.append(Marked([title, *cells], "plain"))
    if found.late:
        header = ["Late order", "Due", "Ends", f"Late{unit}", "Calendar days", "Cause"]
        rows += [[], Marked(header, "heading")]
        late = (
            x._replace(tardiness=round(x.tardiness, 2), cause=_sentence(x.cause))
            for x in found.late
        )
        rows += [Marked(x, "plain") for x in late]
    if found.warnings:
        rows += [[], Marked(["Warnings", *[None] * 5], "heading")]
        rows += [
            Marked([x], "text")
            for text in found.warnings
            for x in textwrap.wrap(text, LINE, subsequent_indent="    ")
        ]
    title = f"Summary of {shop.name}" if shop.name else "Summary"
    return Sheet("Summary", [title[:LINE], *[""] * 5], rows, is_table=False)


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _note(label: str, text: str) -> Iterator[Marked]:
    for at, line in enumerate(textwrap.wrap(text, LINE - 20)):
        yield Marked([None if at else _sentence(label), line], "text")


class WorkLists:
    """Each machine's setups and operations in turn, under their days. Finished work is left out."""

    def __init__(self, schedule: Timetable) -> None:
        self._schedule, self._shop = schedule, schedule.instance
        self._names, self._setup_starts = job_names(self._shop), setup_starts(schedule)
        details = self._shop.details or {}
        self._header = ["Start", "End", "Order", *details]
        self._of_jobs: list[Any] = [self._names, *details.values()]
        if self._shop.due is not None:
            due = (
                wall_clock.due_dates(self._shop)
                if self._shop.calendar
                else map(plan.plain, self._shop.due.tolist())
            )
            self._header += ["Due", "Late"]
            self._of_jobs += [list(due), self._lateness()]
        if past_of(schedule) is not None:
            self._header.append("Status")

    def _lateness(self) -> list[str | None]:
        is_late, days = (self._schedule.tardiness > 0).tolist(), [0] * self._shop.n_jobs
        if self._shop.calendar is not None:
            days = wall_clock.days_late(self._schedule)
        texts = [f"LATE by {summary.counted(count, 'day')}" if count else "LATE" for count in days]
        return [text if late else None for text, late in zip(texts, is_late, strict=True)]

    def sheet(self, machine: plan.Machine) -> Sheet:
        rows, day = list[Any](), None
        for row in self._rows(machine):
            start = row.cells[0]
            if isinstance(start, datetime) and start.date() != day:
                day = start.date()
                rows.append(self._band(f"{day:%A} {day}: {machine.title}"))
            rows.append(row)
        return Sheet(f"List {machine.name}", self._header, rows, machine.suffix, is_table=False)

    def _band(self, text: str) -> Marked:
        return Marked([text, *[None] * (len(self._header) - 1)], "band")

    def _rows(self, machine: plan.Machine) -> Iterator[Marked]:
        schedule, stage = self._schedule, machine.stage
        has_names = self._shop.family_names and self._shop.family_names[stage]
        labels = family_labels(self._shop, stage) if has_names else self._names
        for before, job in pairwise([None, *schedule.sequences[stage][machine.unit]]):
            assert job is not None
            status, start = plan.status_of(schedule, job, stage), schedule.start[job, stage].item()
            if schedule.setup[job, stage] and status in ("", "frozen"):
                old = self._gone_before(machine, before, job) if has_names else None
                old = old or (None if before is None else labels[before])
                text = f"Setup from {old} to {labels[job]}" if old else f"Setup for {labels[job]}"
                span = self._span(self._setup_starts[job, stage].item(), start)
                yield Marked([*span, text], "aside")
            if status != "done":
                cells: list[Any] = [*self._span(start, schedule.end[job, stage].item())]
                cells += [column[job] for column in self._of_jobs]
                cells += [status or None] * (len(self._header) - len(cells))
                yield Marked(cells, "late" if schedule.tardiness[job] > 0 else "plain")

    def _gone_before(self, machine: plan.Machine, before: int | None, job: int) -> str | None:
        """The family of a job that ran last, but is no longer in the shop."""
        past, stage = past_of(self._schedule), machine.stage
        if past is None or (before is not None and not past.state[before, stage]):
            return None
        key = stage, machine.unit, job if past.state[job, stage] else NEXT
        return past.gone_work[key][0] if key in past.gone_work else None

    def _span(self, start: float, end: float) -> tuple[date | float, date | float]:
        calendar = self._shop.calendar
        return (start, end) if calendar is None else wall_clock.span(calendar, start, end)
