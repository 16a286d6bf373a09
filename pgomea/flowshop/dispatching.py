"""The rule that turns a priority list into a schedule, where jobs can overtake each other.

Each stage takes its jobs in the order of the list, each on the machine that would end it first, or
of those on the one that is ready first, setup included. From the second stage on, a machine does
not wait for a job that is still on its way: of the next few jobs in the list, it takes the first
that is there, or else the first to come. Where that would cost setups, it waits a little longer for
one that is earlier in the list.
"""

from typing import NamedTuple

import numpy as np

from pgomea.flowshop.tables import Tables
from pgomea.flowshop.times import Times

LEAST_WINDOW, WINDOW_PER_MACHINE = 8, 2
LONGEST_WAIT = 2  # in mean setups of the stage


class Rule(NamedTuple):
    units: Times  # the machines of each stage that can get a job
    windows: Times  # among how many next jobs it chooses
    waits: Times  # for how long it waits for a job that is earlier in the list


def rule_for(tables: Tables) -> Rule:
    n, m = tables.times.shape
    differences = tables.unit_times, tables.unit_available, tables.pauses, tables.past
    are_alike = all(x is None for x in differences)
    units = np.minimum(tables.parallel, n) if are_alike else tables.parallel
    if not tables.hybrid:  # every machine keeps to the order
        return Rule(units, np.ones(m, np.int64), np.zeros(m, tables.times.dtype))
    windows = np.full(m, max(LEAST_WINDOW, WINDOW_PER_MACHINE * min(units.max(), n)))
    windows[0] = 1
    waits = np.zeros(m)
    if tables.setups is not None and n > 1:
        for stage in range(len(tables.setups) if tables.stage_families is None else m):
            table = tables.setups[stage % len(tables.setups)]
            counts = np.bincount(tables.families_at(stage), minlength=len(table))
            pairs = (np.outer(counts, counts) - np.diag(counts)) / (n * (n - 1))
            # A whole wait must not round down. One table may serve the later stages too.
            waits[stage:] = (LONGEST_WAIT + 1e-9) * (table * pairs).sum()
    return Rule(units, windows, waits.astype(tables.times.dtype))
