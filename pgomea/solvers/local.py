"""The thesis's rivals, which each keep improving a single order."""

from collections.abc import Iterator

import numpy as np

from pgomea.engine import checks
from pgomea.engine._greedy import Greedy
from pgomea.engine.checks import Order
from pgomea.engine.settings import Method
from pgomea.flowshop.run import ShopRun
from pgomea.heuristics.improvement import swap_then_insert_once
from pgomea.solvers.strategies import strategy_for


class IteratedGreedy(Method, kw_only=True):
    """The method "ig": iterated greedy (Ruiz and Stützle, 2007).

    Each round takes out a few random jobs, puts each back at its best position, and improves the
    order by insertion moves. The defaults are those of the paper. Algorithm 7 of the thesis is
    `IteratedGreedy(removed=6, temperature=4, from_best=True)`.

    Parameters
    ----------
    removed
        The number of jobs that each round takes out.
    temperature
        An order that is worse by d is accepted with probability exp(-d / temperature). The default
        is 0.04 times the mean processing time for makespan, and n times that for the flowtime of n
        jobs. For other sums, it grows with the weights of the jobs that a delay would make more
        costly.
    from_best
        Whether a round's order is compared with the best order so far, to which the search then
        returns if it is rejected. By default it is compared with the previous round's.
    """

    removed: int = 4
    temperature: float | None = None
    from_best: bool = False

    def __post_init__(self) -> None:
        self._settle(removed=checks.whole("removed", self.removed, 1, checks.MAX_ITEMS))
        self._settle(from_best=checks.flag("from_best", self.from_best))
        if self.temperature is not None:
            self._settle(temperature=checks.number("temperature", self.temperature, 0))

    def steps(self, run: ShopRun) -> Iterator[None]:
        budget, solution = run.budget, run.solution
        strategy = strategy_for(run)
        strategy.construct(effort=run.n // run.instance.n_machines)
        budget.component = "ig"
        solution.start(budget.order, budget.score)
        solution.descend(run.n)
        temperature = self.temperature
        if temperature is None:
            temperature = 0.04 * strategy.delay_cost
        greedy = Greedy(solution, self.removed, temperature, self.from_best, run.n)
        while True:
            greedy.run(run.step)
            best_before = budget.score
            yield
            if budget.score < best_before:
                greedy.restart(budget.order, budget.score)


class Vns4(Method, kw_only=True):
    """The method "vns4": variable neighbourhood search (Costa et al., 2012).

    Each round moves some random jobs in the best order, and improves it by swaps and insertions.

    Parameters
    ----------
    shake
        The number of random moves at the start of a round.
    """

    shake: int = 14

    def __post_init__(self) -> None:
        self._settle(shake=checks.whole("shake", self.shake, 1, checks.MAX_ITEMS))

    def steps(self, run: ShopRun) -> Iterator[None]:
        budget, solution = run.budget, run.solution
        strategy_for(run).construct_by_lr(run.n // run.instance.n_machines)
        budget.component = "vns4"
        solution.start(budget.order, budget.score)
        while True:
            while swap_then_insert_once(solution):
                yield
            yield
            solution.start(_shaken(budget.order, self.shake, run.rng))


class Mrsils(Method, kw_only=True):
    """The method "mrsils": multi-restart iterated local search (Dong et al., 2013).

    It keeps a pool of local optima. Each round moves one random job in the pool's best order, or in
    a random member once the pool is full, and then improves that order by insertion moves. The pool
    is emptied at each new best order, and loses its worst member when it overflows.

    Parameters
    ----------
    pool_size
        The number of local optima that are kept.
    """

    pool_size: int = 5

    def __post_init__(self) -> None:
        self._settle(pool_size=checks.whole("pool_size", self.pool_size))

    def steps(self, run: ShopRun) -> Iterator[None]:
        budget, solution = run.budget, run.solution
        strategy_for(run).construct_by_lr(2)
        budget.component = "mrsils"
        solution.start(budget.order, budget.score)
        pool: list[tuple[int, list[int]]] = []
        while True:
            while solution.insertion_pass(run.n):
                yield
            yield
            if not pool or budget.score < pool[0][0]:
                pool = [(budget.score, budget.order.tolist())]
            if (optimum := (solution.score, solution.order.tolist())) not in pool:
                pool = sorted([*pool, optimum])[: self.pool_size]
            _, start = pool[run.rng.integers(len(pool)) if len(pool) == self.pool_size else 0]
            solution.start(_shaken(np.array(start), 1, run.rng))


def _shaken(order: Order, insertions: int, rng: "np.random.Generator") -> list[int]:
    jobs: list[int] = order.tolist()
    for origin, target in rng.integers(len(jobs), size=(insertions, 2)).tolist():
        jobs.insert(target, jobs.pop(origin))
    return jobs
