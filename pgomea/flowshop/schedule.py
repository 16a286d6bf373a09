"""When each operation starts and ends."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine.checks import Order, permutation
from pgomea.flowshop.files.reading import FilePath, as_path
from pgomea.flowshop.instance import Instance, Times
from pgomea.flowshop.sources import InstanceLike, as_instance


class Schedule:
    """The earliest start and end of every operation, when the jobs run in the given order.

    An operation of no length still waits for its job and its machine.

    Attributes
    ----------
    instance, order
        What was given.
    start, end
        Indexed like the instance's times: `start[job, machine]`.
    """

    def __init__(self, instance: InstanceLike, order: ArrayLike) -> None:
        self.instance: Instance = as_instance(instance)
        self.order: Order = permutation("order", order, self.instance.n_jobs)
        times = self.instance.times
        self.start: Times = np.empty_like(times)
        self.start[self.order] = earliest_starts(times[self.order])
        self.end: Times = self.start + times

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

    def write(self, path: FilePath, *, format: str | None = None) -> None:
        """Save a row for every operation: its position, job, machine, start and end.

        The suffix gives the format, unless `format` does: "csv", "xlsx" or "json". The file is
        replaced in one step.
        """
        from pgomea.flowshop.files import atomic, schedule_forms

        path = as_path(path)
        format = schedule_forms.checked_format(self.instance, path, format)
        atomic.replace(path, schedule_forms.encode(self, format))

    def __reduce__(self) -> tuple[Any, ...]:
        return Schedule, (self.instance, self.order)

    def __repr__(self) -> str:
        return (
            f"<Schedule of {self.instance!r}: makespan {self.makespan}, flowtime {self.flowtime}>"
        )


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
