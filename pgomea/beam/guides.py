"""What a beam takes for promising: families of weights, by level and machine.

The centres were fitted on generated instances with uniform times. Tuning moves on from them.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from pgomea.flowshop.instance import Times

Guide = NDArray[np.float64]


class Family(ABC):
    centre: Guide
    spread: Guide  # how far each parameter is worth varying

    def __init__(self, times: Times) -> None:
        self.n, self.m = times.shape
        loads = times.sum(axis=0, dtype=np.float64)
        self.top_load = max(loads.max(), 1)
        self.busy = loads / self.top_load - 1
        self.early = np.linspace(1, -1, self.m)
        self.outer = self.early**2 - 1 / 3

    def step(self, rng: "np.random.Generator") -> Guide:
        return self.spread * rng.standard_normal(len(self.spread))

    @abstractmethod
    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> NDArray[np.float64]:
        """The kernel's two rows of weights, for children with each number of jobs placed."""


class FlowtimeGuides(Family):
    """Idle time and work delay each of the jobs to come, by a weight for each machine.

    With all machines and levels alike this is the published guide. It pays to weigh the first
    machines more while the schedule is young, and the last ones later.
    """

    def __init__(self, times: Times) -> None:
        super().__init__(times)
        long = min(max(math.log2(self.m / 5) / 2, 0), 1)  # 0 up to 5 machines, 1 from 20
        wide = min(self.m / self.n, 0.6)
        vast = min(max(math.log2(self.n / 200) / 4, 0), 1)  # 0 up to 200 jobs, 1 from 3200
        care = min(200 / self.n, 1) ** 0.8  # a bias in the work's weights adds up over the jobs
        self.centre, self.spread = np.transpose([
            (0.3 * vast - 0.14, 0.15),  # log of the idle weight
            (-0.2, 0.12),  # and its trend
            (0.37 - 0.17 * long, 0.08),  # its tilt towards the first machines
            (0.75 * long - 0.3, 0.08),  # and that tilt's trend
            (0.25, 0.12),  # its bow towards the outer machines
            (0.07 - 0.03 * vast, 0.08 * care),  # the work weight
            (0.02 * vast - 0.4 * wide * long, 0.05 * care),  # and its trend
            (1.1 * wide - 0.015 * vast, 0.06 * care),  # its tilt
            (0.6 * wide * long - 0.01 * vast, 0.06 * care),  # and that tilt's trend
            ((3 + 10 * long) * math.sqrt(vast), 1.5 + vast),  # the focus of both on busy machines
        ])  # fmt: skip

    def lengths(self, times: Times) -> NDArray[np.float64]:
        """Each job's times, with the busy machines counting most."""
        return np.asarray((times * np.round(np.exp(self.centre[-1] * self.busy), 6)).sum(axis=1))

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> NDArray[np.float64]:
        level, trend, tilt, tilt_trend, bow, work, work_trend, work_tilt, work_turn, focus = guide
        young = (1 - 2 * placed / self.n)[:, None]
        shape = 1 + (tilt + tilt_trend * young) * self.early + bow * self.outer
        idle = np.exp(level + trend * young) * shape.clip(min=0.01)
        work = work + work_trend * young + (work_tilt + work_turn * young) * self.early
        share = np.exp(np.clip(focus, -5, 50) * self.busy)
        to_come = (self.n - placed)[:, None, None]
        return np.asarray(np.stack([idle, work], axis=1) * to_come * share / share.sum())


class MakespanGuides(Family):
    """The bound, plus idle shares that count for much at first and for little in the end.

    Jobs with uneven times fit in few places, so it pays to place them while there is a choice.
    """

    def __init__(self, times: Times) -> None:
        super().__init__(times)
        # With many jobs per machine, one machine's load decides, and idling elsewhere is free.
        crowd = self.n / self.m**2
        discount = 7.5 * crowd if crowd < 0.6 else 4.5 + 1.85 * math.log(crowd / 0.6)
        level = 0.8 + 1.15 * max(math.log(self.m / 20), 0) - discount
        self.centre, self.spread = np.transpose([
            (level, 0.6),  # log of the weight
            (0.02, 0.12),  # how fast it falls
            (-0.55, 0.4),  # its bow towards the outer machines
            (-3.3, 0.5),  # log of the fronts' offset, in mean operations
            (0.06, 0.03),  # the price of an uneven job, in mean operations and beside the weight
        ])  # fmt: skip
        excess = times - times.mean(axis=0)
        drift = np.ptp(excess.cumsum(axis=1), axis=1)
        self.prices = times.mean() * (_standardised(times.std(axis=1)) + _standardised(drift))

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> NDArray[np.float64]:
        level, fall, bow, offset, price = np.clip(guide, -15, 5)
        odds = ((self.n + 0.5 - placed) / (4 * placed))[:, None]
        shares = np.exp(level + bow * self.outer) * odds**fall * (1 + self.m / self.n)
        offsets = np.broadcast_to(math.exp(offset) * self.top_load / self.n, shares.shape)
        prices = price * min(math.exp(level), 1.5) * (1 - placed / self.n)
        return np.column_stack([shares * self.top_load / self.m, offsets, prices])


def _standardised(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray((values - values.mean()) / (values.std() + 1e-9))
