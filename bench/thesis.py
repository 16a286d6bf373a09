"""Our results beside the thesis's, in percent above the best values of 2017.

python bench/thesis.py fidelity|solvers [PROCESSES]
"""

import csv
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from statistics import mean, median
from typing import Any

from common import HERE, deviation, print_table, taillard_class

import pgomea
from pgomea import Gomea

SIZES = ["50x5", "50x10", "50x20", "100x5", "100x10", "100x20"]
STANDARD_BUDGET = 2_207_121
TABLE_6_1 = {
    "tft": [1.105, 1.381, 1.290, 2.027, 2.420, 2.486],
    "cmax": [0.041, 0.977, 1.879, 0.021, 0.427, 2.340],
}
with open(HERE / "thesis_results.csv") as file:
    THESIS = {row["name"]: row for row in csv.DictReader(x for x in file if x[0] != "#")}


def median_deviation(
    instance: pgomea.Instance, criterion: str, runs: int, milliseconds: float | None, method: Any
) -> float:
    limit: dict[str, Any] = {"max_evaluations": STANDARD_BUDGET}
    if milliseconds:
        limit = {"time_limit": milliseconds * instance.times.size / 1000}
    results = [
        pgomea.solve(instance, criterion, method=method, seed=s, **limit) for s in range(runs)
    ]
    best = int(THESIS[instance.name][criterion])
    return deviation(median(result.value for result in results), best)


def class_means(
    pool: Executor,
    criterion: str,
    method: Any,
    sizes: list[str] = SIZES,
    runs: int = 5,
    milliseconds: float | None = None,
) -> list[float]:
    measure = partial(
        median_deviation, criterion=criterion, runs=runs, milliseconds=milliseconds, method=method
    )
    return [mean(pool.map(measure, taillard_class(size))) for size in sizes]


def fidelity(pool: Executor) -> None:
    def rows() -> Any:
        for criterion, thesis in TABLE_6_1.items():
            yield [f"{criterion}, Table 6.1", *thesis]
            yield [f"{criterion}, ours", *class_means(pool, criterion, Gomea())]
        random = class_means(pool, "tft", Gomea(model="random"), ["100x5"])
        yield ["tft, ours, random dependencies", "", "", "", *random, "", ""]

    print_table("Plain pGOMEA, median of 5 runs of 2,207,121 evaluations", ["", *SIZES], rows())


def solvers(pool: Executor) -> None:
    def rows() -> Any:
        for criterion, column, method in [
            ("tft", "pgomea", "informed-gomea"),
            ("tft", "vns4", "vns4"),
            ("cmax", "pgomea", "informed-gomea"),
            ("cmax", "ig", "ig"),
        ]:
            printed = [
                mean(
                    float(THESIS[x.name][f"{criterion}_{column}_mrpd"])
                    for x in taillard_class(size)
                )
                for size in SIZES
            ]
            yield [f"{criterion}, {method}, thesis", *printed]
            ours = class_means(pool, criterion, method, runs=1, milliseconds=10)
            yield [f"{criterion}, {method}, ours", *ours]

    print_table("One run of 10 ms per operation, against the thesis's 400", ["", *SIZES], rows())


if __name__ == "__main__":
    with ProcessPoolExecutor(int(sys.argv[2]) if len(sys.argv) > 2 else 1) as executor:
        {"fidelity": fidelity, "solvers": solvers}[sys.argv[1]](executor)
