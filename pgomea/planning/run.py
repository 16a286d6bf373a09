"""A problem for `plan`, and one worker's search of it.

A plan is an order, which stands for its schedule, or the two arrays of `Turns` as one.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pgomea.engine._budget import Budget
from pgomea.engine.run import Run
from pgomea.files.schedule import Schedule, schedule_of
from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import MAKESPAN, Criterion
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import STEP_OPERATIONS
from pgomea.flowshop.sequences import Turns
from pgomea.flowshop.tables import tables_for
from pgomea.flowshop.times import Times

MAX_CELLS = 10_000_000  # jobs times machines, for each of which a chain needs 15 bytes


class PlanProblem:
    def __init__(self, instance: Instance, criterion: Criterion) -> None:
        self.instance, self.criterion = instance, criterion
        self.lists = ShopProblem(instance, criterion)
        self.tables = tables_for(instance, criterion, for_sequences=True)
        self.bound = self.lists.bound(over_sequences=True)

    @property
    def has_chains(self) -> bool:
        """Without buffers no job can overtake another, so the order is all there is to choose."""
        cells = self.instance.n_jobs * sum(self.tables.parallel.tolist())
        return self.instance.flow == "buffered" and cells <= MAX_CELLS

    @cached_property
    def orders_suffice(self) -> bool:
        """Whether some order is as good as any schedule (Conway, Maxwell and Miller, 1967)."""
        if self.instance.flow != "buffered" or self.tables.parallel.tolist() == [1]:
            return True
        most_machines = 3 if self.criterion == MAKESPAN else 2
        return not self.lists.features and self.instance.n_machines <= most_machines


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

    def offer(self, plan: Times) -> None:
        """The budget only knows scores, so the run keeps its best plan too."""
        timed = self._timed(plan)
        if timed.rank() < self.best.rank():
            self.best = timed
            self.budget.gain(plan, timed.score, self.budget.evaluations)

    def best_turns(self) -> Times:
        self._timed(self.best.plan)
        return np.array([self.simulator.arrays["turns"], self.simulator.arrays["unit"]], np.int32)

    def is_at_bound(self) -> bool:
        return self.best.score <= self.simulator.score_at_most(self.problem.bound)

    def _timed(self, plan: Times) -> Timed:
        simulator = self.simulator
        score = simulator.time_order(plan) if plan.ndim == 1 else simulator.time_sequences(*plan)
        ends = simulator.arrays["completion"]
        return Timed(score, math.fsum(ends.tolist()), ends.max().item(), plan)

    def schedule(self, plan: Times) -> Schedule:
        if plan.ndim == 1:
            simulator = evaluators.simulator(self.problem.tables)  # the run's own may be in use
            simulator.time_order(plan)
            plan = np.array([simulator.arrays["turns"], simulator.arrays["unit"]])
        return schedule_of(self.problem.instance, Turns(*plan))
