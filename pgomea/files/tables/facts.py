"""Which column serves each role, and what those that tell of jobs say."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import unsupported
from pgomea.files.parsed import ReadError
from pgomea.files.roles import OF_A_JOB, ROLES, Holds, Role
from pgomea.files.tables import values
from pgomea.files.tables.account import give_priorities, leave_out
from pgomea.files.tables.moments import moments, why_no_moments
from pgomea.files.tables.routings import Facts
from pgomea.files.tables.table import Column
from pgomea.files.tables.values import Units, Values, is_absent
from pgomea.files.words import fold

Features = dict[str, Any]  # by the keyword of `Instance`


def of_jobs(columns: Sequence[Column]) -> Facts:
    usable = [x for x in columns if not x.is_unsupported]
    # With priorities given, their column comes before a Weight.
    usable.sort(key=lambda x: x.proposed != "priority")
    return choose({x: meaning(x, OF_A_JOB) for x in usable}, OF_A_JOB)


def with_role(columns: Sequence[Column], role: str) -> Facts:
    return choose({x: x.proposed for x in columns}, [role])


def meaning(column: Column, wanted: Sequence[str]) -> str | None:
    """Beside machines a quantity is a count, and beside jobs "Available from" is a release."""
    name = column.proposed
    if name == "availability" and column.kind == "dates":
        name = "available"
    if name == "priority" and column.table.options.priorities:
        name = "weight"
    return ROLES[name].counterpart if name in ROLES and name not in wanted else name


def choose(meanings: Mapping[Column, str | None], wanted: Sequence[str]) -> Facts:
    """Reserve a column for each wanted role that has one: the user's, or else the first.

    A Deadline gives way to a Due date, and a Lot size to a Quantity.
    """
    found: Facts = {}
    for column in sorted(meanings, key=lambda x: (not x.given, _could_be_unsupported(x))):
        role = meanings[column] or ""
        if role not in wanted or (column.table.options.columns is not None and not column.given):
            continue
        if role in found:
            _pass_over(column, role, found[role])
        elif column.given or _could_hold(column, ROLES[role]):
            column.reserve()
            found[role] = column
        else:
            leave_out(column)
    return found


def _could_be_unsupported(column: Column) -> bool:
    return unsupported.mentioned_in(column.name) is not None


def _pass_over(column: Column, role: str, chosen: Column) -> None:
    if role == "family" and column.given:  # another stage's changeovers may go by it
        return
    if column.given:
        raise column.table.error(f"{chosen} and {column} both have the role {role}")
    if column.kind != "nothing":
        cause = unsupported.mentioned_in(column.name)
        rival = f"{cause}, and {chosen} is the {role}" if cause else f"{chosen} is the {role}"
        column.leave_out(f"{rival}; to swap, {column.remedy(role)}")


def _could_hold(column: Column, role: Role) -> bool:
    if column.kind != "text":
        return column.kind != "nothing"
    is_mapped = role.name == "weight" and bool(column.table.options.priorities)
    return is_mapped or role.holds in (Holds.NAMES, Holds.HOURS, Holds.FLAGS)


def merged(groups: Sequence[Facts]) -> Facts:
    """Where several tables have a role, the first one counts."""
    found: Facts = {}
    for group in groups:
        for role, column in group.items():
            if found.setdefault(role, column) is not column:
                column.leave_out(f"the {role} is taken from {found[role].table.title}")
    return found


def job_features(facts: Facts, units: Units, alone: bool) -> Features:
    found: Features = {}
    for name, column in facts.items():
        try:
            found |= _read(column, ROLES[name], units)
        except ReadError as error:
            if column.given or column.proposed == "priority" or units.calendar or not alone:
                raise
            # Nobody has asked for this column, so its fault must not cost the times.
            column.leave_out(str(error).removeprefix(f"{column.table.title}: "))
    return found


def _read(column: Column, role: Role, units: Units) -> Features:
    """Take the column and give its values, or leave it out."""
    if role.keyword is None:  # quantities and families are taken where they are used
        return {}
    found: Features = {}
    reason = ""
    if role.holds is Holds.AMOUNTS:
        found[role.keyword] = _weights(column)
        reason = "by the priorities" if column.table.options.priorities else ""
    elif role.holds is Holds.TIMES:
        found[role.keyword] = units.times([column])[0]
    elif why_not := why_no_moments(column, role.name, units):
        column.leave_out(why_not)
        return {}
    else:
        found[role.keyword] = moments(column, units, role.holds is Holds.DUE_DATES)
        is_deadline = unsupported.mentioned_in(column.name) is unsupported.DEADLINES
        reason = "which a plan may miss" if is_deadline else ""
    column.take(role.name, reason)
    return found


def _weights(column: Column) -> Values:
    table, priorities = column.table, column.table.options.priorities
    if not priorities:
        if column.kind == "text":
            raise table.error(f"{column} holds words; {give_priorities(column)}")
        return values.amounts(column, "weight", 1)
    for at, label in enumerate(column.labels):
        if fold(label) not in priorities and not is_absent(label):
            raise table.error(
                f"{column.place(at)} is {shown(label)}; give that priority a weight too"
            )
    if blanks := [x for x in column.distinct if is_absent(x) and x not in priorities]:
        table.note(f"{column.place_of(blanks[0])} has no priority, so its weight is 1")
    return np.array([priorities.get(fold(label), 1) for label in column.labels], object)
