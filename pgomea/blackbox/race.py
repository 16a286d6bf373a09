"""How a noisy run tells which of its best orders is best, and what that one is worth."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pgomea.blackbox.space import Space
from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective
from pgomea.engine.checks import Orders
from pgomea.engine.errors import attach_result
from pgomea.engine.execute import wants_to_stop
from pgomea.engine.result import Result, StopReason

SEARCH_SHARE = 0.75  # of a noisy run's budget. The rest values the finalists again
RACE_SHARE = 0.75  # of that rest, to choose among them. The winner's value gets the remainder
MAX_FINALISTS = 32
CALLS_PER_FINALIST = 10  # with fewer, the race is no surer than the search was
QUICK_SECONDS = 0.01  # a quicker batch is followed by a larger one
MAX_BATCH = 4096  # which bounds the memory


class Race:
    """What follows the search. `whole` has the limits of both, and `width` fills an executor."""

    def __init__(
        self,
        searched: Result,
        objective: Objective,
        whole: Budget,
        callback: Callable[[Result], object] | None,
        width: int,
    ) -> None:
        self.searched, self.objective, self.whole = searched, objective, whole
        self.callback, self.width = callback, width
        self.booked, self.is_cancelled = Budget(), False

    def result(self, finalists: Orders, kept: int | None, space: Space) -> Result:
        if (calls := self._calls()) == 0:
            return self.searched
        try:
            orders = self._winners(finalists, min(kept or 1, calls, len(finalists)), calls)
            orders, means = self._valued(orders, calls - self.booked.evaluations)
        except BaseException as error:
            attach_result(error, self._so_far(StopReason.INTERRUPTED))
            raise
        shown = space.shown(orders)
        return replace(
            self._so_far(StopReason.CALLBACK if self.is_cancelled else self.searched.stop_reason),
            order=shown[0],
            value=float(means[0]),
            best_orders=None if kept is None else shown,
            best_values=None if kept is None else means,
        )

    def _calls(self) -> int:
        spent = self.searched.evaluations
        left = self.whole.max_evaluations - spent
        if self.searched.stop_reason == "max_evaluations":
            return left
        return min(math.ceil(spent * (1 - SEARCH_SHARE) / SEARCH_SHARE), left)

    def _so_far(self, reason: StopReason | None) -> Result:
        spent = self.searched.evaluations + self.booked.evaluations
        return replace(
            self.searched, evaluations=spent, runtime=self.whole.elapsed, stop_reason=reason
        )

    def _winners(self, orders: Orders, kept: int, calls: int) -> Orders:
        """By successive halving (Karnin et al., 2013)."""
        calls = min(int(RACE_SHARE * calls), calls - kept)
        deadline = RACE_SHARE * self.whole.time_limit + (1 - RACE_SHARE) * self.whole.elapsed
        orders = orders[: max(kept, calls // CALLS_PER_FINALIST)]
        totals, rounds = np.zeros(len(orders)), math.ceil(math.log2(len(orders) / kept))
        for _ in range(rounds):
            if not self._is_over(deadline):
                totals += self._totals(orders, calls // rounds // len(orders), deadline)[0]
            better = totals.argsort(kind="stable")[: max(math.ceil(len(orders) / 2), kept)]
            orders, totals = orders[better], totals[better]
        return orders

    def _valued(self, orders: Orders, calls: int) -> tuple[Orders, NDArray[np.float64]]:
        """By fresh calls, since the race's own favour the lucky. The winner stays first."""
        repeats, spare = divmod(calls, len(orders))
        totals, count = self._totals(orders, repeats, self.whole.time_limit)
        means = totals / count
        if not self._is_over(self.whole.time_limit):
            more, more_count = self._totals(orders[:1], spare, self.whole.time_limit)
            means[0] = (totals[0] + more[0]) / (count + more_count)
        ranking = np.append(0, 1 + means[1:].argsort(kind="stable"))
        return orders[ranking], means[ranking]

    def _totals(
        self, orders: Orders, repeats: int, deadline: float
    ) -> tuple[NDArray[np.float64], int]:
        """The sum of each order's values and their number, which a stop makes fewer."""
        totals, done, size = np.zeros(len(orders)), 0, self.width
        while done < repeats and not (done and self._is_over(deadline)):
            count, began = min(math.ceil(size / len(orders)), repeats - done), self.whole.elapsed
            scores = self.objective.scores(np.tile(orders, (count, 1)), self.booked)
            for values in self.objective.values(scores).reshape(count, -1):
                totals += values  # in turn, so that no sum depends on the sizes of the batches
            done += count
            if self.whole.elapsed - began < QUICK_SECONDS:
                size = min(2 * size, MAX_BATCH)
            if self.callback is not None and not self.is_cancelled:
                self.is_cancelled = wants_to_stop(self.callback, self._so_far(None))
        return totals, done

    def _is_over(self, deadline: float) -> bool:
        return self.is_cancelled or self.whole.elapsed >= deadline
