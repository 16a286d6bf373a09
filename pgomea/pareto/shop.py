"""The front of a flowshop."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgomea.blackbox.adaptive import MAX_MIXED_ITEMS
from pgomea.engine import checks
from pgomea.engine._base import BATCH_SIZE, now
from pgomea.engine._budget import Budget, Stopped
from pgomea.engine._criteria import Criteria
from pgomea.engine.execute import DERIVED_SEEDS, Options, Seed, checked_seed
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop.criteria import (
    Criterion,
    CriterionLike,
    as_criterion,
)
from pgomea.flowshop.run import PACE_OPERATIONS, step_for
from pgomea.pareto import local
from pgomea.pareto.front import Front
from pgomea.pareto.mixing import mix
from pgomea.pareto.problem import FrontProblem
from pgomea.pareto.search import FrontSearch, Part, in_turns
from pgomea.solvers.opening import ENUMERATION_PROVES
from pgomea.solvers.result import ShopResult
from pgomea.solvers.solve import solve

SECONDS_PER_OPERATION = 0.006
MOST_TO_ENUMERATE = 7
FEW_JOBS = 25  # up to which local search finds the whole front, and needs little of a start
ROUND_STEPS = 4  # after which workers share their archives


def solve_pareto(
    instance: InstanceLike,
    criteria: Sequence[CriterionLike] = ("cmax", "tft"),
    *,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: Sequence[float] | None = None,
    seed: Seed = None,
    initial: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    workers: int = 1,
    callback: Callable[[Front], object] | None = None,
    progress: bool = False,
) -> Front:
    """Find the best compromises between two or three criteria of a flowshop.

    Without a limit, the run gets 6 ms per operation, but at least 1 and at most 30 seconds.

    Parameters
    ----------
    instance
        As for `solve`.
    criteria
        Two or three of the criteria of `solve`. Each may be a weighted sum.
    target
        A value for each criterion. The run stops as soon as one order reaches them all.
    time_limit, max_evaluations, max_stall, seed, initial, fixed, workers, callback, progress
        As for `solve`. An improvement is a new point of the front, and a callback gets a `Front`.

    Returns
    -------
    Front
        The orders found that no other dominates, with their values.
    """
    started = now()
    options = Options(
        time_limit=time_limit,
        max_evaluations=max_evaluations,
        max_stall=max_stall,
        target=None,
        initial=initial,
        workers=workers,
        callback=callback,
        progress=progress,
    )
    goals, run_seed, shop = checked_criteria(criteria), checked_seed(seed), as_instance(instance)
    # If all jobs are fixed, the last one is left to a search that has no choice.
    prefix = checks.some_jobs("fixed", [] if fixed is None else fixed, shop.n_jobs)
    problem = FrontProblem(shop, goals, prefix[: shop.n_jobs - 1])
    seconds, pace = SECONDS_PER_OPERATION * shop.times.size, PACE_OPERATIONS // problem.operations
    budget = options.budget(problem.evaluators[0], started, seconds, pace=pace)
    return ShopFrontSearch(problem, options, budget, run_seed, target).run()


def checked_criteria(given: Any) -> list[Criterion]:
    if isinstance(given, str) or not isinstance(given, Sequence | np.ndarray):
        raise TypeError(
            f"criteria must be a list such as ['cmax', 'tft'], not {checks.shown(given)}"
        )
    goals = [as_criterion(x) for x in given]
    if not 2 <= len(goals) <= 3:
        raise ValueError(f"a front needs two or three criteria, not {len(goals)}")
    for goal in (x for x in goals if goals.count(x) > 1):
        raise ValueError(f"the criteria have {goal.name} twice")
    return goals


class ShopFrontSearch(FrontSearch):
    ends_share, sums_share, leanings = 0.32, 0.38, (0.4, 0.8)
    walking_share, mixing_share = 0.3, 0.1  # of the turns

    def __init__(
        self, problem: FrontProblem, options: Options, budget: Budget, seed: int, target: object
    ) -> None:
        super().__init__(options, budget, seed, target)
        self.problem, self.criteria = problem, problem.criteria(budget)
        self.check_target(self.criteria.k)
        self.step = step_for(problem.operations)
        given, n = options.initial, problem.shop.n_jobs
        self.initial = [] if given is None else checks.partial_orders("initial", given, n)
        if self.criteria.n <= FEW_JOBS:
            self.ends_share, self.sums_share = 0.1, 0.05

    def start(self) -> None:
        n, problem = self.criteria.n, self.problem
        whole = [x for x in map(problem.rest, self.initial) if len(x) == n]
        self.criteria.evaluate(np.array([*whole, np.arange(n)]))
        if n <= MOST_TO_ENUMERATE and math.factorial(n) <= self.budget.left + 1:
            self.criteria.evaluate(np.array(list(itertools.permutations(range(n))))[1:])
            proves = all(map(ENUMERATION_PROVES.covers, problem.problems))
            self.budget.stop("optimal" if proves else "finished")

    def minimize_sum(self, weights: local.Weights, share: float) -> None:
        problem, archive, budget = self.problem, self.criteria.archive, self.budget
        counted, seen = 0, 0
        if (criterion := problem.weighted_sum(weights)) is None:
            return

        def take_in(result: ShopResult) -> bool:
            """Only gains and the end are booked, since the clock decides on the other calls."""
            nonlocal counted, seen
            with suppress(Stopped):
                if len(result.history) > seen or result.stop_reason is not None:
                    budget.count(result.evaluations - counted)
                    counted, seen = result.evaluations, len(result.history)
                    archive.offer([problem.rest(result.order)], problem.values(result.order[None]))
                    self.criteria.report()
                budget.check()
            return budget.reason is not None

        best = problem.whole(archive.orders([local.best_member(archive, weights)]))[0]
        partial = [x for x in self.initial if len(x) < problem.shop.n_jobs]
        result = solve(
            problem.shop,
            criterion.name,
            seed=int(self.rng.integers(DERIVED_SEEDS)),
            initial=[best, *partial],
            fixed=problem.prefix,
            workers=self.options.workers,
            callback=take_in,
            **self.limits(share),
        )
        take_in(result)

    def improve(self) -> None:
        """Each further worker has an archive of its own, and they are merged after each round."""
        from pgomea.engine.threads import Threads  # importing threads takes a while

        budget, lead, length = self.budget, self.criteria, ROUND_STEPS * self.step
        turns = {lead: self._turns(lead, self.rng)}
        others = [self.problem.criteria(budget.share(None)) for _ in range(1, self.options.workers)]
        for number, other in enumerate(others, 1):
            turns[other] = self._turns(other, np.random.default_rng([self.seed, number]))

        def work(criteria: Criteria) -> int:
            before = criteria.budget.evaluations
            with suppress(Stopped):
                while criteria.budget.evaluations < before + length:
                    next(turns[criteria])
            return criteria.budget.evaluations - before

        # A round's last turn runs over, by at most a step and one member's neighbours.
        longest_round = (length + self.step + 2 * BATCH_SIZE * (lead.n + 1)) * len(turns)
        with closing(Threads(len(others))) as threads:
            while True:
                budget.check()
                has_room = budget.left > longest_round
                helpers = [x for x in others if has_room and x.budget.reason is None]
                for helper in helpers:
                    helper.archive.offer(lead.archive.orders(), lead.archive.values)
                rounds = [threads.submit(work, helper) for helper in helpers]
                work(lead)
                for helper, spent in zip(helpers, rounds, strict=True):
                    budget.count(spent.result())
                    lead.archive.offer(helper.archive.orders(), helper.archive.values)
                lead.report()

    def fields(self) -> dict[str, Any]:
        problem = self.problem
        orders, values = problem.front_of(self.criteria.archive.orders())
        return {
            "orders": orders,
            "values": values,
            "criteria": tuple(goal.name for goal in problem.goals),
            "instance": problem.shop,
        }

    def _turns(self, criteria: Criteria, rng: np.random.Generator) -> Iterator[None]:
        def walks() -> Iterator[None]:
            while True:
                yield from local.walk(criteria, rng, self.step)

        exploring = 1 - self.walking_share - self.mixing_share
        parts: list[Part] = [(exploring, local.explore(criteria, rng, self.step))]
        parts.append((self.walking_share, walks()))
        if self.mixing_share and criteria.n <= MAX_MIXED_ITEMS:
            parts.append((self.mixing_share, mix(criteria, rng, ["keys"], self.step)))
        return in_turns(parts, lambda: criteria.budget.evaluations)
