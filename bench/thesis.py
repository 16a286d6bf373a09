"""Our results beside the thesis's, in percent above the best values of 2017.

python bench/thesis.py fidelity|solvers
"""

import csv
import sys
from concurrent.futures import Executor
from functools import partial
from statistics import mean, median
from typing import Any

from common import HERE, deviation, pool, print_table, taillard_class

import pgomea
from pgomea import Gomea

SIZES = ["50x5", "50x10", "50x20", "100x5", "100x10", "100x20"]
STANDARD_BUDGET = 2_207_121  # the thesis's evaluations per run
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
    executor: Executor,
    criterion: str,
    method: Any,
    runs: int = 5,
    milliseconds: float | None = None,
) -> list[float]:
    measure = partial(
        median_deviation, criterion=criterion, runs=runs, milliseconds=milliseconds, method=method
    )
    return [mean(executor.map(measure, taillard_class(size))) for size in SIZES]


def beside(ours: list[float], printed: list[float]) -> list[str]:
    return [f"{x:z.2f} ({y:.2f})" for x, y in zip(ours, printed, strict=True)]


def fidelity(executor: Executor) -> None:
    def rows() -> Any:
        for criterion, printed in TABLE_6_1.items():
            yield [criterion, *beside(class_means(executor, criterion, Gomea()), printed)]

    title = "Plain pGOMEA, the median of five runs of 2,207,121 evaluations"
    print_table(title, ["Criterion", *SIZES], rows())


def solvers(executor: Executor) -> None:
    def rows() -> Any:
        for criterion, column, method in [
            ("tft", "pgomea", "informed-gomea"),
            ("tft", "vns4", "vns4"),
            ("cmax", "pgomea", "informed-gomea"),
            ("cmax", "ig", "ig"),
        ]:
            key = f"{criterion}_{column}_mrpd"
            printed = [mean(float(THESIS[x.name][key]) for x in taillard_class(y)) for y in SIZES]
            ours = class_means(executor, criterion, method, runs=1, milliseconds=4)
            yield [f"{criterion}, `{method}`", *beside(ours, printed)]

    title = "One run of 4 ms per operation, which is a hundredth of the thesis's time"
    print_table(title, ["Method", *SIZES], rows())


if __name__ == "__main__":
    with pool() as executor:
        {"fidelity": fidelity, "solvers": solvers}[sys.argv[1]](executor)
