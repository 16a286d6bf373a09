"""When each operation starts and ends."""

import numpy as np

from pgomea.engine.checks import Order
from pgomea.flowshop.instance import Instance, Times


class Timetable:
    """The earliest start and end of every operation. Users get it as a `Schedule`."""

    def __init__(self, instance: Instance, order: Order) -> None:
        self.instance, self.order = instance, order
        self.start: Times = np.empty_like(instance.times)
        self.start[order] = earliest_starts(instance.times[order])
        self.end: Times = self.start + instance.times

    @property
    def makespan(self) -> float:
        """When the last job ends."""
        value: float = self.end[self.order[-1], -1].item()
        return value

    @property
    def flowtime(self) -> float:
        """The sum of the times at which the jobs end."""
        # Python's ints do not overflow, and a running sum rounds as the kernels do.
        value: float = self.end[self.order, -1].astype(object).cumsum()[-1]
        return value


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
