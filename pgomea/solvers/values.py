"""Values of an instance: an order's, a lower bound, and the best known."""

from typing import Any, overload

from numpy.typing import ArrayLike, NDArray

from pgomea.engine.run import values_of
from pgomea.engine.shapes import ArrayOfUnknownShape, OneOrder, SeveralOrders
from pgomea.files.schedule import Schedule
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop import benchmarks
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.timetable import value_of


@overload
def evaluate(
    instance: InstanceLike, orders: ArrayOfUnknownShape, criterion: CriterionLike = "tft"
) -> Any: ...
@overload
def evaluate(
    instance: InstanceLike, orders: OneOrder | Schedule, criterion: CriterionLike = "tft"
) -> float: ...
@overload
def evaluate(
    instance: InstanceLike, orders: SeveralOrders, criterion: CriterionLike = "tft"
) -> NDArray[Any]: ...
@overload
def evaluate(
    instance: InstanceLike, orders: ArrayLike, criterion: CriterionLike = "tft"
) -> Any: ...
def evaluate(instance: InstanceLike, orders: Any, criterion: CriterionLike = "tft") -> Any:
    """Compute the value of one order, or an array of values for several.

    Whole times, due dates and weights give exact integers.

    Parameters
    ----------
    instance, criterion
        As for `solve`.
    orders
        An order, which lists the job numbers from 0, or a 2-D array with an order in each row.
        It may also be a `Schedule`, whose machines' sequences are then timed in this instance.
    """
    if isinstance(orders, Schedule):
        return value_of(orders, as_instance(instance), as_criterion(criterion))
    problem = ShopProblem(as_instance(instance), as_criterion(criterion))
    return values_of(problem.evaluator(for_search=False), orders)


def lower_bound(instance: InstanceLike, criterion: CriterionLike = "tft") -> float:
    """Compute a value that no order can go below. The arguments are those of `solve`.

    The bound is quick to compute. For sums over jobs, such as flowtime, it is far from the optimum.
    """
    return ShopProblem(as_instance(instance), as_criterion(criterion)).bound()


def best_known(instance: InstanceLike, criterion: CriterionLike = "tft") -> int | None:
    """Look up the best published flowtime or makespan of one of Taillard's instances.

    The arguments are those of `solve`. Any other instance or criterion gives None.
    """
    problem = ShopProblem(as_instance(instance), as_criterion(criterion))
    benchmark = benchmarks.find(problem.instance) if problem.plain else None
    return None if benchmark is None else benchmark.best[problem.criterion.name]
