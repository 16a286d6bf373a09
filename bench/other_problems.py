"""minimize() against pymoo's permutation GA, on four generated problems. It needs pymoo.

python bench/other_problems.py [berlin52.tsp] [nug20.dat]

Both get the same vectorised objective. TSPLIB and QAPLIB files are further problems.
"""

import sys
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from common import pool, print_table
from file_problems import Objective, Task, qap, read_problem, tsp
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import pgomea

EVALUATIONS, SEEDS = 200_000, range(3)


def linear_ordering(costs: np.ndarray) -> Task:
    before, after = np.triu_indices(len(costs), 1)
    return Task(lambda x: costs[x[:, before], x[:, after]].sum(axis=1), len(costs))


def tardiness(times: np.ndarray, due: np.ndarray) -> Task:
    def total(orders: np.ndarray) -> np.ndarray:
        ends = np.zeros_like(orders)
        for column in times.T:
            busy = column[orders].cumsum(axis=1)
            ends = busy + np.maximum.accumulate(ends + column[orders] - busy, axis=1)
        return (ends - due[orders]).clip(min=0).sum(axis=1)

    return Task(total, len(times))


def problems() -> dict[str, Task]:
    rng = np.random.default_rng(1)
    found = {
        "TSP, 50": tsp(1000 * rng.random((50, 2))),
        "QAP, 25": qap(*rng.integers(0, 10, (2, 25, 25))),
        "Linear ordering, 50": linear_ordering(rng.integers(0, 100, (50, 50))),
        "Tardiness, 50x10": tardiness(rng.integers(1, 100, (50, 10)), rng.integers(500, 3000, 50)),
    }
    for path in map(Path, sys.argv[1:]):
        found[path.stem] = read_problem(path)
    return found


def genetic(objective: Objective, n: int, seed: int) -> Any:
    class Wrapped(Problem):
        def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = objective(x)

    operators = {"crossover": OrderCrossover(), "mutation": InversionMutation()}
    algorithm = GA(100, PermutationRandomSampling(), **operators)
    problem = Wrapped(n_var=n, xl=0, xu=n - 1, vtype=int)
    return minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed)


def compare(name: str) -> list[object]:
    objective, n = problems()[name]

    def ours(method: str) -> int:
        keywords = {"vectorized": True, "method": method, "max_evaluations": EVALUATIONS}
        return round(median(pgomea.minimize(objective, n, seed=s, **keywords).value for s in SEEDS))

    theirs = median(genetic(objective, n, seed).F[0] for seed in SEEDS)
    return [name, round(theirs), ours("auto"), ours("gomea")]


if __name__ == "__main__":
    with pool() as executor:
        print_table(
            "The median of three runs of 200,000 evaluations, where lower is better",
            ["Problem", "pymoo", "`auto`", "`gomea`"],
            executor.map(compare, problems()),
        )
