"""What a beam takes for promising: families of weights, by level and machine.

The centres were fitted on generated instances with uniform times. Tuning moves on from them.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from pgomea.flowshop.times import Times

Guide = NDArray[np.float64]
LONGEST_JOB = 2**16 - 1  # that the plain beams take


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
        """The kernel's weights, for children with each number of jobs placed."""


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
            (0.3 * vast + 0.2 * vast**2 - 0.14, 0.15),  # log of the idle weight
            (-0.2, 0.12),  # and its trend
            (0.37 - 0.17 * long + 0.12 * vast**2, 0.08),  # its tilt towards the first machines
            (0.75 * long - 0.3, 0.08),  # and that tilt's trend
            (0.25, 0.12),  # its bow towards the outer machines
            (0.07 - 0.03 * vast, 0.08 * care),  # the work weight
            (0.02 * vast - 0.4 * wide * long, 0.05 * care),  # and its trend
            (1.1 * wide - 0.006 * vast, 0.06 * care),  # its tilt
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
    """The weights of the formula in makespan.pxi. Times are in deviations of an operation.

    Idle time weighs most on the machines that a side reaches first. Long and uneven jobs fit in
    few places, so they have prices that get them placed while there is a choice.
    """

    # A centre for 64x20, its change per doubling of the machines and of the jobs, and a spread.
    # A trend is how much more the parameter above it is at the first level than half-way.
    PARAMETERS: ClassVar = {
        "level": (-0.46, 1.6, -0.77, 0.3),  # log of the factor of idle, slope, risks and price
        "level_trend": (0.31, 0.55, -0.36, 0.2),
        "idle_trend": (1.02, 0.47, -0.03, 0.2),
        "idle_tilt": (2.23, 0.52, -0.19, 0.25),
        "ending": (-0.02, -1.82, 1.26, 0.5),  # log of the jobs left when the bound takes over
        "soft": (0.72, 0.98, -0.37, 0.25),  # log
        "blur": (1.03, 1.08, 0.52, 0.35),  # log of 1 / sharpness
        "blur_trend": (-0.01, 1.46, -0.76, 0.35),
        "edge": (-2.39, -0.33, -1, 0.6),  # log of c on the first and the last machine
        "typical_risk": (-0.54, 0.57, 0.17, 0.5),  # log of the sum of u
        "long_risk": (1.02, 0.34, -0.2, 0.3),  # log of the sum of w
        "long_risk_trend": (0.17, 0.69, 0.57, 0.3),
        "long_risk_tilt": (0.87, 0.45, -0.23, 0.25),
        "typical": (0.47, -0.11, 0.34, 0.2),  # how much longer than the mean these two jobs are
        "long": (1.53, 0.89, 0.28, 0.4),
        "slope": (1.93, 0.12, 0.44, 0.2),
        "slope_trend": (0.02, 0.18, 0.04, 0.2),
        "own_outlook": (0.21, 0.04, 0.06, 0.12),
        "other_outlook": (1.2, 0.99, -0.3, 0.2),
        "tolerance": (2.15, 1.85, -0.78, 0.3),  # log of 1 / choosiness
        "uneven_price": (0.28, 0.1, -0.07, 0.07),
        "drift_price": (0.23, -0.02, -0.15, 0.07),
        "length_price": (0.39, 0.18, -0.24, 0.07),
    }
    JITTER = 0.35  # of the prices

    def __init__(self, times: Times) -> None:
        super().__init__(times)
        machines = min(max(math.log2(self.m / 20), -1.5), 1.6)
        jobs = min(max(math.log2(self.n / 64), -1.2), 3)
        centre, by_machines, by_jobs, self.spread = np.transpose([*self.PARAMETERS.values()])
        self.centre = centre + machines * by_machines + jobs * by_jobs
        self.means = times.mean(axis=0)
        excess = times - self.means
        self.deviation = max(math.sqrt((excess**2).mean()), 0.5)
        drift = np.ptp(excess.cumsum(axis=1), axis=1)
        self.traits = {
            "uneven_price": _standardised(excess.std(axis=1)),
            "drift_price": _standardised(drift),
            "length_price": _standardised(excess.sum(axis=1)),
        }

    def _named(self, guide: Guide) -> dict[str, float]:
        return dict(zip(self.PARAMETERS, guide.clip(-10, 10).tolist(), strict=True))

    def prices(self, guide: Guide) -> NDArray[np.float64]:
        """Each guide has a jitter of its own, so that its beam ends at other orders."""
        own, seed = self._named(guide), np.rint(1000 * abs(guide)).astype(np.uint32)
        jitter = self.JITTER * np.random.default_rng(seed).standard_normal(self.n)
        prices = sum(own[name] * trait for name, trait in self.traits.items())
        return np.asarray(self.deviation * (prices + jitter))

    def stand_ins(self, guide: Guide) -> NDArray[np.int64]:
        """The times of the typical job and of the long one."""
        own = self._named(guide)
        typical, long = (self.means + own[x] * self.deviation for x in ("typical", "long"))
        typical = typical.clip(min=0)
        typical *= LONGEST_JOB / max(typical.sum(), LONGEST_JOB)
        return np.array([typical, long]).clip(0, LONGEST_JOB).astype(np.int64)

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> NDArray[np.float64]:
        own, left = self._named(guide), (self.n - placed)[:, None]
        young, ahead = 2 * left / self.n - 1, left / (left + math.exp(own["ending"]))

        def trending(name: str) -> NDArray[np.float64]:
            return np.asarray(own[name] + own[f"{name}_trend"] * young)

        def tilted(name: str) -> NDArray[np.float64]:
            return np.maximum(1 + own[f"{name}_tilt"] * self.early, 0)

        level = ahead * np.exp(trending("level"))
        per_machine = level / self.m
        edges = np.where(abs(self.early) == 1, math.exp(own["edge"]), 1)
        return np.hstack(
            [
                ahead * math.exp(own["soft"]),
                np.exp(-trending("blur")) / (self.deviation * (ahead + 0.05)),
                ahead * own["own_outlook"],
                ahead * own["other_outlook"],
                np.full(left.shape, math.exp(-own["tolerance"]) / self.deviation),
                per_machine * trending("slope"),
                level * left / self.n,
                per_machine * np.exp(0.875 + own["idle_trend"] * young) * tilted("idle"),
                np.broadcast_to(edges, (len(left), self.m)),
                per_machine * np.full(self.m, math.exp(own["typical_risk"])),
                per_machine * np.exp(trending("long_risk")) * tilted("long_risk"),
            ]
        )


def _standardised(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray((values - values.mean()) / (values.std() + 1e-9))
