"""A flowshop with setup times and due dates, as a vectorised objective.

`solve` does this shop far faster. Start from here for a rule of your own that it lacks.
"""

import numpy as np
from numpy.typing import NDArray

import pgomea

N_JOBS, N_MACHINES = 20, 4
rng = np.random.default_rng(1)
times = rng.integers(1, 100, (N_JOBS, N_MACHINES))
setups = rng.integers(0, 20, (N_JOBS, N_JOBS))  # setups[a, b]: from job a to job b
due = rng.integers(200, 1400, N_JOBS)


def total_tardiness(orders: NDArray[np.int64]) -> NDArray[np.int64]:
    """One value per row. The loop is over machines; orders and jobs are NumPy's axes."""
    changeovers = np.pad(setups[orders[:, :-1], orders[:, 1:]], ((0, 0), (1, 0)))
    ends = np.zeros_like(orders)
    for machine in range(N_MACHINES):
        durations = times[orders, machine]
        busy = (durations + changeovers).cumsum(axis=1)
        # A job ends when the machine's work up to it is done, plus the longest wait so far.
        ends = busy + np.maximum.accumulate((ends + durations - busy).clip(min=0), axis=1)
    return (ends - due[orders]).clip(min=0).sum(axis=1)


earliest_due_first = due.argsort()
result = pgomea.minimize(total_tardiness, N_JOBS, vectorized=True, max_evaluations=100_000, seed=1)
print("earliest due date first:", total_tardiness(earliest_due_first[None])[0])
print("pGOMEA:", result.value)
