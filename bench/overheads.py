"""What the engine, a small solve, the import and a study's runner cost by themselves."""

import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from common import print_table, seconds
from scipy import LowLevelCallable

import pgomea
from pgomea import experiments

N, EVALUATIONS = 50, 200_000
# It looks at three items, so nearly all of the time is the engine's.
C_OBJECTIVE = "double value(int *order, int n) { return order[0] * 7 - order[9] + order[n - 1]; }"
IMPORT = """from time import perf_counter as now
start = now(); import numpy; middle = now(); import pgomea; print(middle - start, now() - middle)"""


def engine_cost(objective: object, own_seconds: float, vectorized: bool = False) -> float:
    def run() -> None:
        pgomea.minimize(objective, N, vectorized=vectorized, max_evaluations=EVALUATIONS, seed=1)

    return 1e6 * (seconds(run, 15) - own_seconds) / EVALUATIONS


def engine_costs(folder: Path) -> list[list[object]]:
    def plain(order: np.ndarray) -> float:
        return order[0] * 7 - order[9] + order[-1]

    def batch(orders: np.ndarray) -> np.ndarray:
        return orders[:, 0] * 7 - orders[:, 9] + orders[:, -1]

    library = folder / "objective.so"
    command = ["cc", "-O2", "-shared", "-fPIC", "-x", "c", "-", "-o", library]
    subprocess.run(command, input=C_OBJECTIVE, text=True, check=True)
    compiled = ctypes.CDLL(library).value
    compiled.restype, compiled.argtypes = (
        ctypes.c_double,
        [ctypes.POINTER(ctypes.c_int), ctypes.c_int],
    )
    orders = np.tile(np.arange(N), (32, 1))
    own_plain = seconds(lambda: list(map(plain, [orders[0]] * EVALUATIONS)), 15)
    own_batch = seconds(lambda: list(map(batch, [orders] * (EVALUATIONS // 32))), 15)
    return [
        [
            "Engine per evaluation, compiled objective",
            engine_cost(LowLevelCallable(compiled), 0),
            "µs",
        ],
        ["Engine per evaluation, vectorised", engine_cost(batch, own_batch, True), "µs"],
        ["Engine per evaluation, plain Python", engine_cost(plain, own_plain), "µs"],
    ]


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
            lambda: engine_costs(Path(name)),
            small_solves,
            lambda: import_cost(Path(name)),
            lambda: study_costs(Path(name)),
        )
        print_table(
            "Overheads", ["What", "Cost", "Unit"], (row for part in parts for row in part())
        )
