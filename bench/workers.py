"""What a second core buys: two workers for one second, against one for 1 and for 1.7 seconds."""

import time
from collections.abc import Iterator
from itertools import product
from statistics import mean

from common import deviation, print_table, taillard_class

import pgomea

PLANS = [(1, 1.0), (1, 1.7), (2, 1.0)]


def rows() -> Iterator[list[object]]:
    for size, criterion in ("200x20", "tft"), ("100x20", "cmax"):
        gaps: dict[tuple[int, float], list[float]] = {plan: [] for plan in PLANS}
        busy = []
        for shop, seed, (workers, seconds) in product(taillard_class(size), (1, 2, 3), PLANS):
            start = time.process_time()
            result = pgomea.solve(shop, criterion, time_limit=seconds, seed=seed, workers=workers)
            gaps[workers, seconds] += [deviation(result.value, pgomea.best_known(shop, criterion))]
            if workers == 2:
                busy.append((time.process_time() - start) / result.runtime)
        # If a share s of the work is serial, two threads keep 2 / (1 + s) cores busy.
        means = (f"{mean(x):.3f}" for x in gaps.values())
        yield [size, criterion, *means, 2 / mean(busy) - 1]


def heading(workers: int, seconds: float) -> str:
    noun = "worker" if workers == 1 else "workers"
    return f"{workers} {noun}, {seconds:g} s"


if __name__ == "__main__":
    plans = [heading(workers, seconds) for workers, seconds in PLANS]
    header = ["Class", "Criterion", *plans, "Serial share"]
    print_table("Mean percent above the best published values, of 30 runs", header, rows())
