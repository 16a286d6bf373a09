"""minimize() on problems that it knows nothing about.

python bench/embedding.py annealer|transfers|mixing|large|executor
python bench/embedding.py optima FOLDER    (which has berlin52.tsp and nug20.dat)

The method was tuned on the instances of compiled_problems.py with seeds below 200.
"""

import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
from annealer import anneal, problems
from common import deviation, print_table
from compiled_problems import KINDS, compiled_problem
from file_problems import read_problem

from pgomea import Gomea, minimize
from pgomea.blackbox.adaptive import Adaptive

INSTANCES, SEEDS = (20261222, 20261223), range(1000, 1005)
OPTIMA = {"berlin52.tsp": 7542, "nug20.dat": 2570}
Rows = Iterator[list[object]]


def median_value(objective: Any, n: int, evaluations: int, **keywords: Any) -> float:
    return median(
        minimize(objective, n, max_evaluations=evaluations, seed=seed, **keywords).value
        for seed in SEEDS
    )


def annealer() -> None:
    def rows() -> Rows:
        for budget in 500, 5000, 100_000:
            gaps = [
                [
                    deviation(
                        median_value(objective, n, budget, vectorized=True),
                        median(anneal(objective, n, move, budget, seed) for seed in SEEDS),
                    )
                    for n, objective, move in problems(instance).values()
                ]
                for instance in INSTANCES
            ]
            for instance, row in zip(INSTANCES, gaps, strict=True):
                yield [f"{budget:,}", INSTANCES.index(instance) + 1, *row, mean(row)]

    header = ["Evaluations", "Instance", *problems(0), "mean"]
    print_table("Percent above the annealer that is told the move, medians of 5", header, rows())


def optima(folder: str) -> None:
    def rows() -> Rows:
        for name, optimum in OPTIMA.items():
            objective, n = read_problem(Path(folder, name))
            values = [
                minimize(objective, n, vectorized=True, max_evaluations=200_000, seed=seed).value
                for seed in range(1000, 1020)
            ]
            yield [name, optimum, values.count(optimum), round(max(values))]

    print_table(
        "20 runs of 200,000 evaluations", ["Instance", "Optimum", "Reached", "Worst"], rows()
    )


def transfers() -> None:
    def rows() -> Rows:
        objectives = [compiled_problem(kind, 40, INSTANCES[0]) for kind in KINDS]
        auto = [median_value(objective, 40, 100_000) for objective in objectives]
        for transfer in "keys", "positions", "edges", "arcs":
            for model in "tree", "random":
                method = Gomea(transfer=transfer, model=model)
                values = (median_value(x, 40, 100_000, method=method) for x in objectives)
                yield [transfer, model, *map(deviation, values, auto)]

    title = "`Gomea` on 40 items, in percent above `auto` at 100,000 evaluations, medians of 5"
    print_table(title, ["Transfer", "Model", *KINDS], rows())


def mixing() -> None:
    def row(n: int, budget: int) -> list[object]:
        objectives = [compiled_problem(kind, n, INSTANCES[0]) for kind in KINDS[:5]]
        gaps = [
            deviation(
                median_value(objective, n, budget),
                median_value(objective, n, budget, method=Adaptive(mixing=False)),
            )
            for objective in objectives
        ]
        return [n, f"{budget:,}", *gaps]

    cases = [(40, 10**5), (80, 10**5), (80, 10**6), (80, 10**7)]
    title = "`auto`, in percent above itself without mixing, medians of 5"
    print_table(title, ["Items", "Evaluations", *KINDS[:5]], (row(*case) for case in cases))


def large() -> None:
    x, y = np.random.default_rng(INSTANCES[0]).random((2, 2000))
    cities = x + 1j * y

    def length(orders: np.ndarray) -> np.ndarray:
        return abs(np.diff(cities[orders], append=cities[orders[:, :1]])).sum(axis=1)

    result = minimize(length, 2000, vectorized=True, max_evaluations=1_000_000, seed=SEEDS[0])
    marks = [1, 10_000, 100_000, 200_000, 500_000, 1_000_000]
    values = [min(x.value for x in result.history if x.evaluations <= mark) for mark in marks]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    title = f"A tour of 2,000 cities, with a peak of {peak:.0f} MB"
    print_table(
        title, ["Evaluations", *(f"{x:,}" for x in marks)], [["Length", *map(round, values)]]
    )


def executor() -> None:
    n, tour, _ = problems(INSTANCES[0])["tour"]

    def slow(order: np.ndarray) -> float:
        time.sleep(0.02)
        return tour(order[None])[0]

    def rows() -> Rows:
        for method in "auto", "gomea":
            runs = []
            for threads in 1, 64:
                with ThreadPoolExecutor(threads) as pool:
                    runs.append(
                        minimize(slow, n, method=method, executor=pool, time_limit=5, seed=1)
                    )
            one, many = (run.evaluations for run in runs)
            yield [method, one, many, *(round(run.value) for run in runs)]

    header = ["Method", "Evaluations, 1 thread", "64 threads", "Tour, 1 thread", "64"]
    print_table("Five seconds of an objective that sleeps 20 ms", header, rows())


if __name__ == "__main__":
    parts = {x.__name__: x for x in (annealer, optima, transfers, mixing, large, executor)}
    parts[sys.argv[1]](*sys.argv[2:])
