"""How the plain beams rate nodes: from a guide's parameters to weights by level and machine.

Sizes count only within the ranges where the tables follow them, so that nothing is extrapolated
far. Clipping keeps weights positive and finite, however far tuning moves a guide.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.beam.weights import FLOWTIME, MAKESPAN, Guide, WeightTable
from pgomea.flowshop.times import Times

Floats = NDArray[np.float64]
LONGEST_JOB = 2**16 - 1  # that the plain beams take


class Family(ABC):
    """The guides of one kind of beam, for one shop."""

    table: ClassVar[WeightTable]
    column_factors: dict[str, float]  # how much of each of the table's columns this shop takes
    centre: Guide
    spread: Guide  # how far each parameter is worth varying

    def __init__(self, times: Times) -> None:
        self.n, self.m = times.shape
        loads = times.sum(axis=0, dtype=np.float64)
        self.busy = loads / max(loads.max(), 1) - 1
        self.early = np.linspace(1, -1, self.m)
        self.outer = self.early**2 - 1 / 3  # less its mean, so that it leaves the total alone

    def centre_of(self, table: WeightTable) -> Guide:
        return table.combined(self.column_factors)

    def phase(self, placed: NDArray[np.int64]) -> Floats:
        """A column that falls from 1 at the first level to -1 at the last."""
        return np.asarray(1 - 2 * placed / self.n)[:, None]

    def machine_shape(self, parameters: dict[str, float], phase: Floats) -> Floats:
        """By level and machine: the weights after their tilt and curvature."""
        tilt = parameters["tilt"] + parameters["tilt_trend"] * phase
        shape = 1 + tilt * self.early + parameters["curvature"] * self.outer
        return np.asarray(shape.clip(min=0.01))

    def machine_focus(self, parameters: dict[str, float]) -> Floats:
        return np.asarray(np.exp(np.clip(parameters["focus"], -5, 50) * self.busy))

    def step(self, rng: "np.random.Generator") -> Guide:
        return self.spread * rng.standard_normal(len(self.spread))

    @abstractmethod
    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> tuple[Floats, ...]:
        """The kernel's weights, with a row for the children with each number of jobs placed."""


class FlowtimeWeights(NamedTuple):
    idle: Floats
    work: Floats


class FlowtimeGuides(Family):
    """Idle time and work delay each of the jobs to come, by a weight for each machine.

    With all machines and levels alike this is the published guide. It pays to weigh the first
    machines more while the schedule is short, and the last ones later.
    """

    table = FLOWTIME

    def __init__(self, times: Times) -> None:
        super().__init__(times)
        machines = min(max(math.log2(self.m / 5) / 2, 0), 1)
        jobs = min(max(math.log2(self.n / 200) / 4, 0), 1)
        ratio = min(self.m / self.n, 0.6)
        self.column_factors = {
            "base": 1,
            "M": machines,
            "R": ratio,
            "R*M": ratio * machines,
            "N": jobs,
            "N^2": jobs**2,
            "sqrt(N)": math.sqrt(jobs),
            "M*sqrt(N)": machines * math.sqrt(jobs),
        }
        self.centre, self.spread = self.centre_of(self.table), self.table.spread.copy()
        # A bias in the work's weights adds up over the jobs, so long orders vary them less.
        of_work = [name.startswith("work") for name in self.table.rows]
        self.spread[of_work] *= min(200 / self.n, 1) ** 0.8
        self.spread[self.table.rows.index("focus")] += jobs  # as its centre grows with them

    def lengths(self, times: Times) -> Floats:
        """Each job's times, with the busy machines counting most."""
        focus = self.machine_focus(self.table.named(self.centre))
        # Rounded, since exponentials differ in their last bit between processors.
        return np.asarray((times * np.round(focus, 6)).sum(axis=1))

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> FlowtimeWeights:
        parameters, phase = self.table.named(guide), self.phase(placed)
        level = np.exp(parameters["level"] + parameters["trend"] * phase)
        idle = level * self.machine_shape(parameters, phase)
        tilt = parameters["work_tilt"] + parameters["work_tilt_trend"] * phase
        work = parameters["work"] + parameters["work_trend"] * phase + tilt * self.early
        focus, to_come = self.machine_focus(parameters), (self.n - placed)[:, None]
        return FlowtimeWeights(
            idle=idle * to_come * focus / focus.sum(), work=work * to_come * focus / focus.sum()
        )


class MakespanWeights(NamedTuple):
    soft: Floats
    sharpness: Floats
    lookahead: Floats
    other_lookahead: Floats
    lookahead_sharpness: Floats
    slope: Floats
    price: Floats
    # By machine. In the formula these are a, c, u and w.
    idle: Floats
    bound: Floats
    typical_risk: Floats
    long_risk: Floats


class ArtificialJobs(NamedTuple):
    """The times of two jobs that represent those to come."""

    typical: NDArray[np.int64]
    long: NDArray[np.int64]


class MakespanGuides(Family):
    """The weights of the formula in makespan.pxi. Times are in deviations of an operation.

    Idle time weighs most on the machines that a side reaches first. Long and uneven jobs fit in
    few places, so they have prices that get them placed while there is a choice.
    """

    table = MAKESPAN
    JITTER = 0.35  # of the prices: about as much as one trait of a job adds
    # Log of idle time's weight where `level` is 0. It is not in the table because it only sets the
    # unit: `level` can make up for another value, and the slope, risks and prices for that.
    IDLE_LEVEL = 0.875

    def __init__(self, times: Times) -> None:
        super().__init__(times)
        machines = min(max(math.log2(self.m / 20), -1.5), 1.6)
        jobs = min(max(math.log2(self.n / 64), -1.2), 3)
        self.column_factors = {"base": 1, "machines": machines, "jobs": jobs}
        self.centre, self.spread = self.centre_of(self.table), self.table.spread
        self.means = times.mean(axis=0)
        excess = times - self.means
        self.deviation = max(math.sqrt((excess**2).mean()), 0.5)  # even if all jobs are alike
        drift = np.ptp(excess.cumsum(axis=1), axis=1)
        self.traits = {
            "uneven_price": _standardised(excess.std(axis=1)),
            "drift_price": _standardised(drift),
            "length_price": _standardised(excess.sum(axis=1)),
        }

    def _named(self, guide: Guide) -> dict[str, float]:
        return self.table.named(guide.clip(-10, 10))

    def prices(self, guide: Guide) -> Floats:
        """Each guide has a different jitter, so that its beam ends at other orders."""
        parameters, seed = self._named(guide), np.rint(1000 * abs(guide)).astype(np.uint32)
        jitter = self.JITTER * np.random.default_rng(seed).standard_normal(self.n)
        prices = sum(parameters[name] * trait for name, trait in self.traits.items())
        return np.asarray(self.deviation * (prices + jitter))

    def artificial_jobs(self, guide: Guide) -> ArtificialJobs:
        parameters = self._named(guide)
        typical, long = (self.means + parameters[x] * self.deviation for x in ("typical", "long"))
        typical = typical.clip(min=0)
        typical *= LONGEST_JOB / max(typical.sum(), LONGEST_JOB)
        return ArtificialJobs(
            typical=typical.clip(0, LONGEST_JOB).astype(np.int64),
            long=long.clip(0, LONGEST_JOB).astype(np.int64),
        )

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> MakespanWeights:
        parameters, left = self._named(guide), (self.n - placed)[:, None]
        phase = 2 * left / self.n - 1
        ahead = left / (
            left + math.exp(parameters["ending"])
        )  # falls to 0, so that only the bound is left

        def trending(name: str) -> Floats:
            return np.asarray(parameters[name] + parameters[f"{name}_trend"] * phase)

        def tilted(name: str) -> Floats:
            return np.maximum(1 + parameters[f"{name}_tilt"] * self.early, 0)

        level = ahead * np.exp(trending("level"))
        per_machine = level / self.m
        edges = np.where(abs(self.early) == 1, math.exp(parameters["edge"]), 1)
        idle = per_machine * np.exp(self.IDLE_LEVEL + parameters["idle_trend"] * phase)
        return MakespanWeights(
            soft=ahead * math.exp(parameters["soft"]),
            # The 0.05 keeps it finite at the last level.
            sharpness=np.exp(-trending("blur")) / (self.deviation * (ahead + 0.05)),
            lookahead=ahead * parameters["lookahead"],
            other_lookahead=ahead * parameters["other_lookahead"],
            lookahead_sharpness=np.full(
                left.shape, math.exp(-parameters["lookahead_blur"]) / self.deviation
            ),
            slope=per_machine * trending("slope"),
            price=level * left / self.n,
            idle=idle * tilted("idle"),
            bound=np.broadcast_to(edges, (len(left), self.m)),
            typical_risk=per_machine * np.full(self.m, math.exp(parameters["typical_risk"])),
            long_risk=per_machine * np.exp(trending("long_risk")) * tilted("long_risk"),
        )


def _standardised(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) / (values.std() + 1e-9))
