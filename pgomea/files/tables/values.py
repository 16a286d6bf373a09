"""From columns to numbers: times in one unit, and plain counts."""

import re
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.options import GIVE_START, GIVE_UNIT
from pgomea.files.roles import OF_A_JOB
from pgomea.files.tables.table import Column, Table
from pgomea.flowshop.calendar import seconds_in
from pgomea.flowshop.dates import narrow
from pgomea.flowshop.time_units import DAY

# Python's own numbers, so that a whole time stays exact beside a fractional one.
Values = NDArray[np.object_]
COUNTED = re.compile(rf"(\d[\d.,]*) ?(?:{headings.PIECE}|stück|个|個)\.?", re.IGNORECASE)


def is_absent(cell: str) -> bool:
    return not cell or cells.is_dash(cell)


def numbers(columns: Sequence[Column], signed: bool = False, clocks: bool = False) -> Values:
    """By column and cell, with 0 for a blank or a dash; and for a duration, with `clocks`."""
    table, rows = columns[0].table, []
    for column in columns:
        texts = (column.distinct & table.texts) | (column.distinct & {""})
        others = {x for x in texts if is_absent(x) or (clocks and cells.is_duration(x))}
        rows.append(
            [x if x not in others else "0" for x in column.cells] if others else column.cells
        )

    def context() -> set[str]:
        """Other columns may show the decimal mark, but the times alone decide theirs."""
        return (
            set()
            if len(columns) > 1
            else {x for row in table.body for x in row.cells} - table.texts
        )

    with table.placing():
        found = cells.numbers(
            rows, lambda at, i: columns[at].place(i), table.separator, table.notes, signed, context
        )
    return np.array(found, object)


def amounts(column: Column, what: str, default: float | None = None) -> Values:
    """Weights, quantities or counts. Without a default, each cell needs a number."""
    if counted := {x: m[1] for x in column.distinct if (m := COUNTED.fullmatch(x))}:
        column = replace(column, cells=[counted.get(cell, cell) for cell in column.cells])
    values: Values = numbers([column])[0]
    for cell in filter(cells.TWO_FACED.fullmatch, column.distinct):
        if (value := values[at := column.cells.index(cell)]) < 1000:
            column.table.note(f"{column.place(at)} is {cell!r}, and was read as {value:g}")
        break
    if blanks := [at for at, cell in enumerate(column.cells) if is_absent(cell)]:
        if default is None:
            raise column.table.error(f"{column.place(blanks[0])} is empty; give it a {what}")
        values[blanks] = default
        column.table.note(f"{column.place(blanks[0])} has no {what}, so it was taken as {default}")
    return values


def flags(column: Column) -> list[bool | None]:
    """Yes or no, and None for a blank."""
    known = {"": None} | dict.fromkeys(words.YES, True) | dict.fromkeys(words.NO, False)
    for at, cell in enumerate(column.cells):
        if words.plain(cell) not in known:
            raise column.table.error(f"{column.place(at)} is {shown(cell)}; write yes or no")
    return [known[words.plain(cell)] for cell in column.cells]


def scaled(values: Values, times: Any, over: Any = 1) -> Values:
    """Without the noise that makes 0.1 x 3 more than 0.3."""

    def tidy(value: float, over: float) -> float:
        if isinstance(value, int) and isinstance(over, int) and value % over == 0:
            return value // over
        return cells.without_noise(value / over)

    with np.errstate(all="ignore"):  # an infinite time is refused later
        return np.frompyfunc(tidy, 2, 1)(values * times, over)  # type: ignore[no-any-return]


def is_rate(column: Column) -> bool:
    """Whether a column of work holds pieces per time."""
    is_speed = column.proposed == "speed" and not headings.pieces(column.subheading)
    is_titled = is_speed or headings.is_rate(column.title)
    return column.given == "rate" or (is_titled and column.given != "time")


def stated_unit(column: Column) -> str | None:
    if is_rate(column) and (unit := headings.rate_unit(column.title)):
        return unit
    return headings.unit(column.name) or headings.unit(f"({column.subheading.strip('()[]')})")


def durations_in(column: Column) -> set[str]:
    return set(filter(cells.is_duration, column.distinct & column.table.texts))


class Units:
    """The one unit of a shop's times, and its calendar."""

    def __init__(self, table: Table, times: Sequence[Column], alone: bool) -> None:
        """`times` are the columns of processing times, `alone` if they are all that a file has."""
        options = table.options
        stated = {"minutes" if durations_in(x) else stated_unit(x) for x in times}
        known = sorted(filter(None, stated), key=lambda unit: seconds_in(unit, None))
        self.unit = options.unit or next(iter(known), None)
        with table.placing():
            self.calendar = options.calendar(self.unit, table.notes)
        self.unit = self.calendar.unit if self.calendar else self.unit
        asked = options.unit or self.calendar or any(map(durations_in, times))
        if len(known) > 1 and alone and not asked:
            self.unit = None
            table.note(
                f"its times are in {' and '.join(known)}, and were not converted; "
                f"to convert them, {GIVE_UNIT}"
            )
        elif known and None in stated and not options.unit and (len(known) > 1 or asked):
            unstated = next(x for x in times if not durations_in(x) and not stated_unit(x))
            table.note(f"{unstated} was taken to be in {self.unit}; if it is not, {GIVE_UNIT}")
        above = headings.unit(table.text_above) if None in stated else None
        if above and self.unit not in (None, above):
            table.note(
                f"its title speaks of {above}, but the times were taken to be in {self.unit}; if "
                f"they are in {above}, add ({above}) to their headings"
            )
        self._times = set(times)
        self._day: int | None = None  # its seconds, if it is not a working day
        self._is_mixed = len(known) > 1 and self.unit is not None and not options.unit

    def lags(self, column: Column) -> Values:
        """They run on the clock, so a day has 24 hours."""
        on_the_clock = copy(self)
        on_the_clock._day = DAY
        found: Values = on_the_clock.times([column])[0]
        self.unit = on_the_clock.unit
        return found

    def times(self, columns: Sequence[Column], values: Values | None = None) -> Values:
        """By column and cell, with 0 for a blank or a dash. `values` are its plain numbers."""
        values = numbers(columns, clocks=True) if values is None else values
        for times, column in zip(values, columns, strict=True):
            if column not in self._times and headings.is_rate(column.name) and not column.given:
                raise column.table.error(
                    f"{column} is a rate; give the time per piece in its place, or to leave it "
                    f"out, {column.remedy('ignored')}"
                )
            unit, durations = stated_unit(column), durations_in(column)
            if self.unit is None and (unit or durations) and column not in self._times:
                self.unit = "minutes" if durations else unit
                column.table.note(
                    f"{column} is in {self.unit}, so the times were taken to be too; "
                    f"if they are not, {GIVE_UNIT}"
                )
            if self._is_mixed and not (unit or durations or column in self._times):
                column.table.note(
                    f"times without a unit were taken to be in {self.unit}, though the machines "
                    "have several; put a unit in their heading"
                )
            elif self._is_doubtful(column, times) and not (unit or durations):
                column.table.note(
                    f"{column} was taken to be in {self.unit}; if not, put its unit in its heading"
                )
            if unit and self.unit and unit != self.unit:
                stated, wanted = self._seconds(unit, column), self._seconds(self.unit, column)
                times[:] = scaled(times, stated, wanted)
            if durations:
                self._add_durations(times, column, durations, unit)
        return values

    def _is_doubtful(self, column: Column, times: Values) -> bool:
        """Where run times are in hours, setups and waits are often still in minutes."""
        is_moment = column.proposed in (*OF_A_JOB, "available") or not column.name
        is_assumed = self.unit in ("hours", "days") and not column.table.options.unit
        return is_assumed and not is_moment and column not in self._times and times.max() >= 5

    def _seconds(self, unit: str, column: Column) -> int:
        if unit == "days" and self._day:
            return self._day
        if unit == "days" and self.calendar is None:
            column.table.note(
                f"for {column}, a day was taken as 24 hours; for others, {GIVE_START}"
            )
        try:
            return seconds_in(unit, self.calendar)
        except ValueError as error:
            raise column.table.error(f"{column}: {error}") from None

    def _add_durations(
        self, times: Values, column: Column, found: set[str], unit: str | None
    ) -> None:
        short = "mm:ss" in column.name.lower() and "h:mm" not in column.name.lower()
        doubtful = unit in ("minutes", "seconds") and any(narrow(x).count(":") == 1 for x in found)
        if doubtful and not short:
            column.table.note(
                f"{column} was read as hours:minutes; if not, put mm:ss in its heading"
            )
        if times.any() and not unit and not column.table.options.unit:
            column.table.note(f"{column} has durations and plain numbers, taken as {self.unit}")
        where = [at for at, cell in enumerate(column.cells) if cell in found]
        known = {cell: self._seconds_of(cell, short, column) for cell in found}
        seconds = np.array([known[column.cells[at]] for at in where], object)
        times[where] = scaled(seconds, 1, self._seconds(self.unit or "minutes", column))

    def _seconds_of(self, duration: str, short: bool, column: Column) -> float:
        if cells.is_clock(duration):
            return cells.seconds(duration, short)
        parts = cells.spelled_duration(duration).items()
        return sum(amount * self._seconds(unit, column) for unit, amount in parts)
