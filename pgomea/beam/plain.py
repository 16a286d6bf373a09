"""The beams of the plain flowshop."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pgomea.beam.guides import LONGEST_JOB, FlowtimeGuides, MakespanGuides
from pgomea.beam.passes import NO_PRUNING, Beams, window_for, with_window
from pgomea.beam.weights import Guide
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget
from pgomea.flowshop.layout import DTYPES
from pgomea.flowshop.problem import in_plain_lanes
from pgomea.flowshop.run import ShopRun
from pgomea.flowshop.times import Times
from pgomea.simd import dispatch

ALL_JOBS_TRIED = 1000  # up to which a makespan beam has no window


class PlainBeams(Beams):
    """The instance as the kernel takes it: whole times, and no job longer than 16 bits."""

    max_narrow_machines: int  # in 16 bits, the weighted mean of more idle times is too coarse

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        whole, divisor, _ = in_plain_lanes(run.instance, run.criterion.summed)
        times, scale, self.exact = _quantised(whole)
        self.scale = scale * divisor
        m, horizon = times.shape[1], times.max(axis=1).sum() + times.max(axis=0).sum()
        lane = "u16" if horizon < 2**16 and m <= self.max_narrow_machines else "u32"
        self.module, self.times = dispatch.kernel("beam", lane), times.astype(DTYPES[lane])
        # No job starts on a machine before the quickest has reached it.
        ends = (times, times[:, ::-1])[: self.sides]
        self.starts = [(side.cumsum(axis=1) - side).min(axis=0) for side in ends]
        super().__init__(run, max_memory, 2 * self.sides * m * self.times.itemsize)


class FlowtimeBeams(PlainBeams):
    family: FlowtimeGuides
    max_narrow_machines = 32

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        super().__init__(run, max_memory)
        self.family = FlowtimeGuides(self.times)
        self.shortest_first = np.argsort(self.family.lengths(self.times), kind="stable")

    def kernels(self, guide: Guide) -> Callable[[int, Budget], Any]:
        make = partial(self.module.FlowtimeBeam, self.times, self.starts)
        return with_window(make, self.shortest_first, window_for(self.run.n))


class MakespanBeams(PlainBeams):
    family: MakespanGuides
    sides = 2
    least_width = 12
    max_narrow_machines = 100

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        super().__init__(run, max_memory)
        self.family = MakespanGuides(self.times)
        # The ends of an order need jobs whose times rise or fall along the route.
        skews = ((self.times - self.family.means) * self.family.early).sum(axis=1)
        self.steepest_first = np.argsort(-abs(skews), kind="stable")

    def kernels(self, guide: Guide) -> Callable[[int, Budget], Any]:
        prices, artificial = self.family.prices(guide), self.family.artificial_jobs(guide)
        n = self.run.n
        make = partial(self.module.MakespanBeam, self.times, self.starts, prices, artificial)
        return with_window(make, self.steepest_first, n if n <= ALL_JOBS_TRIED else window_for(n))

    def widened(self, width: int) -> int:
        """Many passes with different guides beat one wide pass, so the width grows slowly."""
        return width + BATCH_SIZE // 2

    def prune_at(self) -> int:
        best = self.run.objective.value(self.run.budget.score)
        # Rounded times may lengthen a critical path by half a unit for each of its operations.
        margin = 0 if self.exact else sum(self.times.shape) / 2 + 1
        return round(min(best * self.scale + 1e-9 + margin, NO_PRUNING))


def _quantised(times: Times) -> tuple[Times, float, bool]:
    """Whole times in proportion to `times`, the factor, and whether nothing was rounded."""
    longest = times.sum(axis=1).max()
    if times.dtype.kind == "i":
        unit = max(int(np.gcd.reduce(times, axis=None)), 1)
        if longest // unit <= LONGEST_JOB:
            return times // unit, 1 / unit, True
    room = LONGEST_JOB - times.shape[1]  # since each time may be rounded up
    return np.rint(times / longest * room).astype(np.int64), room / float(longest), False
