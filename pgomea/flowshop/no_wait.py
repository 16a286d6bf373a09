"""A no-wait shop as one machine with setups, which is quicker to search."""

from dataclasses import replace

import numpy as np

from pgomea.flowshop.support import COMPLETION_TERMS, RELEASES_AND_SETUPS, Support
from pgomea.flowshop.tables import Tables

SUPPORT = Support([*RELEASES_AND_SETUPS, "no-wait flow"], COMPLETION_TERMS)


def as_single_machine(tables: Tables) -> Tables:
    """A no-wait shop as one machine, whose setups are the least delays between two jobs' ends.

    delay[i, j] = max over k of (setup[k, i, j] + j's time from k on - i's time after k)
    """
    n, m = tables.times.shape
    from_here = tables.times[:, ::-1].cumsum(axis=1)[:, ::-1]
    small = not tables.floating and tables.horizon < 2**31  # narrow numbers are twice as quick
    (delays, delay), jobs = (
        np.zeros((2, n, n), np.int32 if small else from_here.dtype),
        np.arange(n),
    )
    onward, after = (np.array(x.T, delays.dtype) for x in (from_here, from_here - tables.times))
    for k in range(m):
        np.subtract(onward[k], after[k, :, None], out=delay)
        if tables.setups is not None:
            delay += tables.setups[k % len(tables.setups)][np.ix_(tables.families, tables.families)]
        np.maximum(delays, delay, out=delays)
    delays = delays.astype(from_here.dtype)
    first = (tables.available + tables.setups_between(-1, jobs) + from_here).max(axis=1)
    return replace(
        tables,
        times=np.zeros((n, 1), delays.dtype),
        release=tables.release + from_here[:, 0],
        available=np.zeros(1, delays.dtype),
        features=("release", "setups", "first_setups"),
        flow="buffered",
        families=jobs,
        setups=delays[None],
        first_setups=first[None],
        parallel=tables.parallel[:1],
    )
