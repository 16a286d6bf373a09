"""Evaluations per second, as ratios against textbook.cpp in the same run."""

from statistics import geometric_mean

import numpy as np
from common import print_table, scalar_rate, seconds, taillard_class

import pgomea
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem

SIZES = ["50x5", "50x20", "100x20", "200x20"]
STANDARD_BUDGET = 2_207_121
REPEATS = 3


def measure(size: str) -> list[float]:
    instance = taillard_class(size)[0]
    scalar_budget = 200_000_000 // (instance.times.size + 1000)
    orders = np.argsort(np.random.default_rng(1).random((10_000, instance.n_jobs)))
    evaluator = ShopProblem(instance, as_criterion("tft")).evaluator()
    rates = []
    for seed in range(REPEATS):
        run = pgomea.solve(instance, method="gomea", max_evaluations=STANDARD_BUDGET, seed=seed)
        evaluator.scores(orders[:32])
        rates.append(
            [
                run.evaluations / run.runtime,
                scalar_rate("textbook", instance, "gomea", scalar_budget, seed),
                32_000 / seconds(lambda: evaluator.repeat_batch(1000)),
                len(orders) / seconds(lambda: pgomea.evaluate(instance, orders)),
                scalar_rate("textbook", instance, "evaluate", scalar_budget, seed),
            ]
        )
    gomea, textbook, kernel, evaluate, scalar = np.max(rates, axis=0).tolist()
    return [gomea / 1e6, gomea / textbook, kernel / scalar, evaluate / scalar]


if __name__ == "__main__":
    figures = {size: measure(size) for size in SIZES}
    figures["geometric mean"] = [geometric_mean(x) for x in zip(*figures.values(), strict=True)]
    print_table(
        "Flowtime, one thread",
        ["Size", "pGOMEA, million/s", "pGOMEA, ratio", "Batch kernel, ratio", "evaluate(), ratio"],
        ([size, *row] for size, row in figures.items()),
    )
