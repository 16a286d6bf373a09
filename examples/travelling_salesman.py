"""A tour of random cities, by pGOMEA that mixes edges, with closeness as the prior."""

import numpy as np
from numpy.typing import NDArray

import pgomea

cities = np.random.default_rng(1).random((30, 2))
distances = np.linalg.norm(cities[:, None] - cities, axis=2)


def tour_lengths(tours: NDArray[np.int64]) -> NDArray[np.float64]:
    return distances[tours, np.roll(tours, 1, axis=1)].sum(axis=1)


method = pgomea.Gomea(transfer="edges", prior=pgomea.Prior(1 - distances / distances.max()))
result = pgomea.minimize(
    tour_lengths, len(cities), vectorized=True, method=method, max_evaluations=30_000, seed=1
)
print("cities by number:", tour_lengths(np.arange(len(cities))[None])[0])
print("pGOMEA:", result.value)
