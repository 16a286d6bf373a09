"""Local search in the neighbourhood that a linkage tree defines: section 9.1.2 of the thesis."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.engine import checks
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run
from pgomea.engine.settings import Method
from pgomea.gomea._linkage import Linkage
from pgomea.gomea.knowledge import frozen_rows, given_dependencies, given_orders

RANDOM_POPULATION = 2000  # orders, of which the better half show the dependencies


class Substructural(Method, kw_only=True):
    """The method "substructural": a local search that moves related jobs together.

    It clusters the jobs into a linkage tree, as `Gomea` does. It then moves one subset of the tree
    at a time to a random part of the best order, and keeps each change that is no worse (Algorithm
    3 of the thesis). For n jobs, it ends as "converged" after n sweeps over the subsets without an
    improvement.

    Parameters
    ----------
    population
        Orders, or a function that returns them, as for `Seeding`. The search starts from the best.
        By default they are the better half of 2,000 random orders.
    dependencies
        A matrix, or a function that returns one, as for `Prior`. By default the dependencies are
        learned from the population.
    singletons
        Whether to move single jobs only. That is the plain insertion search of Table 9.1.
    """

    population: ArrayLike | Callable[[Any], ArrayLike] | None = None
    dependencies: ArrayLike | Callable[[Any], ArrayLike] | None = None
    singletons: bool = False
    general: ClassVar[bool] = True

    def __post_init__(self) -> None:
        self._settle(
            population=frozen_rows("population", self.population),
            dependencies=frozen_rows("dependencies", self.dependencies),
            singletons=checks.flag("singletons", self.singletons),
        )

    def steps(self, run: Run) -> Iterator[None]:
        budget, rng, n = run.budget, run.rng, run.n
        budget.component = "seeding"
        subsets = self._subsets(run, self._population(run))
        budget.component = "substructural"
        order, score, idle_sweeps = budget.order, budget.score, 0
        while idle_sweeps < n:
            idle_sweeps += 1
            for index in rng.permutation(len(subsets)):
                trial = _rescaled(order, subsets[index], rng)
                if (trial_score := run.scores(trial)[0]) <= score:
                    if trial_score < score:
                        idle_sweeps = 0
                    order, score = trial, trial_score
            yield
        budget.stop("converged")

    def _population(self, run: Run) -> Orders:
        if self.population is not None:
            return run.ranked(given_orders("population", self.population, run))
        # A block at a time, so that the limits are seen.
        blocks, scores = [], []
        for first in range(0, RANDOM_POPULATION, BATCH_SIZE):
            size = min(BATCH_SIZE, RANDOM_POPULATION - first)
            blocks.append(run.rng.permuted(np.tile(np.arange(run.n), (size, 1)), axis=1))
            scores.append(run.scores(blocks[-1]))
        best = np.concatenate(scores).argsort(kind="stable")[: RANDOM_POPULATION // 2]
        return np.concatenate(blocks)[best]

    def _subsets(self, run: Run, population: Orders) -> list[Order]:
        if self.singletons:
            return list(np.arange(run.n).reshape(-1, 1))
        if self.dependencies is None:
            matrix = dependencies_of(population, run.budget)
        else:
            matrix = given_dependencies(self.dependencies, run)
        return Linkage(run.n).tree(matrix, run.draw_seed(), run.budget)


def dependencies_of(orders: Orders, budget: Budget) -> NDArray[np.float32]:
    """Equation 2.7 over orders, whose keys are taken to be evenly spaced."""
    n = orders.shape[1]
    keys = np.empty(orders.shape, np.int32)
    np.put_along_axis(keys, orders, np.arange(n) * ((2**31 - 1) // n), axis=1)
    return Linkage(n).dependencies(keys, True, True, budget)


def _rescaled(order: Order, subset: Order, rng: "np.random.Generator") -> Order:
    """Re-encode the order, and move the subset's keys to one of n equal intervals."""
    n = len(order)
    keys = np.empty(n)
    keys[order] = np.sort(rng.random(n))
    offsets = keys[subset] - keys[subset].min()
    keys[subset] = (rng.integers(n) + offsets / (offsets.max() or 1)) / n
    return keys.argsort(kind="stable")
