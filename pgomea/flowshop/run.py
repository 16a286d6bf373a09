"""A run on a flowshop."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective
from pgomea.engine.checks import Order
from pgomea.engine.run import Run, Search
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.problem import ShopProblem

# Operations that the kernels get through in a step of a method, and between checks of the clock.
STEP_OPERATIONS = 20_000_000
PACE_OPERATIONS = 200_000

if TYPE_CHECKING:

    class ShopSearch(Search):
        """`pgomea.Search` as type checkers see it, since the engine cannot name an `Instance`."""

        instance: Instance
        criterion: str


class ShopRun(Run):
    def __init__(
        self, problem: ShopProblem, evaluator: Objective, budget: Budget, seed: int, worker: int = 0
    ) -> None:
        super().__init__(evaluator, budget, seed, worker)
        self.problem, self.instance, self.criterion = problem, problem.instance, problem.criterion
        self.step = step_for(problem.operations)

    @cached_property
    def view(self) -> Search:
        return Search(self, instance=self.instance, criterion=self.criterion.name)

    def checked_initial(self, given: ArrayLike) -> Sequence[Order]:
        return checks.partial_orders("initial", given, self.n)

    def start_from(self, orders: Sequence[Order]) -> None:
        """Orders that lack jobs get them by insertion, once the whole ones are evaluated."""
        whole = [order for order in orders if len(order) == self.n]
        if whole:
            super().start_from(whole)
        if len(whole) < len(orders):
            self.budget.component = "initial"
            completed = [self._with_all_jobs(order) for order in orders if len(order) < self.n]
            super().start_from([*self.initial, *completed])

    def _with_all_jobs(self, order: Order) -> Order:
        in_turn = self.insertion_order()
        return self.insert_in_turn(np.append(order, in_turn[~np.isin(in_turn, order)]), len(order))

    def insertion_order(self) -> Order:
        """That of NEH: the longest job first, or the first that is due."""
        lengths = self.instance.times.sum(axis=1)
        keys = self.problem.tables.due if self.criterion.needs_due else -lengths
        # A stable sort and the first best position give the published makespans.
        return keys.argsort(kind="stable")

    def insert_in_turn(self, jobs: Order, kept: int = 0) -> Order:
        """Put each job after the first `kept` at its best place among those before it."""
        solution = self.solution
        solution.start(jobs, score=0)
        with self.constructing(lambda: solution.order):
            solution.rebuild(kept)
        return solution.order

    def spare_objective(self) -> Objective:
        return self.problem.evaluator(for_search=False)


def step_for(operations: int) -> int:
    """The evaluations in a step of a method, if each takes so many operations."""
    return max(BATCH_SIZE, STEP_OPERATIONS // (operations + 1000))


def clock_pace(problem: ShopProblem) -> int:
    return PACE_OPERATIONS // problem.operations
