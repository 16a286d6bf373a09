"""The default solver on thousands of jobs and on a dozen, with generated shops.

python bench/sizes.py many|few
"""

import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import product
from statistics import mean, median

import numpy as np
from common import deviation, pool, print_table

import pgomea
from pgomea import heuristics

SEEDS = range(3000, 3004)  # the solver was tuned on other seeds
SECONDS = 5
SIMPLE_ORDERS = {
    "tft": lambda shop: heuristics.lr(shop, 1)[0],
    "tardiness": lambda shop: np.argsort(shop.due, kind="stable"),
    "cmax": lambda shop: heuristics.neh(shop, "cmax"),
}


def shop_for(criterion: str, n: int, m: int, seed: int) -> pgomea.Instance:
    return pgomea.generate(n, m, due=0.4 if criterion == "tardiness" else None, seed=seed)


def gain(criterion: str, n: int, seed: int) -> float:
    shop = shop_for(criterion, n, 20, seed)
    ours = pgomea.solve(shop, criterion, time_limit=SECONDS, seed=1).value
    return -deviation(ours, pgomea.evaluate(shop, SIMPLE_ORDERS[criterion](shop), criterion))


def many(runs: Executor) -> Iterator[list[object]]:
    started = {
        n: [
            [runs.submit(gain, criterion, n, seed) for seed in SEEDS] for criterion in SIMPLE_ORDERS
        ]
        for n in (1000, 3000, 10_000)
    }
    for n, cells in started.items():
        yield [f"{n:,}", *(mean(future.result() for future in cell) for cell in cells)]


def few() -> Iterator[list[object]]:
    for n in 14, 16, 18:
        row: list[object] = [n]
        for criterion in "tft", "tardiness":
            shops = [shop_for(criterion, n, m, seed) for m, seed in product((5, 10), SEEDS)]
            results = [pgomea.solve(shop, criterion, time_limit=1, seed=1) for shop in shops]
            row += [sum(x.stop_reason == "optimal" for x in results)]
            row += [round(1000 * median(x.runtime for x in results))]
        yield row


if __name__ == "__main__":
    if sys.argv[1:] == ["many"]:
        header = ["Jobs", "Flowtime, below LR(1)", "Tardiness, below EDD", "Makespan, below NEH"]
        with pool() as executor:
            title = f"Mean percent gained in {SECONDS} s, on four shops of 20 machines"
            print_table(title, header, many(executor))
    elif sys.argv[1:] == ["few"]:
        header = ["Jobs", "Flowtime, proved", "Median ms", "Tardiness, proved", "Median ms"]
        print_table("Proofs within 1 s, on eight shops of 5 and 10 machines", header, few())
    else:
        sys.exit(__doc__)
