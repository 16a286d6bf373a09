"""What a second core buys: two workers for one second, against one for 1 and for 1.7 seconds."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import product
from statistics import mean

from common import deviation, pool, print_table, taillard_class

import pgomea

PLANS = [(1, 1.0), (1, 1.7), (2, 1.0)]


def beam_evaluations(_: object) -> int:
    return pgomea.solve("ta101", method="beam", time_limit=0.2, seed=1).evaluations


def second_core(processes: Executor) -> float:
    """What two separate runs get done, against one. Shared cores give less than 2."""
    return sum(processes.map(beam_evaluations, range(2))) / beam_evaluations(None)


def rows(processes: Executor) -> Iterator[list[object]]:
    for size, criterion in ("200x20", "tft"), ("100x20", "cmax"):
        gaps: dict[tuple[int, float], list[float]] = {plan: [] for plan in PLANS}
        busy, ceilings = [], []
        for shop, seed, (workers, seconds) in product(taillard_class(size), (1, 2, 3), PLANS):
            start = time.process_time()
            result = pgomea.solve(shop, criterion, time_limit=seconds, seed=seed, workers=workers)
            gaps[workers, seconds] += [deviation(result.value, pgomea.best_known(shop, criterion))]
            if workers == 2:
                busy.append((time.process_time() - start) / result.runtime)
                ceilings.append(second_core(processes))
        # If a share s of the work is serial, two threads keep 2 / (1 + s) cores busy.
        means = (f"{mean(x):.3f}" for x in gaps.values())
        yield [size, criterion, *means, 2 / mean(busy) - 1, f"{mean(ceilings):.1f}x"]


if __name__ == "__main__":
    plans = [f"{workers} worker{'s' * (workers > 1)}, {seconds:g} s" for workers, seconds in PLANS]
    header = ["Class", "Criterion", *plans, "Serial share", "Two separate runs"]
    with pool() as executor:
        title = "Mean percent above the best published values, of 30 runs"
        print_table(title, header, rows(executor))
