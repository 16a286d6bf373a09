"""How `auto` ranks items when it has fewer evaluations than there are pairs of them.

If the value is a sum over the pairs, of what it costs that one comes first, then an order and its
reverse add up to a constant. A few random orders and their reverses test that. If it holds, then

    until the run ends:
        draw costs that explain every value so far     Thompson sampling
        evaluate an order that is good for them

The annealer learns from one move at a time. Here each value corrects the cost of every pair.
"""

import math
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.blackbox._regression import dot, reinsert, remove_known
from pgomea.engine.checks import Order, Orders

PROBES = 8  # four orders and their reverses, which hardly ever pass by chance
TOLERANCE = 0.1  # the range of their sums, against the largest of their differences
MAX_NUMBERS = 1 << 21  # evaluations times pairs: 8 MB, and under a millisecond for each order
NOISE = 1  # the variance of a value, in that of one pair's cost
PASSES = 3  # of insertions over all items, which is about enough for a local optimum
MAX_VALUE = 1000  # in ranges of the probes, so that a penalty cannot overflow the costs
STATE = ("length", "orders", "values", "costs", "directions", "learned")


def suits_regression(n: int, evaluations: float) -> bool:
    """With more evaluations, annealing does as well."""
    pairs = n * (n - 1) // 2
    return 4 * PROBES <= evaluations <= min(pairs, MAX_NUMBERS / pairs)


class Regression:
    """Bayesian linear regression of the values on which item of each pair comes first."""

    def __init__(self, n: int, length: int, rng: "np.random.Generator") -> None:
        self.n, self.length, self.rng = n, length, rng
        self.pairs = np.triu_indices(n, 1)
        self.orders = np.empty((0, n), np.int64)  # all that were asked for
        self.values: list[float] = []
        self.costs = np.zeros(len(self.pairs[0]), np.float32)
        # The covariance of the costs is the identity, less the outer product of each row.
        self.directions = np.zeros((length, len(self.costs)), np.float32)
        self.learned = 0  # rows

    @property
    def finished(self) -> bool:
        return len(self.values) >= self.length

    def ask(self, width: int) -> Orders:
        for _ in range(min(width, self.length - len(self.values))):
            self.orders = np.vstack([self.orders, self._next_order()])
        return self.orders[len(self.values) :].copy()

    def tell(self, values: list[float]) -> None:
        """It finishes early if the values are not those of a ranking."""
        self.values += map(float, values)
        if not all(map(math.isfinite, values)) or not self._reverses_cancel():
            self.length = 0
        elif len(self.values) >= PROBES:
            while self.learned < len(self.values):
                self._learn()

    def _next_order(self) -> Order:
        if not self.learned:  # a probe
            return self.orders[-1, ::-1] if len(self.orders) % 2 else self.rng.permutation(self.n)
        order: Order = self.orders[np.argmin(self.values)].copy()
        table = np.zeros((self.n, self.n), np.float32)
        table[self.pairs] = self._drawn_costs()
        reinsert(order, table, np.tile(self.rng.permutation(self.n), PASSES))
        while (self.orders == order).all(axis=1).any():  # a known order would teach nothing
            pair = self.rng.integers(self.n - 1) + np.arange(2)
            order[pair] = order[pair[::-1]]
        return order

    def _drawn_costs(self) -> NDArray[np.float32]:
        """They stray less from the estimate as the end nears."""
        error = 2 * self.rng.integers(2, size=len(self.costs)).astype(np.float32) - 1
        remove_known(self.directions[: self.learned], error)
        # Each value has revealed about the variance of one cost.
        variance = dot(self.costs, self.costs) / self.learned
        spread = math.sqrt(variance * (1 - len(self.orders) / self.length))
        return self.costs + np.float32(spread) * error

    def _reverses_cancel(self) -> bool:
        if len(self.values) < PROBES // 2:
            return True
        pairs = list(zip(self.values[:PROBES:2], self.values[1:PROBES:2], strict=False))
        sums = [forth + back for forth, back in pairs]
        return max(sums) - min(sums) < TOLERANCE * max(abs(forth - back) for forth, back in pairs)

    def _learn(self) -> None:
        """A step of the Kalman filter, with the next value."""
        place, probes = self.orders[self.learned].argsort(), self.values[:PROBES]
        signs = np.sign(place[self.pairs[1]] - place[self.pairs[0]]).astype(np.float32)
        mean = math.fsum(probe / PROBES for probe in probes)
        value = (self.values[self.learned] - mean) / (max(probes) - min(probes))
        error = min(max(value, -MAX_VALUE), MAX_VALUE) - dot(signs, self.costs)
        unknown = signs.copy()
        remove_known(self.directions[: self.learned], unknown)
        deviation = math.sqrt(max(dot(signs, unknown), 0) + NOISE)
        self.directions[self.learned] = unknown / np.float32(deviation)
        self.costs += np.float32(error / deviation) * self.directions[self.learned]
        self.learned += 1

    @property
    def state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in STATE}

    def restore(self, state: dict[str, Any]) -> None:
        vars(self).update(deepcopy(state))
