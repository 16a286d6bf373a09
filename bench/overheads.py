"""What the engine, a small solve, the import and a study's runner cost by themselves."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from common import print_table, seconds
from compiled_problems import compiled_problem, tables

import pgomea
from pgomea import experiments

N, EVALUATIONS = 50, 100_000
IMPORT = """from time import perf_counter as now
start = now(); import numpy; middle = now(); import pgomea; print(middle - start, now() - middle)"""


def engine_costs() -> Iterator[list[object]]:
    """On a tour, where `auto` screens many moves for each that it evaluates."""
    apart = tables("tour", N, np.random.default_rng(1))[0]
    spent = [0.0]

    def tour(orders: np.ndarray) -> np.ndarray:
        start = time.perf_counter()
        lengths = apart[orders, np.roll(orders, 1, axis=-1)].sum(axis=-1)
        spent[0] += time.perf_counter() - start
        return lengths

    def cost(objective: object, method: str, vectorized: bool) -> float:
        spent[0], limits = 0, {"max_evaluations": EVALUATIONS, "seed": 1}
        run = pgomea.minimize(objective, N, vectorized=vectorized, method=method, **limits)
        return 1e6 * (run.runtime - spent[0]) / EVALUATIONS

    kinds = {"compiled": compiled_problem("tour", N, 1), "vectorised": tour, "plain Python": tour}
    for method in "auto", "gomea":
        for kind, objective in kinds.items():
            least = min(cost(objective, method, kind == "vectorised") for _ in range(3))
            yield [f"{method} per evaluation, {kind}", least, "µs"]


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
    laps = [subprocess.check_output(command, env=cached, text=True).split() for _ in range(15)]
    numpy, ours = 1000 * np.array(laps, float).min(axis=0)
    return [["import numpy", numpy, "ms"], ["import pgomea, after that", ours, "ms"]]


def study_costs(folder: Path) -> list[list[object]]:
    def run(count: int) -> None:
        study = experiments.Study("ta001", "palmer", experiments.Budget(evaluations=1), seeds=count)
        experiments.run(study, folder / f"{count}.sqlite", processes=2)

    run(5000)
    before = resident_megabytes()
    took = seconds(lambda: run(100_000), 1)
    return [
        ["A study's empty run, per process", 2 * took / 100, "ms"],
        ["Memory gained over 100,000 of those", resident_megabytes() - before, "MB"],
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        parts = (
            engine_costs,
            small_solves,
            lambda: import_cost(Path(name)),
            lambda: study_costs(Path(name)),
        )
        print_table(
            "Overheads", ["What", "Cost", "Unit"], (row for part in parts for row in part())
        )
