"""Evaluation on the workers of a user's executor."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, Executor, Future, wait
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from pgomea.blackbox.space import Space
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget, Stopped
from pgomea.engine._functions import DelegatedObjective
from pgomea.engine.calls import DistinctCall
from pgomea.engine.checks import Orders, shown

Finder = Callable[[int], str] | None

POLL_SECONDS = 0.05  # so that a limit or Ctrl-C seems to act at once


class Task(NamedTuple):
    rows: list[int]  # of the batch
    future: Future[Any]


def checked_executor(executor: object) -> Executor:
    if not isinstance(executor, Executor):
        advice = "; use its get_executor()" if hasattr(executor, "get_executor") else ""
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {shown(executor)}{advice}"
        )
    return executor


def pool_size(executor: Executor) -> int | None:
    """The tasks that it runs at once. Executors have no public way to tell."""
    if (client := getattr(executor, "_client", None)) is not None and hasattr(client, "nthreads"):
        return sum(client.nthreads().values()) or None
    size = getattr(executor, "_max_workers", None)
    return size if isinstance(size, int) else None


class PooledFunction(DelegatedObjective):
    """Books values in the order of the batch, whichever comes first."""

    def __init__(
        self, function: Any, space: Space, vectorized: bool, executor: Executor, tasks: int
    ) -> None:
        super().__init__(space.n)
        self.function, self.space, self.vectorized = function, space, vectorized
        self.executor, self.tasks = executor, tasks

    def delegate(self, orders: Orders, budget: Budget | None, finder: Finder) -> list[int]:
        budget, rows, found = budget or Budget(), list(range(len(orders))), dict[int, int]()
        while rows:
            if budget.evaluations:  # the first batch is granted however late it is
                budget.check()
            now, rows = rows[: budget.left], rows[budget.left :]
            scores: dict[int, int] = {}
            try:
                self._collect(orders, now, scores, budget)
            except BaseException as error:
                if not isinstance(error, Stopped):
                    budget.listener = None  # it may be what raised
                with suppress(Stopped):
                    self._book(orders, scores, budget, finder)
                raise
            self._book(orders, scores, budget, finder)
            found |= scores
        return [found[row] for row in range(len(orders))]

    def _collect(
        self, orders: Orders, rows: list[int], scores: dict[int, int], budget: Budget
    ) -> None:
        """Fill `scores` by row. A stop or an error leaves those that have come in."""
        tasks: list[Task] = []
        try:
            for part in self._parts(rows):
                argument = self.space.shown(
                    orders[part] if self.vectorized else orders[part[0]]
                ).copy()
                future = self.executor.submit(DistinctCall(self.function), argument)
                tasks.append(Task(part, future))
            await_calls([task.future for task in tasks], budget)
            for part, future in tasks:
                if not future.done():  # a later call has failed, but an earlier failure goes first
                    await_calls([future], budget)
                scores |= self._scores_of(future.result(), orders, part)
        except BaseException as error:
            for part, future in tasks:
                if not future.cancel() and future.done() and not future.exception():
                    try:
                        scores |= self._scores_of(future.result(), orders, part)
                    except (TypeError, ValueError):
                        if isinstance(error, Stopped):  # or else the first error goes first
                            raise
            raise
        finally:
            for task in tasks:
                if not task.future.done():
                    task.future.cancel()

    def _parts(self, rows: list[int]) -> Iterator[list[int]]:
        size = min(math.ceil(len(rows) / self.tasks), BATCH_SIZE) if self.vectorized else 1
        return (rows[first : first + size] for first in range(0, len(rows), size))

    def _scores_of(self, answer: Any, orders: Orders, part: list[int]) -> dict[int, int]:
        if self.vectorized:
            return dict(zip(part, self.told(answer, orders[part]).tolist(), strict=True))
        return {part[0]: self.score_of(answer, orders[part[0]])}

    def _book(self, orders: Orders, scores: dict[int, int], budget: Budget, finder: Finder) -> None:
        rows = list(scores)
        found = np.array(list(scores.values()), np.int64)
        self.record(orders[rows], found, budget, finder and (lambda index: finder(rows[index])))


def await_calls(futures: list[Future[Any]], budget: Budget) -> None:
    """Until all have ended or one has failed. The budget may stop it once there is a value."""
    while True:
        left = budget.time_limit - budget.elapsed
        timeout = left if 0 < left < POLL_SECONDS else POLL_SECONDS
        done, running = wait(futures, timeout, FIRST_EXCEPTION)
        # `wait` never counts a call as done that a shutdown has cancelled.
        if any(future.cancelled() for future in futures):
            raise CancelledError("the executor has cancelled a call of the objective")
        if not running or any(future.exception() for future in done):
            return
        if done or budget.order is not None:
            budget.check()
