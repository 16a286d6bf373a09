"""What a method works with, and the small view of it that users' functions get."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.engine._budget import Budget
from pgomea.engine._objective import NotAPermutation, Objective
from pgomea.engine._solution import Solution
from pgomea.engine.checks import (
    Order,
    Orders,
    job_rows,
    not_a_permutation,
    order_rows,
    permutations,
)
from pgomea.engine.result import Generation
from pgomea.engine.shapes import ArrayOfUnknownShape, OneOrder, SeveralOrders

Scores = NDArray[np.int64]


def values_of(
    objective: Objective,
    orders: ArrayLike,
    budget: Budget | None = None,
    solution: Solution | None = None,
) -> Any:
    """The value of a user's order, or the values of a batch. `solution` accepts the best."""
    given = order_rows("order", orders, objective.n)
    rows = given.reshape(-1, objective.n)
    try:
        scores = objective.scores(rows, budget)
    except NotAPermutation as error:
        raise not_a_permutation("order", rows, error.args[0]) from None
    if solution is not None and len(rows):
        solution.accept(rows[scores.argmin()], scores.min())
    return objective.values(scores) if given.ndim == 2 else objective.value(scores[0])


def partial_values_of(objective: Objective, orders: ArrayLike) -> Any:
    """The same for orders that may lack jobs."""
    given = job_rows("order", orders, objective.n)
    rows = np.atleast_2d(given)
    scores = objective.partial_scores(rows) if rows.size else np.zeros(len(rows), np.int64)
    return objective.values(scores) if given.ndim == 2 else objective.value(scores[0])


class Run:
    """The state of one worker's search."""

    def __init__(self, objective: Objective, budget: Budget, seed: int, worker: int = 0) -> None:
        self.n, self.objective, self.budget, self.seed = objective.n, objective, budget, seed
        self.worker, self.n_workers = worker, 1
        self.max_stall = budget.max_stall  # a worker plans by it, though only its lead stops at it
        self.initial: Orders = np.empty((0, self.n), np.int64)
        self.generations: list[Generation] = []
        self.improving = False
        # The subsets of the population whose member an improver is working on.
        self.model: Callable[[], list[Order]] | None = None
        # Completes the partial order of a construction, in case it is stopped.
        self.completion: Callable[[], Order] | None = None
        # The evaluations in a step of a method: a few milliseconds of work.
        self.step = 1024

    @cached_property
    def view(self) -> "Search":
        return Search(self)

    @cached_property
    def rng(self) -> "np.random.Generator":
        return np.random.default_rng([self.seed, self.worker])

    @cached_property
    def solution(self) -> Solution:
        """The order that heuristics work on."""
        return self.new_solution()

    def new_solution(self) -> Solution:
        return self.objective.solution(self.budget, self.draw_seed())

    def draw_seed(self) -> int:
        return int(self.rng.bit_generator.random_raw())

    def scores(self, orders: Order | Orders) -> Scores:
        return self.objective.scores(np.array(orders, np.int64, ndmin=2, order="C"), self.budget)

    def checked_initial(self, given: ArrayLike) -> Sequence[Order]:
        return list(permutations("initial", given, self.n))

    def start_from(self, orders: Sequence[Order]) -> None:
        """Evaluate checked initial orders."""
        self.budget.component = "initial"
        self.initial = self.ranked(np.array(orders))

    def ranked(self, orders: Orders) -> Orders:
        """Evaluate the orders, and put the best first."""
        return orders[self.scores(orders).argsort(kind="stable")]

    @contextmanager
    def constructing(self, completion: Callable[[], Order]) -> Iterator[None]:
        self.completion = completion
        yield
        self.completion = None  # a stop skips this, and leaves it to keep_completion

    def completed(self) -> tuple[Order, int]:
        """The completed construction, or else the jobs by number, with its score."""
        order = np.arange(self.n) if self.completion is None else self.completion().astype(np.int64)
        return order, self.spare_objective().scores(order.reshape(1, -1))[0]

    def spare_objective(self) -> Objective:
        """An objective that is not in the middle of a batch."""
        return self.objective

    def keep_completion(self) -> None:
        """After a stop, offer what was being built, so that the run has an order to return."""
        budget = self.budget
        if budget.order is None or (self.completion is not None and budget.reason != "max_stall"):
            if budget.evaluations == 0:
                budget.count(1)
            budget.gain(*self.completed(), budget.evaluations)


class Search:
    """A run in progress, as the functions given to `Seeding`, `Prior` and `LocalSearch` see it.

    The solver makes this object and passes it to your function.

    Attributes
    ----------
    n : int
        The number of jobs, or of items to order.
    instance : Instance
        The flowshop. Only a run of `solve` has this attribute.
    criterion : str
        The criterion's name. Only a run of `solve` has this attribute.
    """

    def __init__(self, run: Run, **problem: object) -> None:
        self._run, self.n = run, run.n
        vars(self).update(problem)

    @property
    def rng(self) -> "np.random.Generator":
        """A random generator that follows the run's seed, so that the run can be repeated."""
        return self._run.rng

    @property
    def subsets(self) -> list[Order]:
        """In a `LocalSearch`, the subsets of jobs that the member's population is mixing."""
        model = self._run.model
        if model is None or self._run.budget.component == "seeding":
            raise ValueError("only the improver of a Gomea's LocalSearch has subsets to ask for")
        return model()

    @overload
    def evaluate(self, orders: ArrayOfUnknownShape) -> Any: ...
    @overload
    def evaluate(self, orders: OneOrder) -> float: ...
    @overload
    def evaluate(self, orders: SeveralOrders) -> NDArray[Any]: ...
    @overload
    def evaluate(self, orders: ArrayLike) -> Any: ...
    def evaluate(self, orders: Any) -> Any:
        """Compute the value of one order, or of each row of an array, within the run's limits."""
        run = self._run
        # The solution counts an improver's gains, to end it at its depth.
        return values_of(run.objective, orders, run.budget, run.solution if run.improving else None)


def run_behind(problem: object) -> Run | None:
    """The run that a heuristic was given, as it is or through a user's function."""
    if isinstance(problem, Search):
        return problem._run
    return problem if isinstance(problem, Run) else None
