"""Evaluations per second of CPU time, as ratios against textbook.cpp in the same run."""

from collections.abc import Callable, Iterator
from resource import RUSAGE_CHILDREN, RUSAGE_SELF, getrusage
from statistics import geometric_mean

import numpy as np
from common import compiled, print_table, scalar_rate, taillard_class

import pgomea
from pgomea.engine._base import BATCH_SIZE
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem
from pgomea.simd import dispatch

SIZES = ["50x5", "50x20", "100x20", "200x20"]
STANDARD_BUDGET = 2_207_121  # the thesis's evaluations per run
REPEATS = 5  # the fastest counts, since other programs only slow a run down


def cpu_seconds(work: Callable[[], object], who: int = RUSAGE_SELF) -> float:
    """Unlike the clock, this leaves out what other processes take."""
    before = sum(getrusage(who)[:2])
    work()
    return sum(getrusage(who)[:2]) - before


def measure(size: str) -> list[float]:
    instance = taillard_class(size)[0]
    scalar_budget = 200_000_000 // (instance.times.size + 1000)
    orders = np.argsort(np.random.default_rng(1).random((10_000, instance.n_jobs)))
    evaluator = ShopProblem(instance, as_criterion("tft")).evaluator()

    def scalar_speed(task: str, seed: int) -> float:
        def run(budget: int) -> float:
            arguments = ("textbook", instance, task, budget, seed)
            return cpu_seconds(lambda: scalar_rate(*arguments), RUSAGE_CHILDREN)

        return scalar_budget / (run(scalar_budget) - run(1))  # less its start and its reading

    rates = []
    for seed in range(REPEATS):
        limits = {"max_evaluations": STANDARD_BUDGET, "seed": seed}
        evaluator.scores(orders[:BATCH_SIZE])
        rates.append(
            [
                STANDARD_BUDGET
                / cpu_seconds(lambda: pgomea.solve(instance, method="gomea", **limits)),
                scalar_speed("gomea", seed),
                5000 * BATCH_SIZE / cpu_seconds(lambda: evaluator.repeat_batch(5000)),
                len(orders) / cpu_seconds(lambda: pgomea.evaluate(instance, orders)),
                scalar_speed("evaluate", seed),
            ]
        )
    gomea, textbook, kernel, evaluate, scalar = np.max(rates, axis=0).tolist()
    return [gomea / 1e6, gomea / textbook, kernel / scalar, evaluate / scalar]


def rows() -> Iterator[list[object]]:
    """Each size on the best instruction set, and the mean on each."""
    for name in reversed(dispatch.SUPPORTED):
        dispatch.active = name
        figures = {size: measure(size) for size in SIZES}
        means = [geometric_mean(x) for x in zip(*figures.values(), strict=True)]
        shown = figures if name == dispatch.SUPPORTED[-1] else {}
        for size, (rate, *ratios) in (shown | {"Geometric mean": means}).items():
            yield [f"`{name}`", size, rate, *(f"{x:.1f}x" for x in ratios)]


if __name__ == "__main__":
    compiled("textbook")
    header = ["Kernels", "Size", "pGOMEA, million/s", "pGOMEA", "The batch kernel", "`evaluate`"]
    print_table("Flowtime evaluations per second, and against scalar code", header, rows())
