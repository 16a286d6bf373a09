"""Whole neighbourhoods per second, as ratios against plain_moves.cpp; and NEH and LR."""

from collections.abc import Callable
from itertools import cycle

from common import print_table, scalar_rate, seconds, taillard_class

import pgomea
from pgomea import heuristics
from pgomea.engine._budget import Budget
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem

KINDS = ["makespan-insertions", "flowtime-insertions", "flowtime-swaps"]


def sweep(instance: pgomea.Instance, kind: str) -> Callable[[], object]:
    n, order = instance.n_jobs, heuristics.palmer(instance)
    criterion = "cmax" if kind.startswith("makespan") else "tft"
    solution = ShopProblem(instance, as_criterion(criterion)).evaluator().solution(Budget(), 0)
    solution.start(order)
    if criterion == "cmax":
        orders = cycle([order[::-1], order])  # always a new one, so no heads or tails are left over
        return lambda: (solution.start(next(orders), 0), solution.best_moves())
    if kind.endswith("swaps"):
        return lambda: [solution.swap_scores(a, a, n) for a in range(n)]
    return lambda: [solution.insertion_scores(a) for a in range(n)]


def ratio(instance: pgomea.Instance, kind: str) -> float:
    ours, sweeps = sweep(instance, kind), 50 if kind.startswith("makespan") else 1
    laps = [
        (1 / seconds(ours, 10), scalar_rate("plain_moves", instance, kind, sweeps))
        for _ in range(3)
    ]
    return max(lap[0] for lap in laps) / max(lap[1] for lap in laps)


if __name__ == "__main__":
    medium, large = taillard_class("100x20")[0], taillard_class("500x20")[0]
    print_table(
        "All neighbours of one order, against scalar code",
        ["Size", *(kind.replace("-", " ").capitalize() for kind in KINDS)],
        (
            [f"{x.n_jobs}x20", *(f"{ratio(x, kind):.1f}x" for kind in KINDS)]
            for x in (medium, large)
        ),
    )
    print_table(
        "Construction",
        ["Heuristic", "Milliseconds"],
        [
            ["NEH, makespan, 500x20", 1000 * seconds(lambda: heuristics.neh(large, "cmax"))],
            ["LR(n), 100x20", 1000 * seconds(lambda: heuristics.lr(medium))],
        ],
    )
