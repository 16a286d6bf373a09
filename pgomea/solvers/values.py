"""Values of an instance: an order's, a lower bound, and the best known."""

from typing import Any

from numpy.typing import ArrayLike

from pgomea.engine.run import values_of
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop import benchmarks
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.flowshop.problem import ShopProblem


def evaluate(instance: InstanceLike, orders: ArrayLike, criterion: CriterionLike = "tft") -> Any:
    """The value of one order, or an array with the value of each row of a batch.

    `solve` lists the criteria. Whole times, due dates and weights give exact ints.
    """
    problem = ShopProblem(as_instance(instance), as_criterion(criterion))
    return values_of(problem.evaluator(for_search=False), orders)


def lower_bound(instance: InstanceLike, criterion: CriterionLike = "tft") -> float:
    """A value that no order goes below. It is quick to compute, and weak for sums over jobs."""
    return ShopProblem(as_instance(instance), as_criterion(criterion)).bound()


def best_known(instance: InstanceLike, criterion: CriterionLike = "tft") -> int | None:
    """The best published value, or None unless this is a plain Taillard instance."""
    problem = ShopProblem(as_instance(instance), as_criterion(criterion))
    benchmark = benchmarks.find(problem.instance) if problem.plain else None
    return None if benchmark is None else benchmark.best[problem.criterion.name]
