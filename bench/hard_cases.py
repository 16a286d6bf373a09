"""minimize() on uneven problems, with few evaluations, and from a given order.

python bench/hard_cases.py uneven FOLDER    (which has ft10, N-be75eec_150 and tai50b.dat)
python bench/hard_cases.py few FOLDER       (which has N-p40-01 and N-p50-01)
python bench/hard_cases.py warm
"""

import ctypes
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
from common import deviation, print_table
from compiled_problems import KINDS, compiled_objective, compiled_problem, library

from pgomea import minimize

INSTANCE, SEEDS = 20261222, range(1000, 1005)
MOVES = ["insertion", "swap", "reversal"]  # as in annealer.c
BEST_VALUES = {"ft10": 930, "N-be75eec_150": -3482828, "tai50b.dat": 458821517}
# Means of ten runs, by instance and evaluations, from Santucci and Baioletti (2022).
CEGO = {
    ("N-p40-01", 100): 12092,
    ("N-p40-01", 400): 10497,
    ("N-p50-01", 100): 21009,
    ("N-p50-01", 400): 18198,
}
Rows = Iterator[list[object]]


class Problem:
    """A function of objectives.c with its data, and the move that suits it."""

    def __init__(self, function: str, n: int, data: np.ndarray, move: str = "insertion") -> None:
        self.n, self.move = n, move
        self.data = np.ascontiguousarray(data, np.intc)
        self.objective = compiled_objective(function, self.data)

    def auto(self, evaluations: int, seed: int) -> float:
        return minimize(self.objective, self.n, max_evaluations=evaluations, seed=seed).value

    def annealer(self, evaluations: int, seed: int) -> float:
        anneal = library().anneal
        anneal.restype = ctypes.c_double
        anneal.argtypes = [*3 * [ctypes.c_void_p], *3 * [ctypes.c_int], ctypes.c_uint64]
        order = np.random.default_rng(seed).permutation(self.n).astype(np.intc)
        pointers = self.objective.function, self.data.ctypes.data, order.ctypes.data
        return anneal(*pointers, self.n, MOVES.index(self.move), evaluations, seed)


def read_problem(path: Path) -> Problem:
    lines = [x for x in path.read_text().splitlines() if not x.startswith(("#", "N-"))]
    size, *numbers = map(int, " ".join(lines).split())
    if path.suffix == ".dat":
        return Problem("dense_layout", size, np.array(numbers), "swap")
    if not path.name.startswith("N-"):
        return Problem("job_shop", size * numbers[0], np.array(numbers))
    votes = np.reshape(numbers, (size, size))
    # The best values are of the sum above the diagonal, and CEGO's of the sum below it.
    return Problem("ranking", size, -votes if path.name in BEST_VALUES else votes.T)


def uneven(folder: str) -> None:
    def rows() -> Rows:
        for name, best in BEST_VALUES.items():
            problem = read_problem(Path(folder, name))
            values = [
                median(method(budget, seed) for seed in SEEDS)
                for budget in (10**5, 10**6)
                for method in (problem.auto, problem.annealer)
            ]
            yield [name, *(abs(deviation(value, best)) for value in values)]

    header = ["Instance", "`auto`, 100,000", "Annealer", "`auto`, 1,000,000", "Annealer"]
    print_table("Percent from the best known value, medians of 5", header, rows())


def few(folder: str) -> None:
    def rows() -> Rows:
        for (name, budget), theirs in CEGO.items():
            problem = read_problem(Path(folder, name))
            ours = median(problem.auto(budget, seed) for seed in SEEDS)
            yield [name, budget, theirs, round(ours), deviation(ours, theirs)]

    header = ["Instance", "Evaluations", "CEGO", "`auto`", "Percent above"]
    print_table("Medians of 5, beside CEGO's published means", header, rows())


def warm() -> None:
    n = 100

    def gaps(kind: str, budget: int) -> list[float]:
        objective = compiled_problem(kind, n, INSTANCE)

        def run(evaluations: int, seed: int, initial: Any = None) -> Any:
            return minimize(objective, n, max_evaluations=evaluations, seed=seed, initial=initial)

        good, values = run(500_000, 0), []
        for seed in range(1000, 1020):
            rng, spoilt = np.random.default_rng(seed), good.order.copy()
            pair = rng.choice(n, 2, replace=False)
            spoilt[pair] = spoilt[pair[::-1]]
            starts = None, rng.permutation(n), run(2000, seed + 100).order, spoilt
            values.append([run(budget, seed, start).value for start in starts])
        return [deviation(mean(column), good.value) for column in zip(*values, strict=True)]

    title = "100 items, in percent above a good order, by the order given as `initial`, means of 20"
    header = ["Problem", "Evaluations", "None", "Random", "Rough", "Good, with two swapped"]
    cases = [(kind, budget) for budget in (2000, 20_000) for kind in KINDS[:5]]
    print_table(title, header, ([kind, f"{x:,}", *gaps(kind, x)] for kind, x in cases))


if __name__ == "__main__":
    {x.__name__: x for x in (uneven, few, warm)}[sys.argv[1]](*sys.argv[2:])
