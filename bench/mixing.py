"""What mixing adds to minimize() on ordering traps and job shops.

python bench/mixing.py traps
python bench/mixing.py job_shops FOLDER    (which has ft10)

The method was tuned on generated instances with seeds below 200.
"""

import ctypes
import math
import sys
from pathlib import Path
from statistics import median

import numpy as np
from common import print_table
from compiled_problems import library
from embedding import INSTANCES, SEEDS
from scipy import LowLevelCallable

from pgomea import minimize
from pgomea.blackbox.adaptive import Adaptive

METHODS = {"`auto`": Adaptive(), "Without mixing": Adaptive(mixing=False), "`gomea`": "gomea"}
TRAP_LIMIT = 2_000_000
SHOP_SEEDS = range(1000, 1015)  # makespans vary more between runs than between methods


def compiled(name: str, first: int, table: np.ndarray) -> LowLevelCallable:
    function = getattr(library(), name)
    function.restype = ctypes.c_double
    function.argtypes = [ctypes.POINTER(ctypes.c_int), ctypes.c_int, ctypes.c_void_p]
    data = np.append(first, table).astype(np.intc)
    return LowLevelCallable(function, data.ctypes.data_as(ctypes.c_void_p))


def trap(blocks: int, size: int, seed: int) -> LowLevelCallable:
    return compiled("traps", size, np.random.default_rng(seed).permutation(blocks * size))


def job_shop(machines: np.ndarray, times: np.ndarray) -> LowLevelCallable:
    return compiled("job_shop", times.shape[1], np.stack([machines, times], axis=-1))


def drawn_job_shop(seed: int) -> LowLevelCallable:
    """Ten jobs that visit five machines and then the other five, which makes a shop hard."""
    rng = np.random.default_rng(seed)
    halves = rng.permuted(np.tile(np.arange(10).reshape(2, 5), (10, 1, 1)), axis=2)
    return job_shop(halves.reshape(10, 10), rng.integers(1, 100, (10, 10)))


def read_job_shop(path: Path) -> LowLevelCallable:
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    table = np.loadtxt(lines[1:], int)
    return job_shop(table[:, ::2], table[:, 1::2])


def traps() -> None:
    def needed(blocks: int, size: int, method: object) -> str:
        objective, n = trap(blocks, size, INSTANCES[0]), blocks * size
        results = (
            minimize(objective, n, method=method, max_evaluations=TRAP_LIMIT, target=0, seed=seed)
            for seed in SEEDS
        )
        middle = median(x.evaluations if x.value == 0 else math.inf for x in results)
        return f"{middle:,}" if middle < math.inf else "-"

    cases = [(8, 4), (16, 4), (32, 4), (7, 5), (13, 5), (25, 5)]
    rows = (
        [blocks * size, size, *(needed(blocks, size, x) for x in METHODS.values())]
        for blocks, size in cases
    )
    title = f"Evaluations to the optimum, medians of 5; a dash is more than {TRAP_LIMIT:,}"
    print_table(title, ["Items", "Block", *METHODS], rows)


def job_shops(folder: str) -> None:
    def makespan(shop: LowLevelCallable, method: object) -> int:
        results = (
            minimize(shop, 100, method=method, max_evaluations=10**6, seed=seed)
            for seed in SHOP_SEEDS
        )
        return round(median(x.value for x in results))

    shops = {"ft10, whose optimum is 930": read_job_shop(Path(folder, "ft10"))}
    shops |= {f"Generated, {x}": drawn_job_shop(seed) for x, seed in enumerate(INSTANCES, 1)}
    rows = ([name, *(makespan(shop, x) for x in METHODS.values())] for name, shop in shops.items())
    print_table("Makespan after 1,000,000 evaluations, medians of 15", ["Shop", *METHODS], rows)


if __name__ == "__main__":
    parts = {x.__name__: x for x in (traps, job_shops)}
    parts[sys.argv[1]](*sys.argv[2:])
