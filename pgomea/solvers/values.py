"""Values of an instance: an order's, a lower bound, and the best known."""

from typing import Any

from numpy.typing import ArrayLike

from pgomea.engine.run import values_of
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop import benchmarks
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.evaluators import checked_lane, make_evaluator


def evaluate(instance: InstanceLike, orders: ArrayLike, criterion: str = "tft") -> Any:
    """The value of one order, or an array with the value of each row of a batch.

    With C[j] the time at which job j leaves the last machine, "tft" (total flowtime) is the sum
    of all C[j] and "cmax" (makespan) their maximum. Whole times give exact ints.
    """
    return values_of(make_evaluator(as_instance(instance), as_criterion(criterion)), orders)


def lower_bound(instance: InstanceLike, criterion: str = "tft") -> float:
    """A value that no order goes below. It is quick to compute, and weak for flowtime."""
    shop, goal = as_instance(instance), as_criterion(criterion)
    checked_lane(shop, goal)
    return goal.bound(shop)


def best_known(instance: InstanceLike, criterion: str = "tft") -> int | None:
    """The best published value, or None unless the times are those of a Taillard instance."""
    goal, benchmark = as_criterion(criterion), benchmarks.find(as_instance(instance))
    return None if benchmark is None else benchmark.best.get(goal.name)
