"""The coarse search of `plan`: that of `solve`, on a part of the budget."""

import math
from collections.abc import Iterator
from typing import Any

from pgomea.engine._budget import Budget, Stopped
from pgomea.engine.checks import Order
from pgomea.engine.clock import Clock
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import ShopRun, clock_pace
from pgomea.planning.run import PlanRun
from pgomea.solvers.auto import Auto


class ListSearch:
    """It has a budget of its own to plan by, and hands its work to the run after each step."""

    def __init__(
        self, run: PlanRun, problem: ShopProblem, allowance: float, most: float = math.inf
    ) -> None:
        """The allowance is by the run's `Clock`, and `most` in evaluations."""
        self.run, evaluator = run, problem.evaluator()
        self.budget = Budget(
            **_limits(run, allowance, most),
            bound=evaluator.score_at_most(problem.bound()),
            pace=clock_pace(problem),
        )
        self.budget.listener = run.budget.check  # for its callback, and the other workers
        self.lists = ShopRun(problem, evaluator, self.budget, run.draw_seed(), run.worker)
        self.booked = 0
        self.offered: Order | None = None

    @property
    def has_proved(self) -> bool:
        """That no order is better."""
        return self.budget.reason == "optimal"

    def steps(self, from_best: bool = False) -> Iterator[None]:
        try:
            if from_best:
                self.lists.start_from([self.run.best.plan])
            for _ in Auto().steps(self.lists):
                self._hand_over()
                self.run.budget.check()
                yield
        except Stopped:
            self.budget.listener = None
            self.lists.keep_completion()
            self._hand_over()

    def _hand_over(self) -> None:
        budget, (order, _, component) = self.run.budget, self.budget.best()
        budget.count(self.budget.evaluations - self.booked)
        self.booked = self.budget.evaluations
        if order is not self.offered:
            self.offered, budget.component = order, component
            self.run.offer(order)


def _limits(run: PlanRun, allowance: float, most: float) -> dict[str, Any]:
    budget = run.budget
    seconds, evaluations = budget.time_limit - budget.elapsed, allowance
    if not Clock(run).open_ended:
        seconds = min(seconds, allowance * budget.time_limit)
        evaluations = allowance * budget.max_evaluations if budget.counted else math.inf
    limits: dict[str, Any] = {}
    if budget.time_limit < math.inf:
        limits["time_limit"] = max(seconds, 0)
    if min(evaluations, most) < math.inf:
        limits["max_evaluations"] = max(round(min(evaluations, most, budget.left)), 1)
    return limits
