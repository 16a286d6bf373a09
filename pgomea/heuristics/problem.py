"""Let one heuristic serve both on its own and inside a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias, cast

from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._budget import Budget
from pgomea.engine._solution import DepthReached, Solution
from pgomea.engine.execute import Seed, checked_seed
from pgomea.engine.run import Run, Search, run_behind
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.flowshop.features import in_effect, title_of
from pgomea.flowshop.instance import Instance, features_of
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import ShopRun, clock_pace

Problem: TypeAlias = "InstanceLike | Search | Run"


def as_run(problem: Problem, criterion: CriterionLike | None = None, seed: Seed = None) -> Run:
    """The run that a heuristic is a part of, or a run without limits for an instance."""
    goal = as_criterion("tft" if criterion is None else criterion)
    if run := run_behind(problem):
        if seed is not None or not (criterion is None or goal == getattr(run, "criterion", None)):
            raise ValueError("inside a run, a heuristic takes the run's criterion and seed")
        return run
    shop = ShopProblem(instance_of(problem), goal)
    return ShopRun(shop, shop.evaluator(), Budget(pace=clock_pace(shop)), checked_seed(seed))


def as_shop_run(
    problem: Problem, criterion: CriterionLike | None = None, seed: Seed = None
) -> ShopRun:
    run = as_run(problem, criterion, seed)
    if not isinstance(run, ShopRun):
        raise TypeError(
            "this heuristic reads a flowshop's times; elsewhere use swap, insertion or reversal"
        )
    return run


def instance_of(problem: Problem) -> Instance:
    in_run = isinstance(problem, Search | Run)
    return as_shop_run(problem).instance if in_run else as_instance(cast(InstanceLike, problem))


def plain_instance(problem: Problem, heuristic: str) -> Instance:
    """For a heuristic that reads only the processing times, and so would ignore the rest."""
    instance = instance_of(problem)
    ignored = in_effect(features_of(instance))
    if isinstance(problem, Search | Run):
        shop = as_shop_run(problem).problem
        ignored = () if shop.plain else shop.features or (f"criterion {shop.criterion.name}",)
        ignored = ("fixed jobs",) if shop.has_fixed_jobs else ignored
    if ignored:
        raise ValueError(
            f"{heuristic} is for the plain flowshop, and would ignore the "
            f"{' and the '.join(map(title_of, ignored))}; use neh or the method 'auto'"
        )
    return instance


@contextmanager
def solution_at(run: Run, order: ArrayLike, depth: int | None = None) -> Iterator[Solution]:
    """The run's solution, at `order`. The block ends early after `depth` improvements."""
    solution = run.solution
    solution.start(checks.permutation("order", order, run.n))
    allowed = solution.gains_left
    limit = allowed if depth is None else min(checks.whole("depth", depth), allowed)
    solution.gains_left = limit
    try:
        yield solution
    except DepthReached:
        if limit == allowed:  # the depth of the caller's LocalSearch, which ends the caller too
            raise
    finally:
        solution.gains_left += allowed - limit
