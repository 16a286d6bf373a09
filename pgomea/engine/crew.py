"""Threads that work on one search together, a short task at a time."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pgomea.engine._budget import Budget
from pgomea.engine.run import Run

POLL_SECONDS = 0.01  # so that a limit or Ctrl-C seems to act at once

Answer = TypeVar("Answer")


class Crew:
    """`runs[i]` is for task i. Their work is booked, and their gains are heard, in that order."""

    def __init__(self, lead: Run, fork: Callable[[Budget, int], Run], size: int) -> None:
        from pgomea.engine.threads import Threads  # importing threads takes a while

        self.budget = lead.budget
        self.pool = Threads(size)
        self.runs: list[Any] = [fork(self.budget.share(None), index) for index in range(size)]
        self.booked = 0
        for run in self.runs:
            run.n_workers = size

    def close(self) -> None:
        for run in self.runs:
            run.budget.reason = run.budget.reason or "callback"
        self.pool.close()

    def share_out(self, tasks: Sequence[Callable[[], object]]) -> None:
        """The first task is the lead's own, and spends its budget."""
        others = [self.pool.submit(task) for task in tasks[1:]]
        tasks[0]()
        self._await(others)

    def map(self, tasks: Sequence[Callable[[], Answer]]) -> list[Answer]:
        """Each task starts from the best order so far."""
        for run in self.runs:
            run.budget.adopt(self.budget.order, self.budget.score)
        return self._await([self.pool.submit(task) for task in tasks])

    def _await(self, futures: Sequence[Any]) -> list[Any]:
        budget = self.budget
        for future in futures:
            while True:
                try:
                    future.exception(POLL_SECONDS)
                    break
                except TimeoutError:
                    budget.check()
        spent = sum(run.budget.evaluations for run in self.runs)
        spent, self.booked = spent - self.booked, spent
        if spent > budget.left:
            budget.book(spent)
        budget.count(spent)
        for run in self.runs:
            budget.gain(run.budget.order, run.budget.score, budget.evaluations)
        budget.check()
        return [future.result() for future in futures]
