"""When each operation starts and ends."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pgomea.engine.checks import Order
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.decimals import common_denominator, scaled, unscaled, with_rounding_margin
from pgomea.flowshop.dispatching import dispatched
from pgomea.flowshop.features import is_whole, split_due
from pgomea.flowshop.instance import Instance, Times, features_of
from pgomea.flowshop.problem import general_evaluator, whole_times
from pgomea.flowshop.tables import Tables, tables_for


class Timetable:
    """The earliest start and end of every operation. Users get it as a `Schedule`."""

    def __init__(self, instance: Instance, order: Order) -> None:
        self.instance, self.order = instance, order
        self.unit: Times = np.zeros(instance.times.shape, np.int64)
        if not features_of(instance).timing():
            times, scale = whole_times(instance)
            start = earliest_starts(times[order])[np.argsort(order)]
            spans = [start, start + times, np.zeros_like(times), np.zeros_like(times)]
        elif (tables := tables_for(instance, MAKESPAN)).hybrid:
            (start, setup, self.unit), scale = dispatched(tables, order), tables.time_scale
            spans = [start, start + tables.times, setup, np.zeros_like(start)]
        else:
            spans = [x[np.argsort(order)] for x in _in_sequence(tables, order)]
            scale = tables.time_scale
        self.start, self.end, self.setup, self.blocked = (unscaled(x, scale) for x in spans)
        # Sums and differences are exact only in the whole units, of which `scale` make one.
        self._ends, self._scale = spans[1][:, -1].copy(), scale

    @property
    def makespan(self) -> float:
        """When the last job ends."""
        value: float = self.end[:, -1].max().item()
        return value

    @property
    def flowtime(self) -> float:
        """The sum of the times from each job's release to its end."""
        release = self.instance.release
        flows = self._ends
        if release is not None:
            flows = flows - self._in_units(release)
        return _total(flows[self.order], self._scale)

    @cached_property
    def tardiness(self) -> Times:
        """For each job, the time by which it ends after its due date, or 0 if it is on time."""
        late, scale = self._lateness
        late = unscaled(np.maximum(late, 0), scale)
        whole = self.end.dtype.kind == "i" and all(x % 1 == 0 and x < 2**63 for x in late)
        return late.astype(np.int64 if whole else np.float64)

    @cached_property
    def _lateness(self) -> tuple[Times, int]:
        """Each end less its due date as a Python number, and how many of those make one."""
        ends, due = self._ends, self.instance.due
        dated, due = split_due(np.full(len(ends), math.inf) if due is None else due)
        due = self._in_units(due)
        finer = (common_denominator(due) or 1) if is_whole(ends) else 1
        late = _as_python(ends) * finer - _as_python(scaled(due, finer))
        if not is_whole(ends):
            late[(due < ends) & (ends <= with_rounding_margin(due, self.end.shape))] = 0
        late[~dated] = -math.inf
        return late, self._scale * finer

    def _in_units(self, moments: Times) -> Times:
        if self._scale == 1 and not is_whole(self._ends):
            return moments
        moments = scaled(moments, self._scale)
        return moments.astype(np.int64) if is_whole(moments) else moments


def lateness(timetable: Timetable) -> list[float | None]:
    """By job. It is negative for one that is early, and None for one without a due date."""
    late, scale = timetable._lateness
    return [None if x == -math.inf else x for x in unscaled(late, scale).tolist()]


def total_tardiness(timetable: Timetable) -> float:
    late, scale = timetable._lateness
    return _total(np.maximum(late, 0)[timetable.order], scale)


def _as_python(numbers: Times) -> Times:
    """Python's ints neither overflow nor round."""
    return (numbers.astype(np.int64) if is_whole(numbers) else numbers).astype(object)


def _total(numbers: Times, scale: int) -> float:
    value: float = numbers.astype(object).cumsum()[-1]  # a running sum rounds as the kernels do
    return value if scale == 1 else value / scale


def _in_sequence(tables: Tables, order: Order) -> tuple[Times, Times, Times, Times]:
    """Starts, ends, setups and times blocked, by position, where no job overtakes."""
    evaluator: Any = general_evaluator(tables)
    times = tables.times[order]
    fronts = evaluator.fronts(order).astype(times.dtype)
    setups = np.broadcast_to(tables.setups_between(np.append(-1, order[:-1]), order), times.shape)
    leaves, entries = fronts[1:], tables.release[order]
    if tables.flow == "no-wait":
        entries = np.maximum(entries, leaves[:, 0] - times[:, 0])
    starts = np.maximum(np.column_stack([entries, leaves[:, :-1]]), fronts[:-1] + setups)
    ends = starts + times if tables.flow == "blocking" else leaves
    return starts, ends, setups, leaves - ends


def earliest_starts(times: Times) -> Times:
    """The start times of the rows in their order, one anti-diagonal at a time.

    The running sums of `fronts` are quicker, but round fractions unlike the kernels.
    """
    n, m = times.shape
    padded = np.pad(times, ((1, 0), (1, 0))).ravel()
    start, end = np.zeros_like(padded), np.zeros_like(padded)
    for diagonal in range(2, n + m + 1):
        cells = np.arange(max(1, diagonal - m), min(n, diagonal - 1) + 1) * m + diagonal
        start[cells] = np.maximum(end[cells - 1], end[cells - m - 1])
        end[cells] = start[cells] + padded[cells]
    return start.reshape(n + 1, m + 1)[1:, 1:]
