"""What the columns beside a machine say of it: its count, speed, hours and the like."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import headings, unsupported
from pgomea.files.options import GIVE_START
from pgomea.files.roles import IGNORED, OF_A_MACHINE, ROLES, Holds
from pgomea.files.tables import facts, values
from pgomea.files.tables.moments import moments, why_no_moments
from pgomea.files.tables.routings import Facts
from pgomea.files.tables.stages import Place, Stages
from pgomea.files.tables.table import Column
from pgomea.files.tables.values import Units, is_absent
from pgomea.flowshop.dates import narrow
from pgomea.flowshop.hours import week_of
from pgomea.flowshop.times import MAX_JOBS

ALWAYS = "00:00-24:00"
# A larger speed is a rate or a percentage, and no factor.
FASTEST = 10


def of_machines(columns: Sequence[Column], counts: Collection[Column] = ()) -> Facts:
    """`counts` are those that count machines, whatever their heading proposes."""
    meanings = {x: "count" if x in counts else _meaning(x) for x in columns}
    return facts.choose(meanings, OF_A_MACHINE)


def beside_operations(columns: Sequence[Column]) -> Facts:
    """There, a speed may be a spindle's, and "Available from" is the job's."""
    plain = (x for x in columns if x.proposed in ("count", "pause", "unbroken") or holds_hours(x))
    return of_machines([*plain, *(x for x in columns if x.given in ("speed", "hours"))])


def _meaning(column: Column) -> str | None:
    if column.given:
        return facts.meaning(column, OF_A_MACHINE)
    if holds_hours(column):
        return "hours"
    if column.is_unsupported or unsupported.mentioned_in(column.name):  # such as "Batch size"
        return None
    if not column.proposed and column.kind == "numbers" and headings.is_rest(column.name):
        return "lag"
    return facts.meaning(column, OF_A_MACHINE)


def holds_hours(column: Column) -> bool:
    """Whether some of its cells are working hours, under a heading that is no name's."""
    if column.given or column.proposed not in (None, "time", "availability", IGNORED):
        return False
    texts = column.distinct & column.table.texts
    shifts = (x for x in texts if x == "24/7" or re.search(r"\d ?[-\u2013] ?\d", x))
    is_titled = column.proposed is not None
    return any(_is_week(x) and (is_titled or ":" in x or x[0].isalpha()) for x in shifts)


def _as_hours(cell: str) -> str:
    return ALWAYS if cell == "24/7" else narrow(cell)


def _is_week(cell: str) -> bool:
    try:
        week_of(_as_hours(cell))
    except ValueError:
        return False
    return True


def give_facts(found: Facts, rows: list[list[Place]], stages: Stages, units: Units) -> None:
    """`rows` has the machines that each of the columns' cells is for. It gains their copies."""
    for role, column in sorted(found.items(), key=lambda x: x[0] != "count"):
        in_use = [at for at, places in enumerate(rows) if places]
        if not in_use:  # no job visits these machines
            column.take(role)
            continue
        kept = "unbroken" if role == "pause" else role
        if kept in stages.roles:
            raise column.table.error(f"{column} gives the machines' {kept} for the second time")
        if (read := _read(column.taking(in_use), role, units)) is None:
            continue
        column.take(role)
        stages.roles.add(kept)
        if role == "count":
            _give_counts(column, dict(zip(in_use, read, strict=True)), rows, stages)
            continue
        for at, value in zip(in_use, read, strict=True):
            for place in rows[at] if value is not None else ():
                stages.give(kept, place, value)
        if kept in ("unbroken", "lag"):
            _note_differences(column, kept, stages)


def _give_counts(
    column: Column, counts: dict[int, int], rows: list[list[Place]], stages: Stages
) -> None:
    """Beside one machine of a stage, a count says how many there are of its kind."""
    for at, count in counts.items():
        for place in list(rows[at]):
            if place.unit is None:
                stages.set_count(place.stage, count, column.table)
                continue
            alike = [x for row, x in counts.items() if rows[row][0].stage == place.stage]
            if count > 1 and alike == [count] * count:
                column.table.note(f"{column} was read as the count of each stage, not of each row")
            elif count > 1:
                rows[at] += stages.copy_unit(place, count)[1:]


def _note_differences(column: Column, role: str, stages: Stages) -> None:
    for stage in (x for x in stages if len(set(x.each(role, 0))) > 1):
        outcome = "none may pause" if role == "unbroken" else "all have the longest"
        column.table.note(
            f"{column} differs among the machines of {shown(stage.name)}, which share it, "
            f"so {outcome}"
        )


def _read(column: Column, role: str, units: Units) -> list[Any] | None:
    """A value for each cell, or None where it is blank. The column may be left out instead."""
    match ROLES[role].holds:
        case Holds.COUNTS:
            return _counts(column)
        case Holds.SPEEDS:
            return _speeds(column)
        case Holds.HOURS:
            return _hours(column, units)
        case Holds.FLAGS:
            return [x if x is None or role == "unbroken" else not x for x in values.flags(column)]
        case Holds.TIMES:
            return list(units.lags(column))
    if reason := why_no_moments(column, role, units):
        column.leave_out(reason)
        return None
    return list(moments(column, units, is_due=False))


def _counts(column: Column) -> list[int]:
    counts = values.amounts(column, "count", 1)
    for at, count in enumerate(counts):
        if count % 1 or not 1 <= count <= MAX_JOBS:
            raise column.table.error(
                f"{column.place(at)} is {shown(column.cells[at])}, which is no count of machines; "
                f"correct it, or {column.remedy(IGNORED)}"
            )
    return list(map(int, counts))


def _speeds(column: Column) -> list[float | None] | None:
    """Factors, by which the routing's times are divided."""
    texts = [narrow(cell) for cell in column.cells]
    is_percent = np.array(["%" in column.title or text.endswith("%") for text in texts])
    bare = replace(column, cells=[text.removesuffix("%").strip() for text in texts])
    speeds = values.scaled(
        values.numbers([bare])[0], 1, np.where(is_percent, 100, 1).astype(object)
    )
    has_unit = re.search(r"[(\[][^%]*[)\]]", column.name) is not None
    if not column.given and (has_unit or speeds.max() > FASTEST):
        column.leave_out(
            "a speed is a factor, such as 0.8 for a slower machine; if it is one, or a percentage, "
            + column.remedy("speed")
        )
        return None
    if speeds.max() > FASTEST and not is_percent.any():
        column.table.note(f"{column} was read as percentages; to confirm, put (%) in its heading")
        speeds = values.scaled(speeds, 1, 100)
    for at, cell in enumerate(column.cells):
        if not speeds[at] and not is_absent(cell):
            raise column.table.error(f"{column.place(at)} is 0, which is no speed; give a factor")
    return [speed or None for speed in speeds]


def _hours(column: Column, units: Units) -> list[str | None] | None:
    if units.calendar is None:
        column.leave_out(f"to use these working hours, {GIVE_START}")
        return None
    for at, cell in enumerate(column.cells):
        if not is_absent(cell) and not _is_week(cell):
            raise column.table.error(
                f"{column.place(at)} is {shown(cell)}; write hours as in Mon-Fri 06:00-14:00, in "
                "shifts that do not overlap"
            )
    return [None if is_absent(cell) else _as_hours(cell) for cell in column.cells]
