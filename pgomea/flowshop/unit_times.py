"""Processing times that differ between the machines of a stage."""

import math
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pgomea.engine.checks import MAX_ITEMS, shown
from pgomea.flowshop.features import EXACT
from pgomea.flowshop.times import MAX_MACHINES, Times, check_size, checked_times, is_row
from pgomea.flowshop.units import Units, has_lists

MAX_UNIT_TIMES = 10**8


class GivenTimes(NamedTuple):
    shortest: Times  # by job and stage; 0 where no machine can run the job
    listed: dict[int, Times]  # [job][unit], for the stages at which a cell lists its machines


def split_times(given: Any) -> GivenTimes:
    try:
        return GivenTimes(checked_times(given), {})
    except (TypeError, ValueError):
        rows = given.to_numpy(object) if hasattr(given, "columns") else given
        if not _may_list_machines(rows):
            raise
    table, listed = [list(row) for row in rows], {}
    if len(set(map(len, table))) == 1:  # or else `checked_times` names the short row
        for stage, cells in enumerate(zip(*table, strict=True)):
            if has_lists(cells):
                listed[stage] = _times_of_stage(stage, cells)
                for row, time in zip(table, listed[stage].min(axis=1).tolist(), strict=True):
                    row[stage] = 0 if time == math.inf else int(time) if time % 1 == 0 else time
    return GivenTimes(checked_times(table), listed)


def _may_list_machines(rows: Any) -> bool:
    """The size comes first, since a huge table would take long to look through."""
    if not is_row(rows) or not len(rows) or not is_row(first := next(iter(rows))):
        return False
    check_size(len(rows), len(first))
    is_table = all(is_row(row) and len(row) <= MAX_MACHINES for row in rows)
    return is_table and any(map(has_lists, rows))


def _times_of_stage(stage: int, cells: tuple[Any, ...]) -> Times:
    first = next(job for job, cell in enumerate(cells) if is_row(cell))
    count, found = len(cells[first]), []
    if count > MAX_ITEMS or count * len(cells) > MAX_UNIT_TIMES:
        raise ValueError(f"job {first} lists {count} times at stage {stage}, which is too many")
    for job, cell in enumerate(cells):
        times = cell if is_row(cell) else [cell] * count
        if not len(times):
            raise ValueError(f"job {job} lists no time at stage {stage}")
        if len(times) != count:
            raise ValueError(
                f"at stage {stage}, job {job} lists {len(times)} times and job {first} lists "
                f"{count}; give one for each machine, with None where the job cannot run"
            )
        found.append([_time(job, stage, unit, time) for unit, time in enumerate(times)])
    return np.array(found, np.float64) + 0.0  # minus zero becomes zero


def _time(job: int, stage: int, unit: int, time: Any) -> float:
    if time is None:
        return math.inf
    is_number = isinstance(time, Real) or type(time).__name__ == "Decimal"
    if is_number and not isinstance(time, bool | np.timedelta64):
        if time == time and (0 <= time < EXACT or time == math.inf):
            return float(time)
        error: type[Exception] = ValueError
    else:
        error = TypeError
    raise error(
        f"the time of job {job} on machine {unit} of stage {stage} is {shown(time)}; give a number "
        "from 0 to 2**53, or None if the job cannot run there"
    )


def by_unit(times: GivenTimes, units: Units) -> Times | None:
    """[job][unit], or None if the machines of each stage are alike."""
    if all((x == times.shortest[:, [stage]]).all() for stage, x in times.listed.items()):
        return None
    if len(times.shortest) * len(units) > MAX_UNIT_TIMES or times.shortest.max() >= EXACT:
        raise ValueError(
            f"times by machine are limited to {MAX_UNIT_TIMES} in all, and each to 2**53"
        )
    found = np.repeat(times.shortest.astype(np.float64), units.counts, axis=1)
    for stage, table in times.listed.items():
        found[:, units.of_stage(stage)] = table
    return found


def unlike_stages(shortest: Times, unit_times: Times, units: Units) -> tuple[Times | None, ...]:
    tables = enumerate(units.by_stage(unit_times))
    return tuple(None if (x == shortest[:, [stage]]).all() else x for stage, x in tables)


def nested_times(shortest: Times, unit_times: Times, units: Units) -> list[list[Any]]:
    """As `Instance` takes them."""
    rows: list[list[Any]] = shortest.tolist()
    for stage, table in enumerate(unlike_stages(shortest, unit_times, units)):
        for row, times in zip(rows, [] if table is None else table.tolist(), strict=False):
            row[stage] = [None if x == math.inf else int(x) if x % 1 == 0 else x for x in times]
    return rows
