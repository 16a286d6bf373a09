"""The measures of sections 3.2 and 5.1.4 of the thesis.

All work on one criterion and one amount of the budget: arrays by instance, column and seed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.experiments.observations import Floats

ROUNDING = 1e-9  # the share by which two sums of the same fractions may differ


class Measure(NamedTuple):
    title: str
    of: str  # the figure of each run
    over_seeds: Callable[[Floats], Floats] | None  # None keeps a row for each run
    by_class: bool
    decimals: int
    ranked: bool = True  # whether lower is better, so that the best can be marked


def mean(runs: Floats) -> Floats:
    return _over_runs(np.nanmean, runs)


def median(runs: Floats) -> Floats:
    return _over_runs(np.nanmedian, runs)


def _over_runs(average: Callable[..., Floats], runs: Floats) -> Floats:
    """NaN where there is no run, without NumPy's warning."""
    empty = np.asarray(np.isnan(runs).all(axis=-1))
    return np.where(empty, np.nan, average(np.where(empty[..., None], 0, runs), axis=-1))


MEASURES = {
    "amrpd": Measure("Mean of the instances' median percent above {}", "rpd", median, True, 3),
    "mrpd": Measure("Median percent above {}", "rpd", median, False, 3),
    "arpd": Measure("Mean percent above {}", "rpd", mean, False, 3),
    "rpd": Measure("Percent above {}", "rpd", None, False, 3),
    "excess": Measure("Mean distance above {}", "excess", mean, False, 2),
    "improvement": Measure("Probability of improvement", "improved", mean, True, 2, False),
    "bound-gap": Measure("Mean distance above the lower bound", "gap", mean, True, 1),
    "evaluations": Measure("Mean evaluations", "evaluations", mean, True, 0, False),
    "hit": Measure("Mean evaluations until the last gain", "hits", mean, True, 0, False),
    "solved": Measure("Share of runs that reach {}", "solved", mean, True, 2, False),
    "effort": Measure("Median evaluations to reach {}", "effort", median, True, 0),
    "seconds": Measure("Mean seconds", "seconds", mean, True, 3, False),
}


def deviations(values: Floats, references: Floats) -> Floats:
    """Equation 3.4, by instance. No percent exists above a reference of 0, so that gives NaN."""
    divisors = np.where(references == 0, np.nan, references)[:, None, None]
    all_met = (references == 0) & ~(abs(values) > 0).any(axis=(1, 2))
    return np.where(all_met[:, None, None], values, 100 * (values - divisors) / abs(divisors))


def successes(values: Floats, references: Floats) -> Floats:
    """1 where a run has reached its instance's reference, and else 0."""
    highest = (references + ROUNDING * abs(references))[:, None, None]
    return np.where(np.isnan(values), np.nan, values <= highest)


def improvements(values: Floats, baselines: list[int]) -> Floats:
    """1 where a run is better than its baseline's run with the same seed, and else 0."""
    rivals = values[:, baselines]
    rivals[:, 0] = np.nan
    return np.where(np.isnan(rivals) | np.isnan(values), np.nan, values < rivals)


def shared_instances(runs: Floats) -> NDArray[np.bool_]:
    """The instances with a run in every column that has any. Only those compare fairly."""
    present = ~np.asarray(np.isnan(runs).all(axis=-1))
    return np.asarray(present[:, present.any(axis=0)].all(axis=1))


def part_label(name: str, shared: NDArray[np.bool_]) -> str:
    return name if shared.all() else f"{name} ({shared.sum()} of {len(shared)} instances)"
