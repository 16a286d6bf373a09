"""Rows that give a machine's downtime, overtime or shifts, as from and until."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.options import GIVE_START
from pgomea.files.tables.keys import is_of_jobs
from pgomea.files.tables.moments import moments
from pgomea.files.tables.stages import Place, Stages
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, durations_in, is_absent, stated_unit
from pgomea.flowshop.calendar import seconds_in
from pgomea.flowshop.hours import week_of
from pgomea.flowshop.periods import seconds_of

BEGIN = words.vocabulary("""
    from start starts begin since von ab beginn anfang de du debut desde inicio dal inizio van od
    начало 开始 開始
""")
END = words.vocabulary("""
    to until till end ends finish bis ende a au fin jusqu hasta ate fim al fine tot einde do по
    конец 结束 終了
""")
DOWN = re.compile(
    r"\b(?:down|maint|stop|stillstand|unavail|outage|break|repa[ir]|service|closed|closure|shut"
    r"|blocked|wartung|ausfall|storung|arret|panne|indispon|manten|manuten|parad|fermo|onderhoud"
    r"|przest)|停机|維修|维修|停止"
)
OVER = re.compile(
    r"\b(?:over ?time|extra|additional|uberstund|mehrarbeit|zusatz|sonderschicht|heures sup"
    r"|straordinar|overwerk|nadgodzin)|加班|残業"
)
KINDS = {"overtime": OVER, "downtime": DOWN}
Rows = dict[str, list[tuple[int | None, int | None, Any, Any]]]  # by their keyword


@dataclass
class Periods:
    """It has a `begin`, or a `day`, or both; the rest then holds times of day."""

    table: Table
    day: Column | None
    begin: Column | None
    end: Column | None
    length: Column | None
    kinds: list[str]  # by row: downtime, overtime or hours

    @property
    def first(self) -> Column:
        found = self.begin or self.day
        assert found is not None
        return found

    def read(self, rows: list[list[Place]], stages: Stages, units: Units) -> Rows:
        columns = {"day": self.day, "from": self.begin, "until": self.end, "length": self.length}
        is_dated = self.kinds[0] == "hours" or "dates" in (x.kind for x in columns.values() if x)
        if units.calendar is None and (is_dated or "overtime" in self.kinds):
            for dated in filter(None, columns.values()):
                dated.leave_out(f"to use the {self.kinds[0]}, {GIVE_START}")
            return {}
        kind = "downtime" if "downtime" in self.kinds else self.kinds[0]
        for role, column in columns.items():
            if column is not None:
                column.take(kind if column is self.first and kind != "hours" else role)
        if kind == "hours":
            self._give_hours(rows, stages)
            return {}
        found: Rows = {}
        for row, (start, end) in self._spans(units).items():
            is_for_all = rows[row] == [Place(at) for at in range(len(stages))]
            for stage, unit in [(None, None)] if is_for_all else rows[row]:
                found.setdefault(self.kinds[row], []).append((stage, unit, start, end))
        return found

    def _spans(self, units: Units) -> dict[int, tuple[Any, Any]]:
        """From and until, by row. A row with neither is passed over."""
        filled = [x for x in (self.day, self.begin, self.end, self.length) if x]
        rows = [at for at in range(len(self.kinds)) if any(x.cells[at] for x in filled)]
        days = self._moments(self.day, units, None)
        starts = self._moments(self.begin, units, days) or days
        ends = self._moments(self.end, units, days or starts)
        lengths = units.lags(self.length) if self.length else None
        if self.length and units.calendar and not _states_its_unit(self.length):
            unit = units.calendar.unit
            self.table.note(
                f"{self.length} was taken to be in {unit}; if not, put its unit in its heading"
            )
        assert starts is not None
        found = {}
        for at in rows:
            start = starts[at] if starts[at] is not None or days is None else days[at]
            end = ends[at] if ends else None
            if start is None:
                raise self.table.error(f"{self.first.place(at)} says no start; give one")
            if end is None and lengths is not None and lengths[at]:
                end = _after(start, lengths[at], units)
            elif end is None and type(start) is date and days is not None:
                end = start
            found[at] = start, self._checked_end(at, start, end)
        return found

    def _moments(self, column: Column | None, units: Units, days: Any) -> list[Any] | None:
        """None for a blank. A time of day falls on the row's day."""
        if column is None:
            return None
        if days is None or not _holds_clocks(column):
            return [None if x == math.inf else x for x in moments(column, units, is_due=True)]
        pairs = zip(days, column.cells, strict=True)
        return [
            _after_midnight(day, cell) if isinstance(day, date) and not is_absent(cell) else None
            for day, cell in pairs
        ]

    def _checked_end(self, row: int, start: Any, end: Any) -> Any:
        column = self.end or self.length or self.first
        if end is None:
            raise self.table.error(
                f"{column.place(row)} says no end; give one, or a far one if it is for good"
            )
        if isinstance(start, datetime) and isinstance(end, date):
            if type(end) is date and ":" in column.cells[row] and end > start.date():
                end = datetime.combine(end, time())  # beside a time of day, 00:00 is one too
            elif _holds_clocks(column) and self.end and end <= start:  # it ends after midnight
                end += timedelta(1)
        if isinstance(start, date) != isinstance(end, date):
            raise self.table.error(f"{column.place(row)} and its start must both be dates")
        if isinstance(start, date):
            is_backwards = seconds_of(end, end=True) < seconds_of(start) + (type(end) is date)
        else:
            is_backwards = end < start
            if self.kinds[row] == "overtime":
                raise self.table.error(f"{column.place(row)} is overtime, and so needs dates")
        if is_backwards:
            raise self.table.error(f"{column.place(row)} ends the period before it starts")
        return end

    def _give_hours(self, rows: list[list[Place]], stages: Stages) -> None:
        assert self.begin is not None
        assert self.end is not None
        if "hours" in stages.roles:
            raise self.table.error("it gives the machines' hours for the second time")
        stages.roles.add("hours")
        if self.day is None:
            self.table.note("its shifts were taken for all seven days; if not, add a column Days")
        shifts: dict[Place, list[str]] = {}
        for at, places in enumerate(rows):
            clocks = filter(None, (self.begin.cells[at], self.end.cells[at]))
            if ends := [":".join(clock.split(":")[:2]) for clock in clocks]:
                days = self.day.cells[at] if self.day and self.day.cells[at] else "Mon-Sun"
                for place in places:
                    shifts.setdefault(place, []).append(f"{days} {'-'.join(ends)}")
        for place, listed in shifts.items():
            try:
                week_of(hours := "; ".join(listed))
            except ValueError as error:
                raise self.table.error(f"for {shown(stages.title(place))}, {error}") from None
            stages.give("hours", place, hours)


def _states_its_unit(column: Column) -> bool:
    return bool(stated_unit(column) or durations_in(column))


def _after_midnight(day: date, clock: str) -> datetime:
    return datetime.combine(day, time()) + timedelta(seconds=cells.seconds(clock))


def _after(start: Any, length: float, units: Units) -> Any:
    if not isinstance(start, date):
        return start + length
    moment = start if isinstance(start, datetime) else datetime.combine(start, time())
    seconds = round(length * seconds_in(units.unit or "minutes", None))
    return moment + timedelta(seconds=min(seconds, (datetime(9000, 1, 1) - moment).total_seconds()))


def _holds_clocks(column: Column) -> bool:
    filled = [cell for cell in column.distinct if not is_absent(cell)]
    return bool(filled) and all(cells.is_clock(x) and cells.seconds(x) <= 86_400 for x in filled)


def _kind_in(text: str) -> str | None:
    plain = words.plain(text).replace("_", " ")
    return next((kind for kind, pattern in KINDS.items() if pattern.search(plain)), None)


def _end_of_period(column: Column) -> str | None:
    """Whether it is headed like "Down from" or like "End time"."""
    if column.kind == "text":
        return None
    if column.given:
        return {"downtime": "from", "overtime": "from", "to": "until"}.get(
            column.given, column.given
        )
    if column.proposed in ("available", "release", "due") or column.kind == "nothing":
        return None
    found = words.split(column.name)
    if headings.mentions(column.name, headings.AVAILABLE):
        return None
    is_begin, is_end = not BEGIN.isdisjoint(found), not END.isdisjoint(found)
    # In "Date de fin", the last word counts.
    return (
        "until" if is_end and (not is_begin or found[-1] in END) else "from" if is_begin else None
    )


def _is_of_days(column: Column) -> bool:
    names = [x for x in column.distinct if x]
    if column.kind != "text" or not names:
        return False
    try:
        for name in names:
            week_of(f"{name} 0-1")
    except ValueError:
        return False
    return True


def _columns(table: Table) -> tuple[Column | None, ...]:
    """Its day, from, until and length."""
    free = table.free()
    ends = {x: _end_of_period(x) for x in free}
    begins, stops = ([x for x in free if ends[x] == end] for end in ("from", "until"))
    begin, end = (next(iter(found), None) for found in (begins, stops))
    dated = [x for x in free if x.kind == "dates" and not ends[x] and not x.proposed]
    dated = [x for x in dated if not headings.mentions(x.name, headings.AVAILABLE)]
    if not begin and not end and len(dated) == 2:
        return None, *dated, None
    day = next(iter(dated), None) if begin is None or _holds_clocks(begin) else None
    if begin is not None and day is None and _holds_clocks(begin):
        day = next(filter(_is_of_days, free), None)
    lengths = (x for x in free if x.kind == "numbers" and not ends[x] and _is_length(x))
    return day, begin, end, None if end else next(lengths, None)


def _is_length(column: Column) -> bool:
    return column.proposed == "time" or (not column.given and _kind_in(column.name) is not None)


def find_periods(table: Table) -> Periods | None:
    """Its columns are reserved. None if it has no periods, or those of jobs."""
    if table.header is None:
        return None
    day, begin, end, length = found = _columns(table)
    first = begin or day
    if first is None or (day is None and end is None and length is None):
        return None
    titles = [*(x.name for x in found if x), table.name, table.text_above]
    kind = first.given if first.given in KINDS else next(filter(None, map(_kind_in, titles)), None)
    of_jobs = table.with_role("product") or any(map(is_of_jobs, table.with_role("name")))
    has_machines = bool(table.with_role("machine", "stage", "step"))
    by_row = _kinds_by_row(table, found)
    is_plain = has_machines and begin is not None and end is not None and not of_jobs
    has_times = any(x.kind == "numbers" for x in table.with_role("time", "setup"))
    is_changeover = first.kind == "numbers" and has_times and end is not None
    if not (kind or (not of_jobs and by_row) or is_plain) or (is_changeover and not kind):
        return None
    if begin is not None and _holds_clocks(begin) and (day is None or day.kind != "dates"):
        if kind or end is None or not _holds_clocks(end):
            raise table.error(f"{begin} has times of day without dates; write 2027-01-04 14:30")
        kind, by_row = "hours", None
    for column in filter(None, found):
        column.reserve()
    return Periods(table, day, begin, end, length, _kinds(first, kind, by_row))


def _kinds_by_row(table: Table, taken: Sequence[Column | None]) -> Column | None:
    """A column with words such as Overtime and Maintenance."""
    texts = [x for x in table.free() if x.kind == "text" and x not in taken and not x.proposed]
    return next((x for x in texts if any(map(_kind_in, x.distinct))), None)


def _kinds(first: Column, kind: str | None, by_row: Column | None) -> list[str]:
    said = [_kind_in(cell) for cell in by_row.cells] if by_row else [None] * len(first.cells)
    is_of_both = all(x.search(words.plain(first.table.name)) for x in KINDS.values())
    if kind and not is_of_both:  # under Downtime, "Extra cleaning" is a reason
        is_overtime = [bool(by_row) and x.lower() == "overtime" for x in (by_row or first).cells]
        return ["overtime" if x and not first.given else kind for x in is_overtime]
    if by_row is not None and "overtime" in said:
        by_row.take("kind of period")
    if not any(said):
        first.table.note(
            f"its periods were read as downtime; if they are overtime, {first.remedy('overtime')}"
        )
    return [x or "downtime" for x in said]
