"""The kernels for shops with features, as ratios against scalar_shops.cpp."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
from common import print_table, seconds
from scalar_shops import scalar

import pgomea
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem

SHOPS = [
    ("Due dates", "tardiness", 20, {"due": 0.4}),
    ("Setups", "cmax", 20, {"setups": 99}),
    ("Family setups", "tardiness", 20, {"due": 0.4, "setups": 99, "families": 10}),
    ("Blocking", "cmax", 20, {"flow": "blocking"}),
    ("3 machines per stage", "cmax", 5, {"parallel": 3}),
    ("5 machines per stage", "cmax", 10, {"parallel": 5}),
    (
        "3 machines, skips, family setups",
        "weighted-tardiness",
        5,
        {"parallel": 3, "skips": 0.2, "setups": 50, "families": 8, "due": 0.3, "weights": 5},
    ),
]


def ratio(task: str, shop: pgomea.Instance, criterion: str, ours: Callable[[], object]) -> float:
    laps = [(1 / seconds(ours, 10), scalar(task, shop, criterion, 0.1)[1]) for _ in range(5)]
    return max(lap[0] for lap in laps) / max(lap[1] for lap in laps)


def ratios(shop: pgomea.Instance, criterion: str) -> list[object]:
    problem, order = ShopProblem(shop, as_criterion(criterion)), np.arange(shop.n_jobs)
    evaluator = problem.evaluator()
    assert scalar("evaluate", shop, criterion, 0.001)[0] == pgomea.evaluate(shop, order, criterion)
    evaluator.scores(np.random.default_rng(1).random((BATCH_SIZE, shop.n_jobs)).argsort())
    batches = 32  # in one call, so that the call costs little
    per_call = ratio("evaluate", shop, criterion, lambda: evaluator.repeat_batch(batches))
    evaluation = batches * BATCH_SIZE * per_call
    if problem.tables.hybrid:
        return [f"{evaluation:.1f}x", ""]
    solution, starts = evaluator.solution(Budget(), 0), cycle([order[::-1], order])

    def insertions() -> object:
        solution.start(next(starts), 0)  # always a new one, so no heads or tails are left over
        if criterion == "cmax":
            return solution.best_moves()
        return [solution.insertion_scores(a) for a in order]

    insertions()
    best = min(np.min(insertions()), pgomea.evaluate(shop, order, criterion))
    assert scalar("insert", shop, criterion, 0.001)[0] == best
    return [f"{x:.1f}x" for x in (evaluation, ratio("insert", shop, criterion, insertions))]


if __name__ == "__main__":
    print_table(
        "Against scalar code, on 100 jobs",
        ["Shop", "Criterion", "Stages", "Batch of orders", "All insertions"],
        (
            [name, criterion, m, *ratios(pgomea.generate(100, m, seed=1, **features), criterion)]
            for name, criterion, m, features in SHOPS
        ),
    )
