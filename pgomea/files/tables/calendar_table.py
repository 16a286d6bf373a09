"""A sheet or file that gives the shop's calendar: a label in each row, and its value beside it."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.parsed import ReadError, Row
from pgomea.flowshop import dates
from pgomea.flowshop.hours import week_of

MAX_ROWS = 10_100  # room for as many holidays as a calendar can have
LABELS = {
    "start": ("start", "start date", "start time", "plan start"),
    "unit": ("unit", "time unit"),
    "hours": ("hours", "working hours", "shift", "shifts"),
    "holidays": ("holiday", "holidays", "public holidays"),
    "overtime": ("overtime", "extra hours", "extra shift"),
}
SETTINGS = {label: setting for setting, labels in LABELS.items() for label in labels}
SHIFT = re.compile(
    r"(?:^|[\s,;])[0-9]{1,2}(?::[0-9]{2})? ?[-\u2013] ?[0-9]{1,2}(?::[0-9]{2})?(?:$|[\s,;])"
)
CLOCK = r"([0-9]{1,2}:[0-9]{2})(?::00)?"
SPLIT_SHIFT = re.compile(rf"(?<![^,]){CLOCK},{CLOCK}(?![^,])")


class CalendarTable(NamedTuple):
    options: dict[str, Any]
    notes: list[str]


class _Entry(NamedTuple):
    line: int
    setting: str | None
    label: str
    values: list[str]

    @property
    def is_sure(self) -> bool:
        """Whether its value fits its label, unlike that of a job or a family called Start."""
        text = " ".join(self.values)
        if self.setting == "unit":
            return text.lower() in words.UNIT_WORDS
        if self.setting == "hours":
            return SHIFT.search(_joined("hours", self.values)) is not None
        is_dated = bool(self.values) and _starts_with_date(self.values[0])
        return self.setting is not None and is_dated


def calendar_in(rows: Sequence[Row], name: str) -> CalendarTable | None:
    """None if these rows are something else. `name` is that of their sheet or file."""
    entries = _entries(rows) if len(rows) <= MAX_ROWS else []
    is_of_machines = any(headings.role(cell) == "machine" for row in rows[:1] for cell in row.cells)
    if is_of_machines or not _is_calendar(entries, name):
        return None
    values: dict[str, list[str]] = {}
    notes = []
    for entry in entries:
        if entry.setting is None:
            is_title = not values and not any(map(tells_of_time, [entry.label, *entry.values]))
            if not is_title:
                notes.append(
                    f"left out line {entry.line} ({shown(entry.label)}): a calendar has Start, "
                    "Unit, Hours, Holidays and Overtime"
                )
        elif entry.values:
            found = values.setdefault(entry.setting, [])
            adds_time = entry.setting == "start" and cells.is_duration(entry.values[0])
            if found and entry.setting in ("start", "unit") and not adds_time:
                raise ReadError(f"the calendar has {entry.label} twice")
            found += _without_remarks(entry, notes)
    return CalendarTable({x: _joined(x, found) for x, found in values.items()}, notes)


def _without_remarks(entry: _Entry, notes: list[str]) -> list[str]:
    """Words beside a date are a remark. Those beside a holiday are its name."""
    if entry.setting not in ("start", "holidays", "overtime") or not entry.is_sure:
        return entry.values
    remarks = [cell for cell in entry.values if not any(map(str.isdigit, cell))]
    # "to" between two holidays is no name, and gets its error later.
    remarks = [cell for cell in remarks if len(cell) > 3]
    if remarks and entry.setting == "start":
        notes.append(f"left out {shown(remarks[0])} on line {entry.line}")
    return [cell for cell in entry.values if cell not in remarks]


def stray_settings(rows: Sequence[Row]) -> list[str]:
    """Warnings for those of a table's titles that were meant for the calendar."""
    return [
        f"left out line {x.line} ({shown(x.label)}); give the calendar a sheet or file of its own"
        for x in _entries(rows)
        if x.is_sure
    ]


def tells_of_time(cell: str) -> bool:
    return cells.is_timelike(cell) or _starts_with_date(cell) or SHIFT.search(cell) is not None


def _starts_with_date(cell: str) -> bool:
    first = re.split(rf"[,;\n]|{dates.UNTIL}|(?<=:[0-9]{{2}})[-\u2013]", cell)[0].strip()
    return dates.is_date(cell) or dates.is_date(first)


def _entries(rows: Sequence[Row]) -> list[_Entry]:
    entries: list[_Entry] = []
    for row in rows:
        label, *values = [cell for cell in row.cells if cell] or [""]
        above = entries[-1].setting if entries else None
        # Hours, holidays and overtime may go on in the rows below their label.
        goes_on = (above in ("holidays", "overtime") and _starts_with_date(label)) or (
            above == "hours" and not _starts_with_date(label) and _is_hours([label, *values])
        )
        if goes_on:
            entries[-1].values.extend([label, *values])
        else:
            setting = SETTINGS.get(" ".join(words.split(label))) if len(label) < 30 else None
            entries.append(_Entry(row.line, setting, label, values))
    return entries


def _is_hours(texts: Sequence[str]) -> bool:
    try:
        week_of(_joined("hours", list(texts)))
    except ValueError:
        return False
    return True


def _is_calendar(entries: Sequence[_Entry], name: str) -> bool:
    settings = [x for x in entries if x.setting]
    starts = [x for x in settings if x.setting == "start"]
    is_job = any(cells.is_timelike(value) for x in starts[:1] for value in x.values[:1])
    if starts and not is_job and all(x.setting for x in entries[1:]):
        return True
    if not any(x.is_sure for x in settings):
        return False
    # Settings may also be the titles of a table of jobs.
    others = [x for x in entries if not x.is_sure]
    counts = [sum(map(cells.is_number, [x.label, *x.values])) for x in others]
    has_header = any(words.is_axis(x.label) and x.line > settings[0].line for x in others)
    has_table = has_header or max(counts, default=0) > 1 or sum(counts) > len(settings)
    return not has_table or words.split(name) == ["calendar"]


def _joined(setting: str, values: list[str]) -> Any:
    if setting == "holidays":
        return values
    if setting == "overtime":
        return _overtime(values)
    if setting == "start" and len(values) > 1:  # the date and the time, in a cell each
        return " ".join([values[0].removesuffix(" 00:00:00"), *values[1:]])
    if setting == "hours":  # a shift may have a cell for its start and one for its end
        return SPLIT_SHIFT.sub(r"\1-\2", ",".join(values))
    return " ".join(values)


def _overtime(values: list[str]) -> list[str]:
    """A period may be in one cell, or have a cell for its day, its start and its end."""
    found: list[str] = []
    for cell in values:
        last = found[-1].removesuffix(" 00:00:00") if found else ""
        clock = ":".join(cell.split(":")[:2]) if cells.is_clock(cell) else cell
        has_start = ":" in last and dates.is_date(last) and SHIFT.search(last) is None
        if has_start and dates.is_date(cell) and SHIFT.search(cell) is None:
            found[-1] = f"{last}..{cell}"
        elif has_start and cells.is_clock(cell):
            found[-1] = f"{re.sub(CLOCK + '$', lambda x: x[1], last)}-{clock}"
        elif last and not _starts_with_date(cell):
            found[-1] = f"{last}{' ' if dates.is_date(last) and ':' not in last else ', '}{clock}"
        else:
            found.append(cell)
    return found
