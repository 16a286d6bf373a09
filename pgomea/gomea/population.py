"""How users' functions see a population, and how they replace its model."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run, Scores

ModelFunction = Callable[[Orders, NDArray[Any]], Iterable[Iterable[Any]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Population:
    """One of pGOMEA's populations as a generation begins, which `on_generation` is given.

    The arrays are copies, so you may keep or change them.

    Attributes
    ----------
    orders
        A row for each member. The number of rows tells the populations apart.
    values
        The value of each order.
    dependencies
        The symmetric n x n matrix, from 0 to 1, that the tree was built from. With a `Prior` it is
        the weighted mean of both kinds. If the model is no tree, it is what a tree would have used.
    subsets
        The subsets of jobs that this generation mixes. A tree has each job alone, and then each
        merge but the last.
    generation
        The population's own count of generations, from 1.
    evaluations
        The evaluations that this worker has spent.
    worker
        The number of the worker, from 0. Each has its own populations.
    """

    orders: Orders = field(repr=False)
    values: NDArray[Any] = field(repr=False)
    dependencies: NDArray[np.float32] = field(repr=False)
    subsets: list[Order] = field(repr=False)
    generation: int
    evaluations: int
    worker: int


def show_population(
    watch: Callable[[Population], object],
    run: Run,
    generation: int,
    orders: Orders,
    scores: Scores,
    dependencies: NDArray[np.float32],
    subsets: list[Order],
) -> None:
    population = Population(
        orders=orders,
        values=run.objective.values(scores),
        dependencies=dependencies,
        subsets=subsets,
        generation=generation,
        evaluations=run.budget.evaluations,
        worker=run.worker,
    )
    watch(population)


def ask_model(
    model: ModelFunction, run: Run, orders: Orders, scores: Scores
) -> tuple[Order, Order]:
    """The jobs of all its subsets in a row, and the size of each subset."""
    subsets = listed_subsets("the model's subsets", model(orders, run.objective.values(scores)))
    return flattened("the model's subsets", subsets, run.n)


def listed_subsets(name: str, given: Any) -> list[NDArray[Any]]:
    if isinstance(given, str) or not np.iterable(given):
        raise TypeError(f"{name} must be a list of lists of jobs, not {checks.shown(given)}")
    return [_job_numbers(name, index, subset) for index, subset in enumerate(given)]


def _job_numbers(name: str, index: int, subset: Any) -> NDArray[Any]:
    try:
        jobs = subset if isinstance(subset, np.ndarray) else np.array(list(subset))
    except (TypeError, ValueError):
        jobs = np.array(None)
    if jobs.size == 0:
        raise ValueError(f"{name}: subset {index} is empty; leave it out")
    if jobs.ndim != 1 or jobs.dtype.kind not in "iu":
        raise TypeError(
            f"{name}: subset {index} must list job numbers, as [0, 3] does, "
            f"not {checks.shown(subset)}"
        )
    return jobs


def flattened(name: str, subsets: list[NDArray[Any]], n: int) -> tuple[Order, Order]:
    """All are checked at once, since a model has hundreds of them in every generation."""
    sizes = np.array([len(subset) for subset in subsets], np.int64)
    jobs = np.concatenate([np.empty(0, np.int64), *subsets], dtype=np.int64)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    if len(strays := np.flatnonzero((jobs < 0) | (jobs >= n))):
        raise ValueError(
            f"{name}: subset {owners[strays[0]]} has job {jobs[strays[0]]}, "
            f"but jobs are numbered from 0 to {n - 1}"
        )
    pairs = np.sort(owners * n + jobs)
    if len(repeats := pairs[1:][pairs[1:] == pairs[:-1]]):
        raise ValueError(f"{name}: subset {repeats[0] // n} repeats job {repeats[0] % n}")
    return jobs, sizes
