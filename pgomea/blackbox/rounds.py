"""How `auto` divides a budget into rounds of annealing, and how it cools within one.

A run's natural unit is the sweep: n * n evaluations, which is about one of every move.
"""

import math
from dataclasses import dataclass

from pgomea.blackbox.space import Space
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine.clock import GRACE
from pgomea.engine.run import Run

OPENING_SWEEPS = 3  # a first round so short gives a good order early
ROUND_SWEEPS = 3  # a run of k * k times so many has k full rounds
RANDOM_START_SHARE = 0.4  # of the full rounds; the rest start from offspring
MIXING_SHARE = 0.03  # of a round, for the optimal mixing that follows it
# Uphill moves that are open per item as a long round starts, and the share of them at its end.
UPHILL_MOVES, COOLING = 0.3, 0.025
# The share of all moves that may be open and uphill as a round starts, and what is left of it at
# the end. In a random walk it is a half.
MAX_CLIMBING, CLIMBING_DECAY = 0.2, 0.05
# The repair of a given order may try each swap once, but leaves most of a run for annealing.
REPAIR_SWEEPS, REPAIR_SHARE = 0.5, 0.25
QUENCH = 0.08  # in this last part of a round, the temperature falls to zero


@dataclass
class Round:
    n: int
    length: float  # in evaluations
    # The members that the elite should have. If 0, the round only improves the best order.
    elite_size: int = 0
    temperature_scale: float = 1.0  # against a round from a random order; 0 only descends
    done: int = 0

    @property
    def sweeps(self) -> float:
        return self.length / self.n**2

    @property
    def progress(self) -> float:
        return self.done / self.length

    @property
    def uphill_moves(self) -> float:
        """A short round has no time to recover from many."""
        at_first = self.n * UPHILL_MOVES * self.temperature_scale * self._saturation(10)
        return float(at_first * COOLING**self.progress)

    @property
    def max_climbing(self) -> float:
        return float(MAX_CLIMBING * CLIMBING_DECAY**self.progress)

    def extra_heat(self, unevenness: float) -> float:
        """A factor for `uphill_moves`, so that large changes are settled before the small ones.

        Uneven changes freeze over a wide range of temperatures, so the round starts hotter, and
        ends as cold as any.
        """
        return float(unevenness ** (3 * (1 - self.progress)))

    @property
    def optimism(self) -> float:
        """A long round can afford to check more of what the surrogate is unsure of."""
        return 0.3 + 1.5 * self._saturation(1)

    @property
    def quench(self) -> float:
        if self.temperature_scale == 0:
            return 0
        return min((1 - self.progress) / QUENCH, 1)

    @property
    def width(self) -> int:
        """The orders of a batch cannot build on each other, which costs a short round most."""
        return max(2, min(round(math.sqrt(self.length) / 10), BATCH_SIZE))

    def _saturation(self, half: float) -> float:
        return self.sweeps / (self.sweeps + half)


def planned_items(space: Space) -> int:
    """Rounds are planned as for a permutation of so many items, which has as many moves.

    An unordered choice settles sooner, since an exchange that failed once is screened out.
    """
    return math.ceil(math.sqrt(space.length * space.n) / (1 if space.ordered else 2))


def repair_round(n: int, left: float, max_stall: float) -> Round:
    """A descent from the user's order, which may be a few moves from the best.

    Any heat would melt it before the surrogate knows what is good about it.
    """
    length = min(REPAIR_SWEEPS * n * n, REPAIR_SHARE * left, max_stall / 2)
    return Round(n, max(length, 1), temperature_scale=0)


def next_round(n: int, spent: int, left: float, max_stall: float) -> Round:
    """`left` is infinite if the end is not known, and `max_stall` if the run cannot stall."""
    sweep = n * n
    endless = left == math.inf or max_stall < left
    # A run that may stop at any time is planned as if it had come a quarter of the way.
    total = 4 * max(spent, 1) if endless else spent + left
    usual = math.sqrt(total * ROUND_SWEEPS * sweep)
    elite_size = max(2, round(RANDOM_START_SHARE * math.sqrt(total / ROUND_SWEEPS / sweep)))
    if endless:
        length = max(min(max(min(spent / 2, usual), 20 * n), max_stall / 2, left), 1)
        return Round(n, length, elite_size if length > OPENING_SWEEPS * sweep else 0)
    opening = max(OPENING_SWEEPS * sweep, 3 * spent)
    if opening < usual / 4:
        # Good orders early, and a measure of the speed by which to plan the rest.
        return Round(n, opening)
    if left < usual / 2 or total < 2 * usual:
        return Round(n, max(left, 1))
    return Round(n, (1 - MIXING_SHARE) * left / max(round(left / usual), 1), elite_size)


def evaluations_left(run: Run) -> float:
    """Until the nearer limit, at the speed so far. Infinite if there is no limit, or no speed."""
    budget = run.budget
    left = budget.max_evaluations - budget.evaluations if budget.counted else math.inf
    share = budget.elapsed / max(budget.time_limit, 1e-9)
    if budget.counted:  # then the clock counts only once it is clearly ahead, as in `Clock`
        share = (share - GRACE) / (1 - GRACE)
    if share <= 0 or budget.evaluations == 0:
        return left
    return min(left, max(budget.evaluations * (1 - share) / share, 1))
