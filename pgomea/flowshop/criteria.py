"""The criteria: their names, their evaluators and their lower bounds."""

from typing import Any, Literal

import numpy as np

from pgomea import _simd
from pgomea.engine import checks
from pgomea.flowshop.instance import MAX_TOTAL, Instance, Times, check_total

Criterion = Literal["tft", "cmax"]

NAMES: dict[str, Criterion] = {"tft": "tft", "cmax": "cmax", "flowtime": "tft", "makespan": "cmax"}
DTYPES = {"u16": np.uint16, "u32": np.uint32, "i64": np.int64, "f64": np.float64}


def as_criterion(name: object) -> Criterion:
    return NAMES[checks.choice("criterion", name, NAMES)]


def narrowest_lane(instance: Instance) -> str:
    """The narrowest lane that no completion time can fill."""
    if instance.times.dtype.kind == "f":
        return "f64"
    horizon = instance._horizon
    return "u16" if horizon < 2**16 - 1 else "u32" if horizon < 2**32 - 1 else "i64"


def make_evaluator(instance: Instance, criterion: Criterion) -> Any:
    _check_range(instance, criterion)
    lane = narrowest_lane(instance)
    times = instance.times.astype(DTYPES[lane], copy=False)
    return _simd.kernel("pfsp", lane).Evaluator(times, criterion == "tft")


def _check_range(instance: Instance, criterion: Criterion) -> None:
    if criterion == "tft" and instance.n_jobs * instance._horizon > MAX_TOTAL:
        # The i-th job ends no later than the i longest would, one after another.
        longest_first = np.sort(instance.times.sum(axis=1))[::-1].astype(object)
        check_total(np.minimum(longest_first.cumsum(), instance._horizon).sum(), "the flowtime")


def bound(instance: Instance, criterion: Criterion) -> float:
    """A value that no order goes below."""
    _check_range(instance, criterion)
    times = instance.times
    ends = times.cumsum(axis=1)
    heads, tails = ends - times, ends[:, -1:] - ends
    value: float = (_flowtime_bound if criterion == "tft" else _makespan_bound)(times, heads, tails)
    return value


def _makespan_bound(times: Times, heads: Times, tails: Times) -> Any:
    """The larger of Taillard's (1993) bound and the proportionate one (Watson et al., 2002)."""
    one_machine = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
    # Any other job goes before a given one on the first machine, or after it on the last.
    in_the_way = np.minimum(times[:, 0], times[:, -1])
    one_job = times.sum(axis=1) + (in_the_way.sum() - in_the_way)
    return max(one_machine.max(), one_job.max()).item()


def _flowtime_bound(times: Times, heads: Times, tails: Times) -> Any:
    """Each machine on its own, where shortest first is best; or no job ever waits."""
    shortest_first = np.sort(times, axis=0).cumsum(axis=0).sum(axis=0)
    one_machine = len(times) * heads.min(axis=0) + shortest_first + tails.sum(axis=0)
    return max(one_machine.max(), times.sum()).item()
