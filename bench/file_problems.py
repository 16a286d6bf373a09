"""Tours and quadratic assignments as vectorised objectives, also from TSPLIB and QAPLIB files."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

Objective = Callable[[np.ndarray], np.ndarray]


class Task(NamedTuple):
    objective: Objective
    n: int


def tsp(cities: np.ndarray) -> Task:
    distances = np.rint(np.linalg.norm(cities[:, None] - cities, axis=2))
    return Task(lambda x: distances[x, np.roll(x, 1, axis=1)].sum(axis=1), len(cities))


def qap(flows: np.ndarray, distances: np.ndarray) -> Task:
    def cost(orders: np.ndarray) -> np.ndarray:
        return (flows * distances[orders[:, :, None], orders[:, None]]).sum(axis=(1, 2))

    return Task(cost, len(flows))


def read_problem(path: Path) -> Task:
    words = path.read_text().partition("EOF")[0].split("NODE_COORD_SECTION")[-1].split()
    numbers = np.array(words, float)
    if path.suffix == ".tsp":
        return tsp(numbers.reshape(-1, 3)[:, 1:])
    return qap(*numbers[1:].reshape(2, int(numbers[0]), -1))
