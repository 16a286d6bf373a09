"""What a table of times gives, whether it has a row per job or a row per operation."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from pgomea.files.tables.account import leave_out
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values

OF_A_JOB = ("due", "release", "weight", "quantity", "family")
OF_A_MACHINE = ("count", "available")

Facts = dict[str, Column]  # by role


class Work(NamedTuple):
    """The arrays are by routing and machine."""

    machines: list[str]  # empty if they have no names
    times: Values
    skips: NDArray[np.bool_]
    setups: Values | None  # those that do not depend on the job before
    pieces: list[int | None]  # by machine: for how many pieces its times are
    units: Units
    of_jobs: Facts
    of_machines: Facts
    parallel: list[int] | None = None


class Routings(Protocol):
    table: Table
    key: Column | None  # where the names are
    names: list[str]  # one for each routing, or none
    machines: list[str]

    def __len__(self) -> int: ...

    def name_column(self) -> Column:
        """A cell for each of the names."""

    def read(self, used: Sequence[int], alone: bool) -> Work:
        """The routings at these positions."""


def facts(columns: Sequence[Column], roles: Sequence[str], **renamed: str) -> Facts:
    """The column for each role that has one. `renamed` says what a heading means here."""
    found: Facts = {}
    for column in sorted(columns, key=lambda x: not x.given):
        is_since = column.role == "availability" and column.kind == "dates"
        role = "available" if is_since else column.role or ""
        role = renamed.get(role, role)
        if role not in roles or (column.table.options.columns is not None and not column.given):
            continue
        if role in found:
            if column.given:
                raise column.table.error(f"{found[role]} and {column} both have the role {role}")
            if column.kind != "nothing":
                column.leave_out(f"{found[role]} is the {role}; to swap, {column.remedy(role)}")
        elif not column.given and column.kind in ("nothing", "text" if role != "family" else ""):
            leave_out(column)
        else:
            column.use(role)
            found[role] = column
    return found


def of_jobs(columns: Sequence[Column]) -> Facts:
    return facts(columns, OF_A_JOB, available="release")


def of_machines(columns: Sequence[Column]) -> Facts:
    return facts(columns, OF_A_MACHINE, quantity="count", release="available")
