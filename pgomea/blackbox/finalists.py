"""The best few solutions of a run."""

from bisect import insort
from threading import Lock

import numpy as np

from pgomea.blackbox.space import Space
from pgomea.engine.checks import Order, Orders

NO_LIMIT = 2**63 - 1


class Finalists:
    """The `count` best distinct solutions. Ties go by the orders, not by the quicker thread."""

    def __init__(self, space: Space, count: int) -> None:
        self.space, self.count, self.lock = space, count, Lock()
        self.ranking: list[tuple[int, bytes]] = []  # scores and keys
        self.by_key: dict[bytes, Order] = {}

    def offer(self, order: Order, score: int) -> int:
        """Returns the score that the next offer must be below."""
        key = self.space.key(order)
        with self.lock:
            if key not in self.by_key:
                insort(self.ranking, (score, key))
                self.by_key[key] = order
                if len(self.ranking) > self.count:
                    del self.by_key[self.ranking.pop()[1]]
            return self.ranking[-1][0] + 1 if len(self.ranking) == self.count else NO_LIMIT

    def best_first(self, best: Order, score: int) -> tuple[Orders, list[int]]:
        """They start with the run's best order, which others may equal."""
        best_key = self.space.key(best)
        with self.lock:
            others = [(x, key) for x, key in self.ranking if key != best_key and x >= score]
            others = others[: self.count - 1]
            orders = [best, *(self.by_key[key] for _, key in others)]
        return np.array(orders), [score, *(x for x, _ in others)]
