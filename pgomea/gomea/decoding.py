"""Plan the sorting network that decodes random keys."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pgomea.gomea._keys import Decoder
from pgomea.simd import dispatch

SORT, MERGE, CLEAN = range(3)

# Up to here a 32-bit word leaves a rescaled subset 16 distinct keys per job, or more.
MAX_NARROW_JOBS = 512


def make_decoder(n: int) -> Decoder:
    module = dispatch.kernel("decode", "u32" if n <= MAX_NARROW_JOBS else "f64")
    decoder: Decoder = module.SortingNetwork(n, bitonic_steps(n))
    return decoder


@lru_cache(maxsize=16)
def bitonic_steps(n: int) -> NDArray[np.int32]:
    """Batcher's bitonic sort, three layers at a time: each step is a kind and eight rows.

    Row `n` stands for all the rows that pad the network to a power of two.
    """
    rows = np.arange(max(8, 1 << (n - 1).bit_length()))

    def strided(span: int) -> NDArray[np.int64]:
        return rows.reshape(-1, 8, span // 8).transpose(0, 2, 1)

    passes = [(SORT, strided(8))]
    for merged in (1 << power for power in range(4, len(rows).bit_length())):
        # The upper half is read backwards, which makes the two sorted halves one bitonic run.
        groups = strided(merged)
        passes.append((MERGE, np.concatenate([groups[..., :4], groups[:, ::-1, 4:]], axis=2)))
        span = merged // 8
        while span > 1:
            passes.append((CLEAN, strided(max(span, 8))))
            span //= 8
    steps = np.concatenate(
        [np.insert(groups.reshape(-1, 8).clip(max=n), 0, kind, axis=1) for kind, groups in passes]
    )
    return np.ascontiguousarray(steps[(steps[:, 2] < n) | (steps[:, 0] == SORT)], np.int32)
