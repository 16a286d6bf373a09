"""A problem: its bound, and the kernel that suits it in the narrowest lanes that hold it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pgomea.engine._objective import Objective
from pgomea.flowshop import bounds, evaluators, no_wait
from pgomea.flowshop._plain_bounds import flowtime_bound, makespan_bound
from pgomea.flowshop.criteria import FLOWTIME, MAKESPAN, Criterion
from pgomea.flowshop.decimals import common_denominator, scaled
from pgomea.flowshop.features import EXACT, in_effect
from pgomea.flowshop.instance import Instance, features_of
from pgomea.flowshop.layout import DTYPES, lane_for
from pgomea.flowshop.tables import Tables, tables_for
from pgomea.flowshop.times import MAX_TOTAL, Times, check_total, plain_horizon
from pgomea.simd import dispatch

# Beyond this many pairs of jobs, or steps to compute them, no-wait does without its delays.
MAX_DELAYS, MAX_DELAY_STEPS = 4_000_000, 50_000_000
# About what an operation costs in each, if it costs 1 in the plain kernel.
GENERAL_COST, HYBRID_COST, SIMULATOR_COST = 2, 8, 64


class ShopProblem:
    """An instance and a criterion, with what all workers share of them."""

    has_fixed_jobs = False  # whether it is the rest of a shop, behind those

    def __init__(self, instance: Instance, criterion: Criterion) -> None:
        self.instance, self.criterion = instance, criterion
        self.features = in_effect(features_of(instance))
        # The textbook problems have kernels, bounds and beams of their own.
        self.plain = not self.features and criterion in (FLOWTIME, MAKESPAN)
        self.plain_times = in_plain_lanes(instance, criterion.summed) if self.plain else None
        # Whether a kernel rates a move from the fronts before it, and not as a whole order.
        self.has_fronts = self.plain or evaluators.GENERAL_KERNEL.covers(self)
        self.operations = instance.times.size * self._operation_cost()

    def _operation_cost(self) -> int:
        if self.plain:
            return 1
        units = int(self.tables.parallel.max()) if self.tables.setups is not None else 1
        if self.has_fronts:
            return GENERAL_COST
        cost = HYBRID_COST if evaluators.HYBRID_KERNEL.covers(self) else SIMULATOR_COST
        return cost * min(units, self.instance.n_jobs)

    @cached_property
    def tables(self) -> Tables:
        tables = tables_for(self.instance, self.criterion)
        check_total(2 * tables.horizon, "the makespan")  # the kernels add a head to a tail
        return tables

    @cached_property
    def reduced(self) -> Tables:
        """The same problem in the form that is quickest to search."""
        pairs = self.instance.n_jobs**2
        is_small = pairs <= min(MAX_DELAYS, MAX_DELAY_STEPS // self.instance.n_machines)
        if is_small and self.instance.flow == "no-wait" and no_wait.SUPPORT.covers(self):
            return no_wait.as_single_machine(self.tables)
        return self.tables

    def bound(self, over_sequences: bool = False) -> float:
        """A value that no order goes below, or no schedule of any sequences."""
        if self.plain_times is not None and not over_sequences:
            times, divisor, _ = self.plain_times
            bound = flowtime_bound(times) if self.criterion.summed else makespan_bound(times)
        elif bounds.GENERAL_SUPPORT.covers(self):
            bound, divisor = bounds.general_bound(self.tables), self.tables.divisor
        else:
            return 0
        return bound if divisor == 1 else bound / float(divisor)  # as the kernels divide

    def evaluator(self, for_search: bool = True) -> Objective:
        """A new one of the fastest kind that knows the whole problem. Each thread needs one."""
        if self.plain_times is not None:
            times, scale, lane = self.plain_times
            kind = dispatch.kernel("pfsp", lane).PlainEvaluator
            evaluator: Objective = kind(
                times.astype(DTYPES[lane], copy=False), self.criterion.summed
            )
            evaluator.divisor = scale
            return evaluator
        if self.has_fronts:
            # Fractional delays would round unlike the schedule.
            tables = self.reduced if for_search and not self.tables.floating else self.tables
            return evaluators.general_evaluator(tables, self.criterion.summed)
        if evaluators.HYBRID_KERNEL.covers(self):
            return evaluators.hybrid_evaluator(self.tables)
        return evaluators.simulator(self.tables)


class PlainTimes(NamedTuple):
    times: Times  # in whole units if there are any
    scale: int  # how many of those make one
    lane: str


def in_plain_lanes(instance: Instance, summed: bool) -> PlainTimes:
    """It refuses values beyond 64 bits."""
    times, (n, m), scale = instance.times, instance.times.shape, 1
    if times.dtype.kind == "f":
        if (found := common_denominator(times)) is not None:
            times, scale = scaled(times, found), found
            # A value is divided as a double, so larger sums would gain nothing from being ints.
            times = times.astype(np.int64) if n * plain_horizon(times) < EXACT else times
    elif lane_for(int(times.max()) * (n + m)) == "u16":  # which spares the exact horizon
        return PlainTimes(times, 1, "u16")
    latest = plain_horizon(times)
    if summed and n * latest > MAX_TOTAL:
        # The i-th job ends no later than the i longest would, one after another.
        longest_first = np.sort(times.sum(axis=1))[::-1].astype(object)
        check_total(np.minimum(longest_first.cumsum(), latest).sum(), "the flowtime")
    return PlainTimes(times, scale, lane_for(latest))
