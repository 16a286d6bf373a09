"""The measure by which a method divides its budget."""

import math

from pgomea.engine.search import Search

# With both limits, time counts only once it is this share of the run ahead of the evaluations.
# Until then the plan, and so the result, does not depend on the machine's speed.
GRACE = 0.1
FIRST_HORIZON_STEPS = 100


class Clock:
    """Shares of the limit if the run has one, and otherwise evaluations."""

    def __init__(self, search: Search) -> None:
        self.budget = search._budget
        self.open_ended = not self.budget.counted and self.budget.time_limit == math.inf
        self.first_horizon = FIRST_HORIZON_STEPS * search._step

    @property
    def now(self) -> float:
        budget = self.budget
        if self.open_ended:
            return budget.evaluations
        by_time = budget.elapsed / max(budget.time_limit, 1e-9)
        if not budget.counted:
            return by_time
        return max(budget.evaluations / budget.max_evaluations, (by_time - GRACE) / (1 - GRACE))

    @property
    def left(self) -> float:
        """What remains. A run without an end is planned as if it had come a third of the way."""
        if self.open_ended:
            return min(max(2 * self.now, self.first_horizon), self.budget.left)
        return max(1 - self.now, 0)
