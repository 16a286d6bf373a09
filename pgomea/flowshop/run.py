"""A run on a flowshop."""

from functools import cached_property

from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective
from pgomea.engine.run import Run, Search
from pgomea.flowshop.problem import ShopProblem

# Operations that the kernels get through in a step of a method, and between checks of the clock.
STEP_OPERATIONS = 20_000_000
PACE_OPERATIONS = 200_000


class ShopRun(Run):
    def __init__(
        self, problem: ShopProblem, evaluator: Objective, budget: Budget, seed: int, worker: int = 0
    ) -> None:
        super().__init__(evaluator, budget, seed, worker)
        self.problem, self.instance, self.criterion = problem, problem.instance, problem.criterion
        self.step = max(BATCH_SIZE, STEP_OPERATIONS // (problem.operations + 1000))

    @cached_property
    def view(self) -> Search:
        return Search(self, instance=self.instance, criterion=self.criterion.name)

    def spare_objective(self) -> Objective:
        return self.problem.evaluator(for_search=False)


def clock_pace(problem: ShopProblem) -> int:
    return PACE_OPERATIONS // problem.operations
