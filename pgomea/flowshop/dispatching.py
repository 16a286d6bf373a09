"""The rule that turns a priority list into a schedule, where jobs can overtake each other.

Each stage takes its jobs in the order of the list, each on the machine that is ready for it first,
setup included. From the second stage on, a machine does not wait for a job that is still on its
way: of the next few jobs in the list, it takes the first that is there, or else the first to come.
Where that would cost setups, it waits a little longer for one that is earlier in the list.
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
    units = np.minimum(tables.parallel, n)
    if not tables.hybrid:  # every machine keeps to the order
        return Rule(units, np.ones(m, np.int64), np.zeros(m, tables.times.dtype))
    windows = np.full(m, max(LEAST_WINDOW, WINDOW_PER_MACHINE * units.max()))
    windows[0] = 1
    waits = np.zeros(m)
    if tables.setups is not None and n > 1:
        counts = np.bincount(tables.families, minlength=tables.setups.shape[-1])
        pairs = (np.outer(counts, counts) - np.diag(counts)) / (n * (n - 1))
        # A whole wait must not round down.
        waits += [(LONGEST_WAIT + 1e-9) * (table * pairs).sum() for table in tables.setups]
    return Rule(units, windows, waits.astype(tables.times.dtype))
