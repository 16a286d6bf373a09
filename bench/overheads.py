"""What the engine, a small solve, the import and a study's runner cost by themselves."""

import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from common import print_table, seconds
from compiled_problems import compiled_problem, tables

import pgomea
from pgomea import experiments

N, EVALUATIONS = 50, 100_000
IMPORT = """from time import perf_counter as now
import numpy; start = now(); import pgomea; print(now() - start)"""


def engine_costs() -> Iterator[list[object]]:
    """CPU time beyond the objective's own, on an assignment that is cheap to evaluate."""
    costs, places = tables("assignment", N, np.random.default_rng(1))[0], np.arange(N)

    def total(orders: np.ndarray) -> np.ndarray:
        return costs[places, orders].sum(axis=-1)

    def cpu_seconds(work: Callable[[], object]) -> float:
        return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=3))

    for method in "auto", "gomea":
        run = partial(pgomea.minimize, n=N, method=method, max_evaluations=EVALUATIONS, seed=1)
        batches: list[np.ndarray] = []
        run(lambda orders: batches.append(orders) or total(orders), vectorized=True)
        for kind, objective, calls in [
            ("compiled", compiled_problem("assignment", N, 1), []),
            ("vectorised", total, batches),
            ("plain Python", total, list(np.concatenate(batches))),
        ]:
            both = cpu_seconds(lambda: run(objective, vectorized=calls is batches))
            objective_alone = cpu_seconds(lambda: deque(map(total, calls), maxlen=0))
            microseconds = 1e6 * (both - objective_alone) / EVALUATIONS
            yield [f"{method} per evaluation, {kind}", microseconds, "µs"]


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def small_solves() -> list[list[object]]:
    times, rows = pgomea.generate(10, 5, seed=1).times, []
    for criterion in ("tft", "cmax"):
        laps = [
            seconds(lambda: pgomea.solve(times, criterion, max_evaluations=100), 1)
            for _ in range(999)
        ]
        rows.append([f"solve(), 10x5, {criterion}, 100 evaluations", 1000 * median(laps), "ms"])
    before = resident_megabytes()
    for seed in range(10_000):
        pgomea.solve(times, ("tft", "cmax")[seed % 2], max_evaluations=100, seed=seed)
    return [*rows, ["Memory gained over 10,000 of those", resident_megabytes() - before, "MB"]]


def import_cost(folder: Path) -> list[list[object]]:
    """With bytecode, as pip leaves a package."""
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}
    command = [sys.executable, "-c", IMPORT]
    laps = [subprocess.check_output(command, env=cached, text=True) for _ in range(15)]
    return [["import pgomea, after NumPy", 1000 * min(map(float, laps)), "ms"]]


def study_costs(folder: Path) -> list[list[object]]:
    def run(count: int) -> None:
        study = experiments.Study("ta001", "palmer", experiments.Budget(evaluations=1), seeds=count)
        experiments.run(study, folder / f"{count}.sqlite", processes=2)

    run(2000)
    took = seconds(lambda: run(20_000), 1)
    return [["A study's empty run, per process", 2 * took / 20, "ms"]]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        parts = (
            engine_costs,
            small_solves,
            lambda: import_cost(Path(name)),
            lambda: study_costs(Path(name)),
        )
        print_table(
            "What the package costs by itself",
            ["What", "Cost", "Unit"],
            (row for part in parts for row in part()),
        )
