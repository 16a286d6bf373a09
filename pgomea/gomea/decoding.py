"""Plan the sorting network that decodes random keys."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pgomea.gomea._keys import Decoder
from pgomea.simd import dispatch

# The kinds of step, as in _decode.pyx. MERGE and CLEAN name their eight rows; the others take
# consecutive rows. A step with LAST is the last to touch its rows.
SORT_8, SORT_16, MERGE, CLEAN, CLEAN_FOURS, CLEAN_8, CLEAN_16 = range(7)
LAST = 8

# Up to here a 32-bit word leaves a rescaled subset 16 distinct keys per job, or more.
MAX_NARROW_JOBS = 512

Steps = Iterator[list[int]]


def make_decoder(n: int) -> Decoder:
    module = dispatch.kernel("decode", "u32" if n <= MAX_NARROW_JOBS else "f64")
    decoder: Decoder = module.SortingNetwork(n, bitonic_steps(n))
    return decoder


@lru_cache(maxsize=16)
def bitonic_steps(n: int) -> NDArray[np.int32]:
    """Batcher's bitonic sort, several layers at a time: each step is a kind and eight rows.

    The jobs are padded to a multiple of eight, and the next row stands for all that pad them on
    to a power of two. The steps go depth first, so that their rows are still in the cache.
    """
    end = -(-n // 8) * 8
    steps = list(_sort(0, max(16, 1 << (n - 1).bit_length()), n, LAST))
    return np.array([[kind, *(min(row, end) for row in rows)] for kind, *rows in steps], np.int32)


def _sort(first: int, size: int, n: int, last: int = 0) -> Steps:
    half, stride = size // 2, size // 8
    if size == 16:
        yield [SORT_16 if first + 8 < n else SORT_8, *[first] * 8]
        if last:
            yield from _clean(first, 8, n, last)
            yield from _clean(first + 8, 8, n, last)
        return
    yield from _sort(first, half, n)
    if first + half >= n:
        return
    yield from _sort(first + half, half, n)
    # The upper half is read backwards, which makes the two sorted halves one bitonic run.
    for offset in range(stride):
        upper = range(first + half + stride - 1 - offset, first + size, stride)
        if upper[0] < n:
            yield [MERGE, *range(first + offset, first + half, stride), *upper]
    for part in range(first, first + size, max(stride, 8)):
        yield from _clean(part, stride, n, last)


def _clean(first: int, size: int, n: int, last: int) -> Steps:
    """Sort rows that rise and then fall; if they are four, the next four too."""
    if first >= n:
        return
    if size <= 16:
        kind = CLEAN_FOURS if size == 4 else CLEAN_16 if size == 16 and first + 8 < n else CLEAN_8
        yield [kind + last, *[first] * 8]
        return
    stride = size // 8
    for offset in range(min(stride, n - first - stride)):
        yield [CLEAN, *range(first + offset, first + size, stride)]
    for part in range(first, first + size, max(stride, 8)):
        yield from _clean(part, stride, n, last)
