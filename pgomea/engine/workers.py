"""Several threads, each running the whole method, that share their best order in rounds.

With `max_evaluations`, rounds are counted in evaluations and the workers are heard in a fixed
order, so the result does not depend on the threads' timing.
"""

import math
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, wait

import numpy as np

from pgomea.engine._budget import Budget, Stopped
from pgomea.engine.crew import POLL_SECONDS
from pgomea.engine.run import Run
from pgomea.engine.settings import Method
from pgomea.engine.threads import Threads

# A round lasts a share of the run so far, up to a limit. Short rounds spread news early, and
# long ones lose less to waiting for the slowest worker.
ROUND_SHARE = 0.25
MAX_ROUND_SECONDS = 0.5
MAX_ROUND_STEPS = 200


class Worker:
    def __init__(self, method: Method, run: Run) -> None:
        self.run = run
        self.budget = run.budget
        self.steps = method.steps(run)
        self.booked = 0

    def work(self, evaluations: float, seconds: float) -> None:
        """Take steps until either count is reached."""
        try:
            for _ in self.steps:
                if self.budget.evaluations >= evaluations or self.budget.elapsed >= seconds:
                    return
            self.budget.stop("finished")
        except Stopped:
            if self.run.completion is not None:
                self.run.keep_completion()


class Workers:
    def __init__(
        self, method: Method, lead: Run, fork: Callable[[Budget, int], Run], size: int
    ) -> None:
        self.lead, self.budget = lead, lead.budget
        if self.budget.order is None:
            # Callbacks need an order, and the workers may take long to build their first.
            self.budget.component = "start"
            lead.scores(np.arange(lead.n))
        self.budget.check()
        left = self.budget.max_evaluations - self.budget.evaluations
        size = min(size, left)
        self.workers = []
        for index in range(size):
            share = (left + index) // size if self.budget.counted else None
            run = fork(self.budget.share(share), index)
            run.initial, run.n_workers = lead.initial, size
            run.max_stall = lead.max_stall
            self.workers.append(Worker(method, run))

    def work(self) -> None:
        pool = Threads(len(self.workers))
        try:
            while active := [w for w in self.workers if w.budget.reason is None]:
                self._round(pool, active)
        except BaseException as error:
            if not isinstance(error, Stopped):
                self.budget.listener = None  # it may be what raised
            raise
        finally:
            self._finish(pool)
        self.budget.stop(self.workers[0].budget.reason)

    def _finish(self, pool: Threads) -> None:
        for worker in self.workers:
            worker.budget.reason = worker.budget.reason or "callback"
        try:
            pool.close()
        finally:  # Ctrl-C may end the wait for a slow objective
            self._collect()
            for worker in self.workers:
                self.lead.generations += worker.run.generations

    def _round(self, pool: Threads, active: list[Worker]) -> None:
        budget = self.budget
        for worker in active:
            if budget.component != "start":
                worker.budget.adopt(budget.order, budget.score)
        if budget.counted:
            share = min(ROUND_SHARE * budget.evaluations, budget.left) / len(active)
            length = min(share, MAX_ROUND_STEPS * self.lead.step)
            running = {pool.submit(w.work, w.budget.evaluations + length, math.inf) for w in active}
        else:
            end = budget.elapsed + min(ROUND_SHARE * budget.elapsed, MAX_ROUND_SECONDS)
            running = {pool.submit(w.work, math.inf, end) for w in active}
        while running:
            done, running = wait(running, POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if not (running and budget.counted):
                self._collect()
            budget.check()

    def _collect(self) -> None:
        """Book the workers' evaluations, and take over the best of their orders."""
        budget = self.budget
        for worker in self.workers:
            spent = worker.budget.evaluations
            budget.count(spent - worker.booked)
            worker.booked = spent
        best = min((worker.budget for worker in self.workers), key=lambda share: share.score)
        order, score, component = best.best()
        if score < budget.score:
            budget.component = component
            budget.gain(order, score, budget.evaluations)
        if any(worker.budget.reason == "optimal" for worker in self.workers):
            budget.reason = budget.reason or "optimal"
