"""The Mann-Whitney test, stratified by instance (van Elteren's test).

Runs are ranked within their instance, and a method's ranks are summed over the instances. If two
methods are alike, every way to deal an instance's ranks between them is as likely as any other.
That gives the sum's exact distribution, with ties and with missing runs.
"""

import math
from functools import lru_cache, reduce

import numpy as np
from numpy.typing import NDArray

from pgomea.experiments.observations import Floats

SIGNIFICANCE = 0.05  # the customary level, which the tables' legend states
# Beyond these, counting takes long and the normal distribution is as good.
MOST_EXACT_RUNS, MOST_EXACT_SUMS = 100, 100_000


def significantly_worse(runs: Floats, best: int) -> NDArray[np.bool_]:
    """For runs by instance, column and seed: a two-sided test of each column against the best."""
    tails = [upper_tail(runs[:, column], runs[:, best]) for column in range(runs.shape[1])]
    level = SIGNIFICANCE * (1 - 1e-9)  # rounding must not tip an exact 5%
    return np.array([2 * tail < level for tail in tails])


def upper_tail(tested: Floats, rival: Floats) -> float:
    """The chance of ranks as high as `tested` has. Runs are by instance and seed, or NaN."""
    from scipy.stats import norm, rankdata  # SciPy takes long to import

    strata, observed = [], 0
    for pair in zip(tested, rival, strict=True):
        first, second = (runs[~np.isnan(runs)] for runs in pair)
        if len(first) and len(second) and len(set(both := np.append(first, second))) > 1:
            ranks = (2 * rankdata(both)).astype(int)  # ties give halves
            strata.append((np.sort(ranks), len(first)))
            observed += ranks[: len(first)].sum()
    sums = sum(ranks[-count:].sum() for ranks, count in strata)
    if sums <= MOST_EXACT_SUMS and all(len(ranks) <= MOST_EXACT_RUNS for ranks, _ in strata):
        chances = (_chances_of_sums(tuple(ranks), count) for ranks, count in strata)
        return float(reduce(np.convolve, chances, np.ones(1))[observed:].sum())
    mean = sum(count * ranks.mean() for ranks, count in strata)
    variance = sum(k * (len(ranks) - k) / (len(ranks) - 1) * ranks.var() for ranks, k in strata)
    # With few distinct values the sum moves in long steps, half of which is the correction.
    step = np.gcd.reduce(np.concatenate([np.diff(ranks) for ranks, _ in strata]))
    return float(norm.sf((observed - step / 2 - mean) / math.sqrt(variance)))


@lru_cache(256)
def _chances_of_sums(ranks: tuple[int, ...], count: int) -> Floats:
    """The chance of each sum from 0 up, when `count` of the sorted ranks are drawn."""
    ways = np.zeros((count + 1, sum(ranks[-count:]) + 1))  # by how many are drawn, and their sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return np.asarray(ways[count] / ways[count].sum())
