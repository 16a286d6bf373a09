"""Columns of waiting or transport times, and which operation each follows."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.tables import values
from pgomea.files.tables.alternatives import Group
from pgomea.files.tables.table import Column
from pgomea.files.tables.values import Values


def is_lag(column: Column) -> bool:
    if column.given:
        return column.given == "lag"
    is_wanted = column.table.options.columns is None and not column.is_unsupported
    return is_wanted and column.proposed == "lag" and column.kind == "numbers"


def is_rest(column: Column) -> bool:
    is_wanted = column.table.options.columns is None
    return is_wanted and column.kind == "numbers" and headings.is_rest(column.name)


def names_a_machine(column: Column, machines: Sequence[Column]) -> bool:
    """Whether it is like "Wait after Saw", beside the machine Saw."""
    if column.given or not headings.mentions(column.name, headings.WAIT | headings.TRANSPORT):
        return False
    return _named(column, machines) is not None


def _named(column: Column, machines: Sequence[Column]) -> int | None:
    """The first machine in a heading such as "Transport Saw to Paint"."""
    subject = headings.subject(column.name)
    names = {headings.subject(x.name): at for at, x in enumerate(machines) if x is not column}
    for size in range(len(subject), 0, -1):
        if subject[:size] in names and (size == len(subject) or subject[size:] in names):
            return names[subject[:size]]
    return None


def machine_of(column: Column, machines: Sequence[Column]) -> int | None:
    """With a column for each machine: the one that it names, or else the one beside it."""
    if (named := _named(column, machines)) is not None and words.split(machines[named].name):
        return named
    before = [at for at, x in enumerate(machines) if x.at < column.at]
    if _comes_first(column):
        return len(before) if len(before) < len(machines) else None
    is_last = len(before) == len(machines) > 1 and not headings.mentions(column.name, {"after"})
    if before and not column.given and (is_last or _may_be_a_machine(column)):
        column.table.note(
            f"{column} was read as a wait after {shown(machines[before[-1]].name)} alone; if it is "
            f"a machine, {column.remedy('machine')}"
        )
    return before[-1] if before else None


def _may_be_a_machine(column: Column) -> bool:
    return set(words.split(column.name)) <= headings.TRANSPORT


def _comes_first(column: Column) -> bool:
    found = words.split(column.name)
    is_towards = found[1:2] == ["to"] and "next" not in found
    return is_towards or headings.mentions(column.name, headings.BEFORE)


def after_operations(
    waits: Sequence[tuple[Column, Values]], stages: Sequence[Group], skips: NDArray[np.bool_]
) -> Values | None:
    """The sum of these columns' lags, by routing and machine."""
    if not waits:
        return None
    total = np.zeros(skips.shape, object)
    for column, lags in waits:
        is_before = _comes_first(column)
        column.take("lag", "before the operation" if is_before else "")
        total += _moved_back(column, lags, stages, skips) if is_before else lags
    return values.scaled(total, 1)


def _moved_back(
    column: Column, lags: Values, stages: Sequence[Group], skips: NDArray[np.bool_]
) -> Values:
    """A wait before an operation is one after the job's operation before it."""
    moved, carried = np.zeros_like(lags), np.zeros(len(lags), object)
    for stage in reversed(stages):
        visits = ~skips[:, stage.members].all(axis=1)
        moved[:, stage.members] = np.where(visits, carried, 0)[:, None]
        carried = np.where(visits, lags[:, stage.members].max(axis=1), carried)
    if carried.any():
        column.table.note(
            f"{column} has waits before a job's first operation, which were left out; give those "
            "as release dates"
        )
    return moved
