"""What a method works with: a problem, a budget and a source of chance."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea._budget import Budget
from pgomea._objective import NotAPermutation, Objective
from pgomea._walk import Walk
from pgomea.engine.checks import Order, Orders, not_a_permutation, order_rows
from pgomea.engine.result import Generation
from pgomea.engine.settings import Settings

Scores = NDArray[np.int64]


def values_of(
    objective: Objective, orders: ArrayLike, budget: Budget | None = None, walk: Walk | None = None
) -> Any:
    """The value of a user's order, or the values of a batch. A walk goes to the best of them."""
    given = order_rows("order", orders, objective.n)
    rows = given.reshape(-1, objective.n)
    try:
        scores = objective.scores(rows, budget)
    except NotAPermutation as error:
        raise not_a_permutation("order", rows, error.args[0]) from None
    if walk is not None and len(rows):
        walk.visit(rows[scores.argmin()], scores.min())
    return objective.values(scores) if given.ndim == 2 else objective.value(scores[0])


class Search:
    """A run in progress, as the functions given to `Seeding`, `Prior` and `LocalSearch` see it.

    They may use `n`, `rng` and `evaluate`, and for a flowshop `instance` and `criterion`.
    """

    def __init__(self, objective: Objective, budget: Budget, seed: int, worker: int = 0) -> None:
        self.n = objective.n
        self._objective = objective
        self._budget = budget
        self._seed = seed
        self._worker, self._team_size = worker, 1
        self._max_stall = budget.max_stall  # a worker plans by it, though only its lead stops at it
        self._initial: Orders = np.empty((0, self.n), np.int64)
        self._generations: list[Generation] = []
        self._improving = False
        # The subsets of the population whose member an improver is working on.
        self._model: Callable[[], list[Order]] | None = None
        # The order that a construction would leave if it were stopped now.
        self._draft: Callable[[], Order] | None = None
        # The evaluations in a step of a method: a few milliseconds of work.
        self._step = 1024

    @cached_property
    def rng(self) -> "np.random.Generator":
        """Chance that follows the run's seed."""
        return np.random.default_rng([self._seed, self._worker])

    def evaluate(self, orders: ArrayLike) -> Any:
        """The value of one order, or the values of a batch, charged to the run's budget."""
        # The walk counts an improver's gains, to end it at its depth.
        walk = self._walk if self._improving else None
        return values_of(self._objective, orders, self._budget, walk)

    @cached_property
    def _walk(self) -> Walk:
        return self._new_walk()

    def _new_walk(self) -> Walk:
        return Walk(self._objective, self._budget, self._draw_seed())

    def _draw_seed(self) -> int:
        return int(self.rng.bit_generator.random_raw())

    def _scores(self, orders: Order | Orders) -> Scores:
        return self._objective.scores(np.array(orders, np.int64, ndmin=2, order="C"), self._budget)

    def _ranked(self, orders: Orders) -> Orders:
        """Evaluate the orders, and put the best first."""
        return orders[self._scores(orders).argsort(kind="stable")]

    @contextmanager
    def _drafting(self, draft: Callable[[], Order]) -> Iterator[None]:
        self._draft = draft
        yield
        self._draft = None  # a stop skips this, and leaves the draft to _salvage

    def _unpaid(self) -> tuple[Order, int]:
        """The draft, or else the jobs by number, with its score."""
        order = np.arange(self.n) if self._draft is None else self._draft().astype(np.int64)
        return order, self._spare_objective().scores(order.reshape(1, -1))[0]

    def _spare_objective(self) -> Objective:
        """An objective that is not in the middle of a batch."""
        return self._objective

    def _salvage(self) -> None:
        """After a stop, offer what was being built, so that the run has an order to return."""
        budget = self._budget
        if budget.order is None or (self._draft is not None and budget.reason != "max_stall"):
            budget.count(budget.evaluations == 0)
            budget.gain(*self._unpaid(), budget.evaluations)


class Method(Settings, ABC):
    """The base of all settings objects that `solve` takes as its method."""

    # Whether several workers are of any use.
    _parallel: ClassVar[bool] = True
    # Whether it serves any permutation problem, and not only the flowshop.
    _general: ClassVar[bool] = False

    @abstractmethod
    def _steps(self, search: Any) -> Iterator[None]:
        """Search until the budget raises `Stopped`, and yield every few milliseconds.

        At a yield, the budget may be handed a better order from another worker.
        """
