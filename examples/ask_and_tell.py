"""Run a simulation on a pool of processes, and keep the loop in your own hands."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
from numpy.typing import NDArray

import pgomea

N_PATIENTS = 12


def mean_wait(order: NDArray[np.int64]) -> float:
    """Simulate 100 days of a clinic with a slot per 20 minutes. All orders meet the same days."""
    spreads = np.linspace(1, 0.1, N_PATIENTS)
    durations = 15 * np.random.default_rng(1).lognormal(0, spreads, (100, N_PATIENTS))
    delay, total = np.zeros(100), 0.0
    for patient in order:
        total += delay.mean()
        delay = (delay + durations[:, patient] - 20).clip(min=0)
    return total / N_PATIENTS


if __name__ == "__main__":
    optimizer = pgomea.Optimizer(N_PATIENTS, seed=1, planned_evaluations=800, batch_size=8)
    with ProcessPoolExecutor(2) as pool:
        for _ in range(100):
            orders = optimizer.ask()
            optimizer.tell(list(pool.map(mean_wait, orders)))
    print("patients by number:", mean_wait(np.arange(N_PATIENTS)))
    print("optimised:", optimizer.result.value)
