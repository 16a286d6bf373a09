"""Values of an instance: an order's, a lower bound, and the best known."""

from typing import Any

from numpy.typing import ArrayLike

from pgomea.engine.search import values_of
from pgomea.flowshop import benchmarks
from pgomea.flowshop.criteria import as_criterion, bound, make_evaluator
from pgomea.flowshop.sources import InstanceLike, as_instance


def evaluate(instance: InstanceLike, orders: ArrayLike, criterion: str = "tft") -> Any:
    """The value of one order, or an array with the value of each row of a batch.

    With C[j] the time at which job j leaves the last machine, "tft" (total flowtime) is the sum
    of all C[j] and "cmax" (makespan) their maximum. Whole times give exact ints.
    """
    return values_of(make_evaluator(as_instance(instance), as_criterion(criterion)), orders)


def lower_bound(instance: InstanceLike, criterion: str = "tft") -> float:
    """A value that no order goes below. It is quick to compute, and weak for flowtime."""
    return bound(as_instance(instance), as_criterion(criterion))


def best_known(instance: InstanceLike, criterion: str = "tft") -> int | None:
    """The best published value, or None unless the times are those of a Taillard instance."""
    criterion = as_criterion(criterion)
    benchmark = benchmarks.find(as_instance(instance))
    if benchmark is None:
        return None
    return benchmark.tft if criterion == "tft" else benchmark.cmax
