"""Share jobs between three like factories, so that the last one is done as early as possible."""

import numpy as np

import pgomea
from pgomea.kernels import Kernels

FACTORIES = 3
shop = pgomea.generate(60, 10, seed=1)
kernels, rng = Kernels(shop, "cmax"), np.random.default_rng(1)
longest_first = np.argsort(-shop.times.sum(axis=1)).tolist()
dealt = [longest_first[at::FACTORIES] for at in range(FACTORIES)]


def solved(jobs: list[int]) -> list[int]:
    """The best order that a short search finds for one factory."""
    result = pgomea.solve(shop.take(jobs), "cmax", max_evaluations=5000, seed=1)
    return [jobs[at] for at in result.order]


def makespan(order: list[int]) -> float:
    return kernels.evaluate(order, partial=True)


def exchanged(order: list[int], leaving: int, coming: int) -> list[int]:
    jobs = [job for job in order if job != leaving]
    jobs.insert(kernels.best_insertion(jobs, coming)[0], coming)
    return kernels.local_search(jobs, partial=True)[0].tolist()


# The factory that ends last trades a job with another, unless that makes either end later still.
orders = [solved(jobs) for jobs in dealt]
print("dealt in turn:", max(map(makespan, orders)))
for _ in range(2000):
    orders.sort(key=makespan)
    other = rng.integers(FACTORIES - 1)
    given, taken = rng.choice(orders[-1]), rng.choice(orders[other])
    traded = exchanged(orders[-1], given, taken), exchanged(orders[other], taken, given)
    if max(map(makespan, traded)) <= makespan(orders[-1]):
        orders[-1], orders[other] = traded
print("with trades:", max(map(makespan, orders)))
