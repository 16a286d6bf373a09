"""The columns that tell of jobs or machines: which one serves each role, and what it says."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files.parsed import ReadError
from pgomea.files.roles import IGNORED, OF_A_JOB, OF_A_MACHINE, ROLES, Holds, Role
from pgomea.files.tables import values
from pgomea.files.tables.account import leave_out
from pgomea.files.tables.moments import moments, why_no_moments
from pgomea.files.tables.routings import Facts, Work
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values
from pgomea.flowshop.times import MAX_JOBS

Features = dict[str, Any]  # by the keyword of `Instance`


def of_jobs(columns: Sequence[Column]) -> Facts:
    return _choose({x: _meaning(x, OF_A_JOB) for x in columns}, OF_A_JOB)


def of_machines(columns: Sequence[Column], counts: Collection[Column] = ()) -> Facts:
    """`counts` are those that count machines, whatever their heading proposes."""
    meanings = {x: "count" if x in counts else _meaning(x, OF_A_MACHINE) for x in columns}
    return _choose(meanings, OF_A_MACHINE)


def with_role(columns: Sequence[Column], role: str) -> Facts:
    return _choose({x: x.proposed for x in columns}, [role])


def _meaning(column: Column, wanted: Sequence[str]) -> str | None:
    """Beside machines a quantity is a count, and beside jobs "Available from" is a release."""
    name = column.proposed
    if name == "availability" and column.kind == "dates":
        name = "available"
    return ROLES[name].counterpart if name in ROLES and name not in wanted else name


def _choose(meanings: Mapping[Column, str | None], wanted: Sequence[str]) -> Facts:
    """Reserve a column for each wanted role that has one: the user's, or else the first."""
    found: Facts = {}
    for column in sorted(meanings, key=lambda x: not x.given):
        role = meanings[column] or ""
        if role not in wanted or (column.table.options.columns is not None and not column.given):
            continue
        if role in found:
            if column.given:
                raise column.table.error(f"{found[role]} and {column} both have the role {role}")
            if column.kind != "nothing":
                column.leave_out(f"{found[role]} is the {role}; to swap, {column.remedy(role)}")
        elif column.given or _could_hold(column, ROLES[role]):
            column.reserve()
            found[role] = column
        else:
            leave_out(column)
    return found


def _could_hold(column: Column, role: Role) -> bool:
    return role.holds is Holds.NAMES if column.kind == "text" else column.kind != "nothing"


def merged(groups: Sequence[Facts]) -> Facts:
    """Where several tables have a role, the first one counts."""
    found: Facts = {}
    for group in groups:
        for role, column in group.items():
            if found.setdefault(role, column) is not column:
                column.leave_out(f"the {role} is taken from {found[role].table.title}")
    return found


def multiplied(times: Values, work: Work, quantity: Column | None, table: Table) -> Values:
    """The times of whole jobs, where those of the table are per piece."""
    per_piece, pieces = table.options.per_piece, work.pieces
    if per_piece:
        pieces = [1 if count is None else count for count in pieces]
    elif per_piece is not None:
        pieces = [0] * len(pieces)
    if quantity is None:
        if per_piece:
            raise table.error(
                "per_piece= (--per-piece) needs quantities; head a column Quantity, or give it "
                "that role with roles= (--role)"
            )
        if any(pieces):
            table.note(
                "its times are per piece, but there are no quantities, so each job is one piece"
            )
        return times
    if None in pieces:
        which = f" of {shown(work.machines[pieces.index(None)])}" if any(pieces) else ""
        quantity.table.note(
            f"the times{which} were not multiplied by {quantity}; if they are per piece, give "
            "per_piece=True (--per-piece), and if not, per_piece=False (--no-per-piece)"
        )
    if not any(pieces):
        quantity.take("quantity", "not multiplied")
        return times
    quantity.take("quantity", "times the time per piece")
    quantities = values.amounts(quantity, "quantity")
    for machine, count in enumerate(pieces):
        if count:
            times[:, machine] = values.scaled(times[:, machine], quantities, count)
    return times


def job_features(facts: Facts, units: Units, alone: bool) -> Features:
    found: Features = {}
    for name, column in facts.items():
        try:
            found |= _read(column, ROLES[name], units)
        except ReadError as error:
            if column.given or units.calendar or not alone:
                raise
            # Nobody has asked for this column, so its fault must not cost the times.
            column.leave_out(str(error).removeprefix(f"{column.table.title}: "))
    return found


def machine_features(work: Work, listed: Sequence[tuple[Facts, list[int]]]) -> Features:
    """`listed` has the facts of each table of machines, and which machines their cells are for."""
    count = work.times.shape[1]
    found: Features = {"parallel": work.parallel}
    for facts, places in [(work.of_machines, list(range(count))), *listed]:
        for name, column in facts.items():
            role = ROLES[name]
            if not places:  # no job visits these machines
                column.take(name)
                continue
            if found.get(role.keyword or name) is not None:
                raise column.table.error(f"{column} gives the machines' {name} for the second time")
            unlisted = 1 if role.holds in (Holds.COUNTS, Holds.AMOUNTS) else 0
            for keyword, read in _read(column, role, work.units).items():
                found[keyword] = np.full(count, unlisted, object)
                found[keyword][places] = read
    return found


def _read(column: Column, role: Role, units: Units) -> Features:
    """Take the column and give its values, or leave it out."""
    if role.keyword is None:  # quantities and families are taken where they are used
        return {}
    found: Features = {}
    if role.holds is Holds.COUNTS:
        found[role.keyword] = _counts(column)
    elif role.holds is Holds.AMOUNTS:
        found[role.keyword] = values.amounts(column, role.name, 1)
    elif role.holds is Holds.TIMES:
        found[role.keyword] = units.times([column])[0]
    elif reason := why_no_moments(column, role.name, units):
        column.leave_out(reason)
        return {}
    else:
        found[role.keyword] = moments(column, units, role.holds is Holds.DUE_DATES)
    column.take(role.name)
    return found


def _counts(column: Column) -> Values:
    counts = values.amounts(column, "count", 1)
    for at, count in enumerate(counts):
        if count % 1 or not 1 <= count <= MAX_JOBS:
            raise column.table.error(
                f"{column.place(at)} is {shown(column.cells[at])}, which is no count of machines; "
                f"correct it, or {column.remedy(IGNORED)}"
            )
    return counts
