"""The rule that turns a priority list into a schedule, where jobs can overtake each other."""

import numpy as np

from pgomea.engine.checks import Order
from pgomea.flowshop.instance import Times
from pgomea.flowshop.tables import Tables


def dispatched(tables: Tables, order: Order) -> tuple[Times, Times, Times]:
    """Starts, setups and units, by job and stage. A skipped stage starts on arrival."""
    starts, setups = np.zeros_like(tables.times), np.zeros_like(tables.times)
    units = np.full(starts.shape, -1)
    arrivals, queue = tables.release.copy(), order
    for k, count in enumerate(np.minimum(tables.parallel, len(order))):
        free, last = np.full(count, tables.available[k]), np.full(count, -1)
        starts[:, k] = arrivals
        for job in queue if tables.skips is None else queue[~tables.skips[queue, k]]:
            needed = tables.setups_between(last, job)
            needed = needed[:, k % needed.shape[1]]
            unit = np.maximum(free + needed, arrivals[job]).argmin()
            starts[job, k] = max(free[unit] + needed[unit], arrivals[job])
            setups[job, k], units[job, k], last[unit] = needed[unit], unit, job
            arrivals[job] = free[unit] = starts[job, k] + tables.times[job, k]
        queue = queue[np.argsort(arrivals[queue], kind="stable")]
    return starts, setups, units
