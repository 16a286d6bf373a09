"""One worker's search for a plan.

A plan is an order, which stands for its schedule, or the two arrays of `Turns` as one.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pgomea.engine._budget import Budget
from pgomea.engine.run import Run
from pgomea.files.schedule import Schedule, schedule_of
from pgomea.flowshop import evaluators
from pgomea.flowshop.run import STEP_OPERATIONS
from pgomea.flowshop.sequences import Turns
from pgomea.flowshop.times import Times
from pgomea.planning.problem import PlanProblem

if TYPE_CHECKING:
    from pgomea.flowshop._simulator import Simulator


class Timed(NamedTuple):
    """Of two plans with one score, that whose jobs end sooner is the better."""

    score: int
    completions: float  # their sum
    makespan: float
    plan: Times

    def rank(self) -> tuple[int, float]:
        return self.score, self.completions


class PlanRun(Run):
    def __init__(self, problem: PlanProblem, budget: Budget, seed: int, worker: int = 0) -> None:
        self.problem, self.simulator = problem, evaluators.simulator(problem.tables)
        super().__init__(self.simulator, budget, seed, worker)
        self.step = STEP_OPERATIONS // (problem.instance.times.size + 200) // 4 + 1
        self.best = Timed(budget.score, math.inf, math.inf, np.arange(self.n))
        self._unpriced = self.simulator
        if problem.tables.per_move:
            self._unpriced = evaluators.simulator(replace(problem.tables, per_move=0))
        self.values: dict[float, float] = {}  # the criterion's own, by that with the moves' price

    def offer(self, plan: Times) -> None:
        """The budget only knows scores, so the run keeps its best plan too."""
        timed = self._timed(plan)
        if timed.rank() < self.best.rank():
            self.best = timed
            if self._unpriced is not self.simulator:
                value = self._unpriced.value(_score(self._unpriced, plan))
                self.values[self.simulator.value(timed.score)] = value
            self.budget.gain(plan, timed.score, self.budget.evaluations)

    def best_turns(self) -> Times:
        """For a chain."""
        _score(self.simulator, self.best.plan)
        turns = np.array([self.simulator.arrays["turns"], self.simulator.arrays["unit"]], np.int32)
        return self.problem.to_chain(turns)

    def is_at_bound(self) -> bool:
        return self.best.score <= self.simulator.score_at_most(self.problem.bound)

    def _timed(self, plan: Times) -> Timed:
        score, ends = _score(self.simulator, plan), self.simulator.arrays["completion"]
        return Timed(score, math.fsum(ends.tolist()), ends.max().item(), plan)

    def schedule(self, plan: Times) -> Schedule:
        if plan.ndim == 1:
            simulator = evaluators.simulator(self.problem.tables)  # the run's own may be in use
            simulator.time_order(plan)
            plan = np.array([simulator.arrays["turns"], simulator.arrays["unit"]])
        return schedule_of(self.problem.instance, Turns(*plan), self.problem.past)


def _score(simulator: "Simulator", plan: Times) -> int:
    return simulator.time_order(plan) if plan.ndim == 1 else simulator.time_sequences(*plan)
