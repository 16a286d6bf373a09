"""When each operation starts and ends."""

from functools import cached_property
from typing import Any

import numpy as np

from pgomea.engine.checks import Order
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.decimals import decimal_scale, scaled, unscaled
from pgomea.flowshop.dispatching import dispatched
from pgomea.flowshop.features import is_whole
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

    @property
    def makespan(self) -> float:
        """When the last job ends."""
        value: float = self.end[:, -1].max().item()
        return value

    @property
    def flowtime(self) -> float:
        """The sum of the times from each job's release to its end."""
        release = self.instance.release
        flows, scale = _difference(self.end[:, -1], np.array(0) if release is None else release)
        # Python's ints do not overflow, and a running sum rounds as the kernels do.
        value: float = flows[self.order].astype(object).cumsum()[-1]
        return value if scale == 1 else value / scale

    @cached_property
    def tardiness(self) -> Times:
        """For each job, the time by which it ends after its due date, or 0 if it is on time."""
        ends, due = self.end[:, -1], self.instance.due
        late = unscaled(*_difference(ends, ends if due is None else np.minimum(due, ends)))
        whole = ends.dtype.kind == "i" and is_whole(late)  # one job without a due date makes floats
        return late.astype(np.int64) if whole else late


def _difference(later: Times, earlier: Times) -> tuple[Times, int]:
    """In whole units if there are any, and how many of those make one."""
    scale = decimal_scale(later, earlier)
    return scaled(later, scale) - scaled(earlier, scale), scale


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
