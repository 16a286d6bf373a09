"""minimize() with precedences, with a choice of items, and with noise.

python bench/spaces.py choice|noise
python bench/spaces.py precedence FOLDER    (which has TSPLIB's ESC47.sop and ry48p.3.sop)
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean, median

import numpy as np
from annealer import anneal
from common import deviation, print_table

from pgomea import minimize

INSTANCES, SEEDS = range(20261222, 20261234), range(1000, 1005)
BEST_PATHS = {"ESC47": 1288, "ry48p.3": 19894}
Rows = Iterator[list[object]]


def precedence(folder: str) -> None:
    def row(name: str) -> list[object]:
        text = Path(folder, f"{name}.sop").read_text().partition("EOF")[0]
        n, *entries = map(int, text.partition("EDGE_WEIGHT_SECTION")[2].split())
        costs = np.reshape(entries, (n, n))

        def length(orders: np.ndarray) -> np.ndarray:
            return costs[orders[:, :-1], orders[:, 1:]].sum(axis=1)

        keywords = {"before": np.argwhere(costs.T == -1), "vectorized": True}
        medians = (
            median(minimize(length, n, max_evaluations=x, seed=s, **keywords).value for s in SEEDS)
            for x in (100_000, 1_000_000)
        )
        return [name, BEST_PATHS[name], *(deviation(x, BEST_PATHS[name]) for x in medians)]

    header = ["Instance", "Best known", "100,000 evaluations", "1,000,000"]
    title = "Paths with `before`, in percent above the best known, medians of 5"
    print_table(title, header, map(row, BEST_PATHS))


def distance_to_sites(seed: int) -> Callable[[np.ndarray], np.ndarray]:
    """From 300 customers to the nearest of the first ten sites of each order."""
    places = np.random.default_rng(seed).random((400, 2))
    apart = np.linalg.norm(places[:100, None] - places[100:], axis=2)
    return lambda orders: apart[orders[:, :10]].min(axis=1).sum(axis=1)


def choice() -> None:
    def rows() -> Rows:
        for budget in 500, 5000:
            gaps = []
            for objective in map(distance_to_sites, INSTANCES):
                keywords = {"choose": 10, "ordered": False, "max_evaluations": budget}
                ours = (
                    minimize(objective, 100, vectorized=True, seed=s, **keywords) for s in SEEDS
                )
                theirs = (anneal(objective, 100, "exchange", budget, s, chosen=10) for s in SEEDS)
                gaps.append(deviation(median(x.value for x in ours), median(theirs)))
            ahead, behind = sum(x < -1e-9 for x in gaps), sum(x > 1e-9 for x in gaps)
            yield [f"{budget:,}", mean(gaps), min(gaps), max(gaps), ahead, behind]

    header = ["Evaluations", "Mean of 12 instances", "Least", "Most", "Ahead on", "Behind on"]
    title = "Ten of 100 sites, in percent above an annealer that exchanges sites, medians of 5"
    print_table(title, header, rows())


def noise() -> None:
    def worth(orders: np.ndarray) -> np.ndarray:
        return 100 + abs(orders - np.arange(20)).sum(axis=-1)

    def run(seed: int, budget: int, noisy: bool) -> tuple[float, float]:
        rng = np.random.default_rng(seed)
        keywords = {"vectorized": True, "max_evaluations": budget, "noisy": noisy, "seed": seed}
        result = minimize(lambda x: worth(x) + rng.normal(0, 10, len(x)), 20, **keywords)
        return result.value, float(worth(result.order))

    def row(budget: int, noisy: bool) -> list[object]:
        runs = [run(seed, budget, noisy) for seed in range(1000, 1020)]
        return [f"{budget:,}", f"`{noisy}`", *map(mean, zip(*runs, strict=True))]

    title = "Sorting 20 items, with an optimum of 100 and noise of deviation 10, means of 20"
    rows = (row(budget, noisy) for budget in (2000, 20_000) for noisy in (False, True))
    print_table(title, ["Evaluations", "`noisy`", "Reported value", "True value"], rows)


if __name__ == "__main__":
    {x.__name__: x for x in (precedence, choice, noise)}[sys.argv[1]](*sys.argv[2:])
