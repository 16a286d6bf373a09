"""The best few solutions of a run, and how to tell which is best if their values are noisy."""

import math
from bisect import insort
from collections.abc import Callable
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from pgomea.blackbox.space import Space
from pgomea.engine.checks import Order, Orders

NO_LIMIT = 2**63 - 1
SEARCH_SHARE = 0.75  # of a noisy run's budget. The rest values the finalists again
RACE_SHARE = 0.75  # of that rest, to choose among them. The winner's value gets the remainder
MAX_FINALISTS = 32
CALLS_PER_FINALIST = 10  # with fewer, the race is no surer than the search was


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


def raced(
    orders: Orders, kept: int, calls: int, values_of: Callable[[Orders], NDArray[np.float64]]
) -> tuple[Orders, NDArray[np.float64]]:
    """The `kept` best, by successive halving (Karnin et al., 2013), and their mean values.

    Those means are of calls after the race, since the race's own favour the lucky. If `calls` is
    less than `kept`, fewer are kept.
    """
    kept = min(kept, calls, len(orders))
    for_race = min(int(RACE_SHARE * calls), calls - kept)
    orders = orders[: max(kept, for_race // CALLS_PER_FINALIST)]
    totals, rounds = np.zeros(len(orders)), math.ceil(math.log2(len(orders) / kept))
    for _ in range(rounds):
        repeats = for_race // rounds // len(orders)
        if repeats:
            totals += _means(orders, repeats, values_of) * repeats
            calls -= repeats * len(orders)
        better = totals.argsort(kind="stable")[: max(math.ceil(len(orders) / 2), kept)]
        orders, totals = orders[better], totals[better]
    repeats, spare = divmod(calls, kept)
    first = _means(orders[:1], repeats + spare, values_of)
    return orders, np.append(first, _means(orders[1:], repeats, values_of))


def _means(
    orders: Orders, repeats: int, values_of: Callable[[Orders], NDArray[np.float64]]
) -> NDArray[np.float64]:
    totals = np.zeros(len(orders))
    step = max(4096 // max(len(orders), 1), 1)  # which bounds the memory
    for done in range(0, repeats if len(orders) else 0, step):
        count = min(step, repeats - done)
        totals += values_of(np.tile(orders, (count, 1))).reshape(count, -1).sum(axis=0)
    return totals / repeats
