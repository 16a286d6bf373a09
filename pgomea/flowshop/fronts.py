"""Completion times in NumPy, for heuristics that look at a schedule once in a while."""

import numpy as np

from pgomea.flowshop.times import Times


def completion_times(times: Times) -> Times:
    """The ends of the rows in their order, by position and machine."""
    fronts, ready = np.empty_like(times), np.zeros(len(times), times.dtype)
    for machine, column in enumerate(times.T):
        fronts[:, machine] = ready = in_series(ready, column)
    return fronts


def in_series(ready: Times, times: Times) -> Times:
    """The ends of operations that run one after another along the last axis, none before ready."""
    ends = times.cumsum(axis=-1)
    return np.asarray(ends + np.maximum.accumulate(ready - (ends - times), axis=-1))
