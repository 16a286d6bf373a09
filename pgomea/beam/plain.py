"""The beams of the plain flowshop."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pgomea.beam.guides import FlowtimeGuides, Guide, MakespanGuides
from pgomea.beam.passes import BATCH, NO_PRUNING, Beams, window_for
from pgomea.engine._budget import Budget
from pgomea.flowshop.instance import MAX_MACHINES, Times
from pgomea.flowshop.layout import DTYPES
from pgomea.flowshop.run import ShopRun
from pgomea.simd import dispatch

LONGEST_JOB = 2**16 - 1


class PlainBeams(Beams):
    """The instance as the kernel takes it: whole times, and no job longer than 16 bits."""

    max_narrow_machines = MAX_MACHINES

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        whole, divisor = run.problem.plain_times
        times, scale, self.exact = _quantised(whole)
        self.scale = scale * divisor
        m, horizon = times.shape[1], times.max(axis=1).sum() + times.max(axis=0).sum()
        lane = "u16" if horizon < 2**16 and m <= self.max_narrow_machines else "u32"
        self.module, self.times = dispatch.kernel("beam", lane), times.astype(DTYPES[lane])
        # No job starts on a machine before the quickest has reached it.
        ends = (times, times[:, ::-1])[: self.sides]
        self.starts = [(own.cumsum(axis=1) - own).min(axis=0) for own in ends]
        super().__init__(run, max_memory, 2 * self.sides * m * self.times.itemsize)


class FlowtimeBeams(PlainBeams):
    family: FlowtimeGuides
    max_narrow_machines = 32  # in 16 bits, the weighted mean of more idle times is too coarse

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        super().__init__(run, max_memory)
        self.family = FlowtimeGuides(self.times)
        self.shortest_first = np.argsort(self.family.lengths(self.times), kind="stable")

    def kernels(self, guide: Guide) -> Callable[[int, Budget], Any]:
        def make(max_width: int, budget: Budget) -> Any:
            beam = self.module.FlowtimeBeam(self.times, self.starts, max_width, budget)
            beam.limit_choice(self.shortest_first, window_for(self.run.n))
            return beam

        return make


class MakespanBeams(PlainBeams):
    family: MakespanGuides
    sides, least_width = 2, BATCH

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        super().__init__(run, max_memory)
        self.family = MakespanGuides(self.times)

    def kernels(self, guide: Guide) -> Callable[[int, Budget], Any]:
        return partial(self.module.MakespanBeam, self.times, self.starts, self.family.prices)

    def prune_at(self, slack: float) -> int:
        best = self.run.objective.value(self.run.budget.score)
        # Rounded times may lengthen a critical path by half a unit for each of its operations.
        margin = 0 if self.exact else sum(self.times.shape) / 2 + 1
        return round(min((best * self.scale + 1e-9) * (1 + slack) + margin, NO_PRUNING))


def _quantised(times: Times) -> tuple[Times, float, bool]:
    """Whole times in proportion to `times`, the factor, and whether nothing was rounded."""
    longest = times.sum(axis=1).max()
    if times.dtype.kind == "i":
        unit = max(int(np.gcd.reduce(times, axis=None)), 1)
        if longest // unit <= LONGEST_JOB:
            return times // unit, 1 / unit, True
    room = LONGEST_JOB - times.shape[1]
    return np.rint(times / longest * room).astype(np.int64), room / float(longest), False
