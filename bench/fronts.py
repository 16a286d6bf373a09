"""Fronts of two criteria, by their hypervolumes.

python bench/fronts.py published DATA   against the published fronts of makespan and flowtime
python bench/fronts.py ends             each end of the front against `solve` in the same time
python bench/fronts.py nsga2            against pymoo's NSGA-II at equal evaluations, and mixing
python bench/fronts.py mixing           what mixing adds on flowshops
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median
from typing import Any
from unittest.mock import patch

import moocore
import numpy as np
from common import deviation, pool, print_table, taillard_class

import pgomea
from pgomea.kernels import Kernels
from pgomea.pareto.function import FunctionFrontSearch
from pgomea.pareto.shop import ShopFrontSearch

CRITERIA = "cmax", "tft"
# With how many of their instances are run, since the larger take long.
CLASSES = {"20x5": 10, "20x10": 10, "20x20": 10, "50x5": 10, "50x10": 10, "50x20": 4}
CLASSES |= {"100x20": 2, "200x20": 2}
REFERENCE = 1.2
SEEDS = range(1, 4)


def hypervolume(points: Any, scale: Any) -> float:
    """With both criteria scaled so that the front `scale` spans 0 to 1."""
    scaled = (points - scale.min(axis=0)) / np.ptp(scale, axis=0)
    return moocore.hypervolume(scaled, ref=[REFERENCE] * 2)


def seconds_for(shop: pgomea.Instance) -> float:
    return max(0.006 * shop.times.size, 2)


def front_of(shop: pgomea.Instance) -> Any:
    return pgomea.solve_pareto(shop, CRITERIA, time_limit=seconds_for(shop), seed=1).values


def by_class(measure: Callable[[pgomea.Instance], Any], classes: dict[str, int]) -> dict[str, Any]:
    shops = {name: taillard_class(name)[-count:] for name, count in classes.items()}
    with pool() as workers:
        runs = {name: workers.map(measure, shops[name]) for name in shops}
        return {name: list(zip(shops[name], runs[name], strict=True)) for name in shops}


def published(data: str) -> None:
    fronts = defaultdict(list)
    with open(Path(data, "fronts", "cmax_tft.csv"), newline="") as file:
        for row in csv.DictReader(file):
            fronts[row["name"]].append([float(row[name]) for name in CRITERIA])
    rows = []
    for name, runs in by_class(front_of, CLASSES).items():
        theirs = [np.array(fronts[shop.name]) for shop, _ in runs]
        pairs = zip(runs, theirs, strict=True)
        ratios = [hypervolume(ours, x) / hypervolume(x, x) for (_, ours), x in pairs]
        rows.append([name, len(runs), f"{median(ratios):.3f}", f"{min(ratios):.3f}"])
    print_table(
        "Our hypervolume over the published one", ["Class", "Instances", "Median", "Least"], rows
    )


def gaps_of_ends(shop: pgomea.Instance) -> list[float]:
    alone = [pgomea.solve(shop, x, time_limit=seconds_for(shop), seed=1).value for x in CRITERIA]
    return list(map(deviation, front_of(shop).min(axis=0), alone))


def ends() -> None:
    rows = []
    classes = {"20x20": 2, "50x10": 2, "50x20": 2, "100x20": 2}
    for name, runs in by_class(gaps_of_ends, classes).items():
        columns = zip(*(gaps for _, gaps in runs), strict=True)
        rows.append([name, *(f"{mean(x):.2f} ({max(x):.2f})" for x in columns)])
    print_table("Percent above `solve`, mean (worst)", ["Class", "Makespan", "Flowtime"], rows)


def with_and_without_mixing(shop: pgomea.Instance) -> float:
    ours = front_of(shop)
    with patch.object(ShopFrontSearch, "mixing_share", 0):
        unmixed = front_of(shop)
    scale = moocore.filter_dominated(np.vstack([ours, unmixed]))
    return hypervolume(ours, scale) / hypervolume(unmixed, scale)


def mixing() -> None:
    runs = by_class(with_and_without_mixing, {"20x20": 4, "50x10": 4, "50x20": 2})
    rows = [[name, f"{mean(ratio for _, ratio in runs[name]):.3f}"] for name in runs]
    print_table("Hypervolume with mixing, over that without", ["Class", "Ratio"], rows)


def black_box(problem: str, seed: int) -> Callable[[Any], Any]:
    """A function of rows of orders of 50 items."""
    if problem == "Flowshop":
        kernels = [Kernels(pgomea.taillard(40 + seed), x) for x in CRITERIA]
        return lambda orders: np.column_stack([x.evaluate(orders) for x in kernels])
    places = np.random.default_rng(seed).random((2, 50, 2))
    distances = np.linalg.norm(places[:, :, None] - places[:, None], axis=3)
    return lambda orders: distances[:, orders, np.roll(orders, 1, axis=1)].sum(axis=2).T


def by_nsga2(function: Callable[[Any], Any], evaluations: int, seed: int) -> Any:
    """With the operators that pymoo's manual uses for tours and flowshops."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize

    seen = []

    class Orders(Problem):
        def _evaluate(self, orders: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = function(orders.astype(int))
            seen.append(out["F"])

    method = NSGA2(
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )
    minimize(Orders(50, 2, xl=0, xu=49, vtype=int), method, ("n_eval", evaluations), seed=seed)
    return moocore.filter_dominated(np.vstack(seen))  # all that it has seen, as our archive has


def contest(problem: str, evaluations: int, seed: int) -> list[float]:
    function = black_box(problem, seed)
    how: Any = {"vectorized": True, "max_evaluations": evaluations, "seed": seed}
    fronts = [pgomea.minimize_pareto(function, 50, **how).values]
    with patch.object(FunctionFrontSearch, "mixing_share", 0):
        fronts.append(pgomea.minimize_pareto(function, 50, **how).values)
    fronts.append(by_nsga2(function, evaluations, seed))
    return [hypervolume(x, np.vstack(fronts)) for x in fronts]


def nsga2() -> None:
    cases = [(x, count) for x in ("Flowshop", "Tour") for count in (5_000, 50_000)]
    with pool() as workers:
        runs = [[workers.submit(contest, *case, seed) for seed in SEEDS] for case in cases]
        means = [np.mean([run.result() for run in of_case], axis=0) for of_case in runs]
    pairs = zip(cases, means, strict=True)
    rows = [[name, f"{count:,}", *(f"{x:.3f}" for x in row)] for (name, count), row in pairs]
    print_table(
        "Mean hypervolume", ["Problem", "Evaluations", "pgomea", "Without mixing", "NSGA-II"], rows
    )


if __name__ == "__main__":
    tables: dict[str, Any] = {x.__name__: x for x in (published, ends, nsga2, mixing)}
    tables[sys.argv[1]](*sys.argv[2:])
