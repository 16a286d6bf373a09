"""Hand an instance to the kernels, in the narrowest lanes that hold it."""

import numpy as np

from pgomea.engine._objective import Objective
from pgomea.flowshop.criteria import Criterion
from pgomea.flowshop.instance import MAX_TOTAL, Instance, check_total, horizon
from pgomea.simd import dispatch

DTYPES = {"u16": np.uint16, "u32": np.uint32, "i64": np.int64, "f64": np.float64}


def checked_lane(instance: Instance, criterion: Criterion) -> str:
    """The narrowest lane that no completion time can fill. It refuses a value beyond 64 bits."""
    latest = horizon(instance.times)
    if criterion.summed and instance.n_jobs * latest > MAX_TOTAL:
        # The i-th job ends no later than the i longest would, one after another.
        longest_first = np.sort(instance.times.sum(axis=1))[::-1].astype(object)
        check_total(np.minimum(longest_first.cumsum(), latest).sum(), "the flowtime")
    if instance.times.dtype.kind == "f":
        return "f64"
    return "u16" if latest < 2**16 - 1 else "u32" if latest < 2**32 - 1 else "i64"


def make_evaluator(instance: Instance, criterion: Criterion) -> Objective:
    lane = checked_lane(instance, criterion)
    times = instance.times.astype(DTYPES[lane], copy=False)
    evaluator: Objective = dispatch.kernel("pfsp", lane).PlainEvaluator(times, criterion.summed)
    return evaluator
