"""Plan the sorting network that decodes random keys.

It is a merge sort of 16 rows at a time, which is what the registers hold. Long runs are merged as
Batcher (1968) does for two and Van Voorhis (1971) for four: merge every eighth or fourth row, from
each start, and all rows are then so near their places that one sweep finishes them.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.gomea._keys import Decoder
from pgomea.simd import dispatch

# The kinds of step, as in _decode.pyx. The number is that of the runs which are merged.
SORT, MERGE_2, MERGE_4, SWEEP_2, SWEEP_4 = range(5)

# Up to here a 32-bit word leaves a rescaled subset 16 distinct keys per job, or more.
MAX_NARROW_JOBS = 512


class Step(NamedTuple):
    kind: int
    rows: range


def make_decoder(n: int) -> Decoder:
    module = dispatch.kernel("decode", "u32" if n <= MAX_NARROW_JOBS else "f64")
    decoder: Decoder = module.SortingNetwork(n, network_steps(n))
    return decoder


@lru_cache(maxsize=16)
def network_steps(n: int) -> NDArray[np.int32]:
    """Each step's kind, first row, stride and number of rows. The last is a sweep of all rows."""
    steps = list(_sort(range(n)))
    if n <= 16:
        steps.append(Step(SWEEP_2, range(n)))
    return np.array([(kind, rows.start, rows.step, len(rows)) for kind, rows in steps], np.int32)


def _sort(rows: range) -> Iterator[Step]:
    """The steps go depth first, so that their rows are still in the cache."""
    if len(rows) <= 16:
        yield Step(SORT, rows)
        return
    run = 16
    while 4 * run < len(rows):
        run *= 4
    for first in range(0, len(rows), run):
        yield from _sort(rows[first : first + run])
    yield from _merge(rows, run)


def _merge(rows: range, run: int) -> Iterator[Step]:
    """Merge up to four sorted runs of this length, of which the last may be shorter."""
    if len(rows) <= run:
        return
    if run <= 8:
        yield Step(MERGE_2 if run == 8 else MERGE_4, rows)
        return
    two = len(rows) <= 2 * run
    stride = min(8, run // 4) if two else 4
    for first in range(stride):
        yield from _merge(rows[first::stride], run // stride)
    yield Step(SWEEP_2 if two else SWEEP_4, rows)
