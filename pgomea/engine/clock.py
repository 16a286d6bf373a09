"""The measure by which a method divides its budget."""

import math

from pgomea.engine.run import Run

# With both limits, time counts only once it is this share of the run ahead of the evaluations.
# Until then the plan, and so the result, does not depend on the machine's speed.
GRACE = 0.1
FIRST_HORIZON_STEPS = 100  # what an open-ended run plans for at first: well under a second


class Clock:
    """Shares of the limit if the run's end is known. If it may stall first, evaluations."""

    def __init__(self, run: Run) -> None:
        self.budget, self.max_stall = run.budget, run.max_stall
        endless = not self.budget.counted and self.budget.time_limit == math.inf
        self.open_ended = endless or self.max_stall < self.budget.max_evaluations
        self.first_horizon = FIRST_HORIZON_STEPS * run.step

    @property
    def now(self) -> float:
        return self.budget.evaluations if self.open_ended else self._share_spent()

    @property
    def left(self) -> float:
        """What remains. An open-ended run is planned as if it had come a third of the way."""
        spent, now = self._share_spent(), self.now
        if not self.open_ended:
            return max(1 - spent, 0)
        until_limit = now * max(1 - spent, 0) / spent if spent > 0 else math.inf
        return min(max(2 * now, self.first_horizon), self.budget.left, self.max_stall, until_limit)

    def _share_spent(self) -> float:
        budget = self.budget
        by_time = budget.elapsed / max(budget.time_limit, 1e-9)
        if not budget.counted:
            return by_time
        return max(budget.evaluations / budget.max_evaluations, (by_time - GRACE) / (1 - GRACE))
