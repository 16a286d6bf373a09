"""minimize() against pymoo's permutation GA, on four generated problems. It needs pymoo.

python bench/other_problems.py [berlin52.tsp] [nug20.dat]

Both get the same vectorised objective. TSPLIB and QAPLIB files are further problems.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from common import print_table
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import pgomea
from pgomea.heuristics import insertion, reversal, swap

Objective = Callable[[np.ndarray], np.ndarray]
EVALUATIONS, SEEDS = 200_000, range(3)
IMPROVERS = {"TSP": reversal, "QAP": swap, "Linear ordering": insertion, "Tardiness": swap}


def tsp(cities: np.ndarray) -> tuple[Objective, int]:
    distances = np.rint(np.linalg.norm(cities[:, None] - cities, axis=2))
    return lambda x: distances[x, np.roll(x, 1, axis=1)].sum(axis=1), len(cities)


def qap(flows: np.ndarray, distances: np.ndarray) -> tuple[Objective, int]:
    return lambda x: (flows * distances[x[:, :, None], x[:, None]]).sum(axis=(1, 2)), len(flows)


def linear_ordering(costs: np.ndarray) -> tuple[Objective, int]:
    before, after = np.triu_indices(len(costs), 1)
    return lambda x: costs[x[:, before], x[:, after]].sum(axis=1), len(costs)


def tardiness(times: np.ndarray, due: np.ndarray) -> tuple[Objective, int]:
    def total(orders: np.ndarray) -> np.ndarray:
        ends = np.zeros_like(orders)
        for column in times.T:
            busy = column[orders].cumsum(axis=1)
            ends = busy + np.maximum.accumulate(ends + column[orders] - busy, axis=1)
        return (ends - due[orders]).clip(min=0).sum(axis=1)

    return total, len(times)


def problems(paths: list[Path]) -> dict[str, tuple[Objective, int]]:
    rng = np.random.default_rng(1)
    found = {
        "TSP, 50": tsp(1000 * rng.random((50, 2))),
        "QAP, 25": qap(*rng.integers(0, 10, (2, 25, 25))),
        "Linear ordering, 50": linear_ordering(rng.integers(0, 100, (50, 50))),
        "Tardiness, 50x10": tardiness(rng.integers(1, 100, (50, 10)), rng.integers(500, 3000, 50)),
    }
    for path in paths:
        words = path.read_text().partition("EOF")[0].split("NODE_COORD_SECTION")[-1].split()
        numbers = np.array(words, float)
        if path.suffix == ".tsp":
            found[f"TSP, {path.stem}"] = tsp(numbers.reshape(-1, 3)[:, 1:])
        else:
            found[f"QAP, {path.stem}"] = qap(*numbers[1:].reshape(2, int(numbers[0]), -1))
    return found


def genetic(objective: Objective, n: int, seed: int) -> Any:
    class Wrapped(Problem):
        def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = objective(x)

    operators = {"crossover": OrderCrossover(), "mutation": InversionMutation()}
    algorithm = GA(100, PermutationRandomSampling(), **operators)
    problem = Wrapped(n_var=n, xl=0, xu=n - 1, vtype=int)
    return minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed)


def compare(name: str, objective: Objective, n: int) -> list[object]:
    def ours(method: pgomea.Gomea, **limit: Any) -> int:
        keywords = {"vectorized": True, "method": method, **limit}
        return round(median(pgomea.minimize(objective, n, seed=s, **keywords).value for s in SEEDS))

    theirs = [genetic(objective, n, seed) for seed in SEEDS]
    took, improver = median(run.exec_time for run in theirs), IMPROVERS[name.partition(",")[0]]
    methods = pgomea.Gomea(), pgomea.Gomea(local_search=pgomea.LocalSearch(improver))
    return [
        name,
        round(median(run.F[0] for run in theirs)),
        took,
        ours(methods[0], time_limit=took),
        *(ours(method, max_evaluations=EVALUATIONS) for method in methods),
        improver.__name__,
    ]


if __name__ == "__main__":
    ours = ["pGOMEA, equal time", "Equal evaluations", "The same with local search", "Which"]
    print_table(
        "Median of 3 runs; lower is better",
        ["Problem", "pymoo", "Its seconds", *ours],
        (compare(name, *x) for name, x in problems(list(map(Path, sys.argv[1:]))).items()),
    )
