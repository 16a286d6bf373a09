"""When each operation starts and ends."""

from functools import cached_property
from typing import Any

import numpy as np

from pgomea.engine.checks import Order
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.dispatching import dispatched
from pgomea.flowshop.features import is_whole
from pgomea.flowshop.instance import Instance, Times, features_of
from pgomea.flowshop.problem import general_evaluator
from pgomea.flowshop.tables import Tables, tables_for


class Timetable:
    """The earliest start and end of every operation. Users get it as a `Schedule`."""

    def __init__(self, instance: Instance, order: Order) -> None:
        self.instance, self.order = instance, order
        times = instance.times
        self.unit: Times = np.zeros(times.shape, np.int64)
        if not features_of(instance).timing():
            self.start: Times = np.empty_like(times)
            self.start[order] = earliest_starts(times[order])
            self.end: Times = self.start + times
            self.setup: Times = np.zeros_like(times)
            self.blocked: Times = np.zeros_like(times)
        elif (tables := tables_for(instance, MAKESPAN)).hybrid:
            self.start, self.setup, self.unit = dispatched(tables, order)
            self.end, self.blocked = self.start + tables.times, np.zeros_like(self.start)
        else:
            by_job = (x[np.argsort(order)] for x in _in_sequence(tables, order))
            self.start, self.end, self.setup, self.blocked = by_job

    @property
    def makespan(self) -> float:
        """When the last job ends."""
        value: float = self.end[:, -1].max().item()
        return value

    @property
    def flowtime(self) -> float:
        """The sum of the times from each job's release to its end."""
        release = 0 if self.instance.release is None else self.instance.release[self.order]
        # Python's ints do not overflow, and a running sum rounds as the kernels do.
        value: float = (self.end[self.order, -1] - release).astype(object).cumsum()[-1]
        return value

    @cached_property
    def tardiness(self) -> Times:
        """By how much each job ends after its due date, or 0."""
        ends, due = self.end[:, -1], self.instance.due
        if due is None:
            return np.zeros_like(ends)
        late = np.maximum(ends - due, 0)
        whole = ends.dtype.kind == "i" and is_whole(late)  # one job without a due date makes floats
        return np.asarray(late.astype(np.int64) if whole else late)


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
