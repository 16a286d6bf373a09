"""The front of a user's function."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pgomea.blackbox import objectives
from pgomea.blackbox._constraints import Constraints
from pgomea.blackbox._distinct import Distinct
from pgomea.blackbox.adaptive import MAX_MIXED_ITEMS, Adaptive
from pgomea.blackbox.compiled import as_low_level
from pgomea.blackbox.space import Items, Pairs, Space, checked_space
from pgomea.engine import checks
from pgomea.engine._base import BATCH_SIZE, now
from pgomea.engine._budget import Budget, Stopped
from pgomea.engine._criteria import Delegated
from pgomea.engine._functions import BatchFunction
from pgomea.engine._objective import Objective
from pgomea.engine.checks import Orders
from pgomea.engine.execute import DERIVED_SEEDS, Options, Seed, checked_seed
from pgomea.engine.run import Run
from pgomea.pareto import local
from pgomea.pareto.calls import Calls, Points
from pgomea.pareto.front import Front
from pgomea.pareto.mixing import mix
from pgomea.pareto.search import FrontSearch, Part, in_turns

if TYPE_CHECKING:
    from concurrent.futures import Executor

SECONDS_PER_ITEM = 0.12
MOST_TO_ENUMERATE = 720  # solutions, unless max_evaluations shows that more can be afforded


def minimize_pareto(
    objective: Callable[..., Any],
    n: Items,
    *,
    before: Pairs | None = None,
    choose: int | None = None,
    ordered: bool = True,
    args: tuple[Any, ...] = (),
    vectorized: bool = False,
    executor: "Executor | None" = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_stall: int | None = None,
    target: Sequence[float] | None = None,
    seed: Seed = None,
    initial: ArrayLike | None = None,
    workers: int = 1,
    callback: Callable[[Front], object] | None = None,
    progress: bool = False,
) -> Front:
    """Find the best compromises between the several values of your own function of an order.

    Without a limit, the run gets 120 ms per item, but at least 1 and at most 30 seconds.

    Parameters
    ----------
    objective
        A function that takes an order and returns two or more numbers, all to be minimised. If one
        is `inf`, the order is infeasible. With `vectorized`, it returns a row for each order.
    n, before, choose, ordered, args, vectorized, executor
        As for `minimize`.
    time_limit, max_evaluations, max_stall, target, seed, initial, workers, callback, progress
        As for `solve_pareto`.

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
    space, run_seed = checked_space(n, before, choose, ordered), checked_seed(seed)
    if as_low_level(objective) is not None:
        raise TypeError("a LowLevelCallable returns one value; give a Python function of several")
    checks.function("objective", objective)
    function = objectives.with_arguments(objective, args)
    budget = options.budget(Objective(space.n, True), started, SECONDS_PER_ITEM * space.n)
    with ExitStack() as stack:
        pool, tasks = _pool(executor, options.workers, stack)
        calls = Calls(function, checks.flag("vectorized", vectorized), pool, tasks)
        front = FunctionFrontSearch(calls, space, options, budget, run_seed, target).run()
    if not len(front):
        warnings.warn(
            f"no feasible order was found: all {front.evaluations} orders had a value inf. To "
            "keep to precedences or a choice of items, give before= or choose=",
            stacklevel=2,
        )
    return front


def _pool(executor: object, workers: int, stack: ExitStack) -> tuple[Any, int]:
    """What makes the calls, if not this thread, and how many at once."""
    if executor is None and workers == 1:
        return None, 1
    # Importing threads takes a while.
    from pgomea.blackbox.pool import checked_executor, pool_size
    from pgomea.engine.threads import Threads

    if executor is None:
        return stack.enter_context(closing(Threads(workers))), workers
    if workers > 1:
        raise ValueError("an executor brings its own workers; drop workers, or the executor")
    return executor, pool_size(checked_executor(executor)) or objectives.DEFAULT_POOL_SIZE


class FunctionFrontSearch(FrontSearch):
    ends_share, sums_share, leanings = 0.24, 0.3, (0.6,)
    summing_share, mixing_share = 0.2, 0.1  # of the turns

    def __init__(
        self,
        calls: Calls,
        space: Space,
        options: Options,
        budget: Budget,
        seed: int,
        target: object,
    ) -> None:
        super().__init__(options, budget, seed, target)
        self.calls, self.space, self.constraints = calls, space, Constraints(space)
        self.known: dict[int, Points] = {}  # by the hash of a solution
        self.memory = objectives.memory_for(space)
        given = options.initial
        self.initial = [] if given is None else list(space.permutations_of("initial", given))

    def start(self) -> None:
        space, budget = self.space, self.budget
        self._points(np.array(self.initial or [np.arange(space.n)]))
        affordable = min(budget.left + 1, objectives.SMALL_SPACE) if budget.counted else 0
        if (space.size or math.inf) <= (affordable or MOST_TO_ENUMERATE):
            solutions = self.rng.permutation(np.array(list(space.every_solution())))
            for first in range(0, len(solutions), BATCH_SIZE):
                self._points(solutions[first : first + BATCH_SIZE])
            budget.stop("optimal")
        if not self.has_members:
            self._anneal(np.ones(self.criteria.k), Budget(polls=False))

    def minimize_sum(self, weights: local.Weights, share: float) -> None:
        self._anneal(weights, Budget(**self.limits(share), polls=False))

    def improve(self) -> None:
        criteria, rng, space = self.criteria, self.rng, self.space
        mutating = 1 - self.summing_share - self.mixing_share
        parts: list[Part] = [(mutating, local.mutate(criteria, rng, space.length, BATCH_SIZE))]
        parts.append((self.summing_share, self._random_sums()))
        if self.mixing_share and space.n <= MAX_MIXED_ITEMS:
            transfers = mix(criteria, rng, ["keys", "edges", "positions"], BATCH_SIZE)
            parts.append((self.mixing_share, transfers))
        for _ in in_turns(parts, lambda: self.budget.evaluations):
            self.budget.check()

    def fields(self) -> dict[str, Any]:
        archive = self.criteria.archive
        return {"orders": self.space.shown(archive.orders()), "values": archive.values}

    def _random_sums(self) -> Iterator[None]:
        """One that finds no new order is followed by a longer one, which may show that none is."""
        length = BATCH_SIZE
        while True:
            before, archive = self.budget.evaluations, self.criteria.archive
            weights, length = local.random_weights(archive, self.rng), max(length, before // 30)
            self._anneal(weights, Budget(max_evaluations=length, polls=False))
            length *= 2 if self.budget.evaluations == before else 1
            yield

    def _anneal(self, weights: local.Weights, share: Budget) -> None:
        """The search of `minimize` on a weighted sum, from the member that is best in it."""
        space, archive = self.space, self.criteria.archive
        is_searching_feasible = not archive.size

        def sums(orders: Orders) -> Points:
            points = self._points(orders)
            if is_searching_feasible and archive.size:
                share.stop("target")
            is_feasible = points.max(axis=1) < math.inf
            weighted = (np.where(is_feasible[:, None], points, 0) * weights).sum(axis=1)
            return np.where(is_feasible, weighted, math.inf)

        objective = Distinct(space, BatchFunction(sums, space.n), self.memory)
        run = Run(objective, share, int(self.rng.integers(DERIVED_SEEDS)))
        width = None if self.calls.executor is None else self.calls.tasks
        with suppress(Stopped):
            if archive.size:
                run.start_from(list(archive.orders([local.best_member(archive, weights)])))
            for _ in Adaptive(space=space, width=width).steps(run):
                pass
        if share.reason == "optimal":  # it has been through all solutions
            self.budget.stop("optimal")
        self.budget.check()

    def _points(self, orders: Orders) -> Points:
        """Repair the orders, call the function for those that are new, and offer them."""
        space, budget, known = self.space, self.budget, self.known
        orders = self.constraints.repaired(orders)
        keys = [hash(space.key(order)) for order in orders]
        if len(known) > 2 * self.memory:
            known.clear()
        new = list({key: row for row, key in enumerate(keys) if key not in known}.values())
        while new:
            if budget.evaluations:  # the first call is made however late it is
                budget.check()
            allowed = new[: min(budget.left, max(BATCH_SIZE, self.calls.tasks))]
            for points in self.calls.points(space.shown(orders[allowed]), budget):
                rows, new = new[: len(points)], new[len(points) :]
                known.update(zip((keys[row] for row in rows), points, strict=True))
                self._offer(orders[rows], points)
                if new:
                    budget.check()
        return np.array([known[key] for key in keys])

    def _offer(self, orders: Orders, points: Points) -> None:
        self.budget.count(len(points))
        if not hasattr(self, "criteria"):
            self.criteria = Delegated(self._points, self.space.n, points.shape[1], self.budget)
            self.check_target(self.criteria.k)
        self.criteria.archive.offer(orders, points)
        self.criteria.report()
