"""Tours and quadratic assignments as vectorised objectives, also from TSPLIB and QAPLIB files."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

Objective = Callable[[np.ndarray], np.ndarray]


def tsp(cities: np.ndarray) -> tuple[Objective, int]:
    distances = np.rint(np.linalg.norm(cities[:, None] - cities, axis=2))
    return lambda x: distances[x, np.roll(x, 1, axis=1)].sum(axis=1), len(cities)


def qap(flows: np.ndarray, distances: np.ndarray) -> tuple[Objective, int]:
    return lambda x: (flows * distances[x[:, :, None], x[:, None]]).sum(axis=(1, 2)), len(flows)


def read_problem(path: Path) -> tuple[Objective, int]:
    words = path.read_text().partition("EOF")[0].split("NODE_COORD_SECTION")[-1].split()
    numbers = np.array(words, float)
    if path.suffix == ".tsp":
        return tsp(numbers.reshape(-1, 3)[:, 1:])
    return qap(*numbers[1:].reshape(2, int(numbers[0]), -1))
