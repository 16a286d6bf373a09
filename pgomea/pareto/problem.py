"""A flowshop with several criteria, and the kernels that value its orders."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from pgomea.engine._budget import Budget
from pgomea.engine._criteria import Criteria, Objectives, Timed
from pgomea.engine._objective import Objective
from pgomea.engine._prefixed import Prefixed
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import values_of
from pgomea.flowshop.criteria import (
    FLOWTIME,
    MAKESPAN,
    Criterion,
    Term,
    as_criterion,
)
from pgomea.flowshop.evaluators import general_evaluator
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.problem import ShopProblem
from pgomea.pareto.local import Weights
from pgomea.simd import dispatch

LEAST_FACTOR, MOST_FACTOR = 4, 10**6  # of a sum; whole factors keep the kernels' lanes narrow
ROUNDING = 1e-13  # of a sum of doubles, which depends on their order


class FrontProblem:
    """The search sees only the jobs that are free, numbered from 0."""

    def __init__(self, shop: Instance, goals: list[Criterion], prefix: Order) -> None:
        self.shop, self.goals, self.prefix = shop, goals, prefix
        self.free = np.setdiff1d(np.arange(shop.n_jobs), prefix)
        self.problems = [ShopProblem(shop, goal) for goal in goals]
        self.operations = sum(problem.operations for problem in self.problems)
        self.evaluators = [problem.evaluator(for_search=False) for problem in self.problems]

    def criteria(self, budget: Budget) -> Criteria:
        """A new one, of the fastest kind that knows the whole problem."""
        if set(self.goals) == {FLOWTIME, MAKESPAN} and not len(self.prefix):
            flowtime = self.problems[at := self.goals.index(FLOWTIME)]
            if flowtime.plain_times is not None:
                kind = dispatch.kernel("pfsp", flowtime.plain_times.lane).PlainCriteria
                found: Criteria = kind(flowtime.evaluator(), at, budget)
                return found
        if len(self.prefix):
            wholes = [x.evaluator(for_search=False) for x in self.problems]
            return Objectives([Prefixed(x, self.prefix, self.free) for x in wholes], budget)
        each = list(map(_timed_evaluator, self.problems))
        return Objectives(each, budget, self._timer(each))

    def _timer(self, each: list[Objective]) -> int | None:
        """The criterion whose kernel can time the orders for all. No other gets the setups."""
        with_setups = [at for at, goal in enumerate(self.goals) if Term.SETUP in goal.terms]
        if len(set(map(type, each))) > 1 or not isinstance(each[0], Timed) or len(with_setups) > 1:
            return None
        clocks = {(x.tables.time_scale, x.tables.origin) for x in self.problems}
        return max(with_setups, default=0) if len(clocks) == 1 else None

    def whole(self, orders: Orders) -> Orders:
        return np.hstack([np.tile(self.prefix, (len(orders), 1)), self.free[orders]])

    def rest(self, order: Order) -> Order:
        return np.searchsorted(self.free, order[np.isin(order, self.free)])

    def values(self, whole_orders: Orders) -> Any:
        return np.column_stack([values_of(x, whole_orders) for x in self.evaluators])

    def front_of(self, orders: Orders) -> tuple[Orders, Any]:
        """The whole orders and their values, less those that only rounding keeps on the front."""
        orders = self.whole(orders)
        values = self.values(orders)
        if not any(x.floating for x in self.evaluators):
            return orders, values
        scale = np.maximum(values.max(axis=0), self.shop.times.sum())
        kept = _beyond_rounding(values, ROUNDING * scale)
        return orders[kept], values[kept]

    def weighted_sum(self, weights: Weights) -> Criterion | None:
        """None if its values would be too large for the kernels."""
        used = weights > 0
        factors = np.minimum(np.round(LEAST_FACTOR * weights / weights[used].min()), MOST_FACTOR)
        whole = factors.astype(int) // math.gcd(*factors.astype(int).tolist())
        total = defaultdict[str, float](int)
        for goal, factor in zip(self.goals, whole.tolist(), strict=True):
            for measure, own in goal.parts:
                total[measure.name] += factor * own
        try:
            found = as_criterion(total)
            ShopProblem(self.shop, found).evaluator(for_search=False)
        except ValueError:
            return None
        return found


def _timed_evaluator(problem: ShopProblem) -> Objective:
    """The plain kernel cannot share its ends. But the general one would round doubles otherwise."""
    if problem.plain and not problem.tables.floating:
        return general_evaluator(problem.tables)
    return problem.evaluator(for_search=False)


def _beyond_rounding(values: Any, noise: Any) -> Any:
    """Which rows no other covers, where differences up to `noise` do not count."""
    kept = np.ones(len(values), bool)
    for row in reversed(range(len(values))):
        kept[row] = False
        kept[row] = not (values[kept] <= values[row] + noise).all(axis=1).any()
    return kept
