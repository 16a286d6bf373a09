"""Let one heuristic serve both on its own and inside a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from numpy.typing import ArrayLike

from pgomea._budget import Budget
from pgomea._walk import DeepEnough, Walk
from pgomea.engine import checks
from pgomea.engine.run import checked_seed
from pgomea.engine.search import Search
from pgomea.flowshop.criteria import as_criterion, make_evaluator
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.search import PACE_OPERATIONS, ShopSearch
from pgomea.flowshop.sources import InstanceLike, as_instance

Problem: TypeAlias = "InstanceLike | Search"


def as_search(problem: Problem, criterion: str | None = None, seed: int | None = None) -> Search:
    """A run's search as it is, or a search without limits for an instance."""
    goal = None if criterion is None else as_criterion(criterion)
    if isinstance(problem, Search):
        if goal not in (None, getattr(problem, "criterion", None)) or seed is not None:
            raise ValueError("inside a run, a heuristic takes the run's criterion and seed")
        return problem
    instance = as_instance(problem)
    evaluator = make_evaluator(instance, goal or "tft")
    budget = Budget(pace=PACE_OPERATIONS // instance.times.size)
    return ShopSearch(instance, goal or "tft", evaluator, budget, checked_seed(seed))


def as_shop_search(
    problem: Problem, criterion: str | None = None, seed: int | None = None
) -> ShopSearch:
    search = as_search(problem, criterion, seed)
    if not isinstance(search, ShopSearch):
        raise TypeError(
            "this heuristic reads a flowshop's times; elsewhere use swap, insertion or reversal"
        )
    return search


def instance_of(problem: Problem) -> Instance:
    return as_shop_search(problem).instance if isinstance(problem, Search) else as_instance(problem)


@contextmanager
def walking(search: Search, order: ArrayLike, depth: int | None = None) -> Iterator[Walk]:
    """The search's walk, at `order`. The block ends early after `depth` improvements."""
    walk = search._walk
    walk.start(checks.permutation("order", order, search.n))
    allowed = walk.gains_left
    limit = allowed if depth is None else min(checks.whole("depth", depth), allowed)
    walk.gains_left = limit
    try:
        yield walk
    except DeepEnough:
        if limit == allowed:  # the depth of the caller's LocalSearch, which ends the caller too
            raise
    finally:
        walk.gains_left += allowed - limit
