"""The rule that turns a priority list into a schedule, where jobs can overtake each other.

Each stage takes its jobs in the order of the list, each on the machine that is ready for it first,
setup included. From the second stage on, a machine does not wait for a job that is still on its
way: of the next few jobs in the list, it takes the first that is there, or else the first to come.
Where that would cost setups, it waits a little longer for one that is earlier in the list.
"""

from typing import NamedTuple

import numpy as np

from pgomea.engine.checks import Order
from pgomea.flowshop.instance import Times
from pgomea.flowshop.tables import Tables

LEAST_WINDOW, WINDOW_PER_MACHINE = 8, 2
PATIENCE = 2  # in mean setups of the stage


class Rule(NamedTuple):
    units: Times  # the machines of each stage that can get a job
    windows: Times  # among how many next jobs it chooses
    patience: Times


def rule_for(tables: Tables) -> Rule:
    n, m = tables.times.shape
    units = np.minimum(tables.parallel, n)
    windows = np.full(m, max(LEAST_WINDOW, WINDOW_PER_MACHINE * units.max()))
    windows[0] = 1
    patience = np.zeros(m)
    if tables.setups is not None and n > 1:
        counts = np.bincount(tables.families, minlength=tables.setups.shape[-1])
        pairs = (np.outer(counts, counts) - np.diag(counts)) / (n * (n - 1))
        # A whole patience must not round down.
        patience += [(PATIENCE + 1e-9) * (table * pairs).sum() for table in tables.setups]
    return Rule(units, windows, patience.astype(tables.times.dtype))


def dispatched(tables: Tables, order: Order) -> tuple[Times, Times, Times]:
    """Starts, setups and units, by job and stage. A skipped stage starts on arrival."""
    starts, setups = np.zeros_like(tables.times), np.zeros_like(tables.times)
    units, arrivals = np.full(starts.shape, -1), tables.release.tolist()
    for k, (count, window, patience) in enumerate(zip(*rule_for(tables), strict=True)):
        queue = (order if tables.skips is None else order[~tables.skips[order, k]]).tolist()
        free, lasts = np.full(count, tables.available[k]), np.full(count, -1)
        starts[:, k] = arrivals
        while queue:
            moment = max(free.min(), min(arrivals[job] for job in queue[:window])) + patience
            job = queue.pop(next(i for i, job in enumerate(queue) if arrivals[job] <= moment))
            needed = tables.setups_between(lasts, job)
            needed = needed[:, k % needed.shape[1]]
            unit = (free + needed).argmin()
            starts[job, k] = max(free[unit] + needed[unit], arrivals[job])
            setups[job, k], units[job, k], lasts[unit] = needed[unit], unit, job
            arrivals[job] = free[unit] = starts[job, k] + tables.times[job, k]
    return starts, setups, units
