"""A problem: its bound, and the kernel that suits it in the narrowest lanes that hold it."""

from functools import cached_property, partial

import numpy as np

from pgomea.engine._objective import Objective
from pgomea.flowshop import bounds
from pgomea.flowshop.criteria import FLOWTIME, MAKESPAN, Criterion
from pgomea.flowshop.decimals import common_denominator, scaled
from pgomea.flowshop.dispatching import rule_for
from pgomea.flowshop.features import EXACT
from pgomea.flowshop.instance import MAX_TOTAL, Instance, Times, check_total, features_of, horizon
from pgomea.flowshop.layout import DTYPES, lay_out, narrowest_lane
from pgomea.flowshop.tables import Tables, as_single_machine, tables_for
from pgomea.simd import dispatch

# Beyond this many pairs of jobs, or steps to compute them, no-wait does without its delays.
MAX_DELAYS, MAX_DELAY_STEPS = 4_000_000, 50_000_000


class ShopProblem:
    """An instance and a criterion, with what all workers share of them."""

    def __init__(self, instance: Instance, criterion: Criterion) -> None:
        self.instance, self.criterion = instance, criterion
        # The textbook problems have kernels, bounds and beams of their own.
        self.plain = criterion in (FLOWTIME, MAKESPAN) and not features_of(instance).timing()
        # What an evaluation costs, in operations of the plain kernel.
        self.operations = instance.times.size * (1 if self.plain else self._slowness())

    def _slowness(self) -> int:
        units = int(self.tables.parallel.max()) if self.tables.setups is not None else 1
        return 8 * min(units, self.instance.n_jobs) if self.tables.hybrid else 2

    @cached_property
    def tables(self) -> Tables:
        return tables_for(self.instance, self.criterion)

    @cached_property
    def reduced(self) -> Tables:
        """The same problem in the form that is quickest to search."""
        pairs = self.instance.n_jobs**2
        small = pairs <= min(MAX_DELAYS, MAX_DELAY_STEPS // self.instance.n_machines)
        return (
            as_single_machine(self.tables)
            if self.tables.flow == "no-wait" and small
            else self.tables
        )

    @cached_property
    def plain_times(self) -> tuple[Times, int]:
        return whole_times(self.instance)

    def bound(self) -> float:
        """A value that no order goes below."""
        if self.plain:
            self.plain_lane()
            times, divisor = self.plain_times
            bound = (bounds.flowtime_bound if self.criterion.summed else bounds.makespan_bound)(
                times
            )
        else:
            bound, divisor = bounds.general_bound(self.tables), self.tables.divisor
        return bound if divisor == 1 else bound / float(divisor)  # as the kernels divide

    def evaluator(self, for_search: bool = True) -> Objective:
        """A new one, since each thread needs its own."""
        if self.plain:
            lane, (times, scale) = self.plain_lane(), self.plain_times
            kind = dispatch.kernel("pfsp", lane).PlainEvaluator
            evaluator: Objective = kind(
                times.astype(DTYPES[lane], copy=False), self.criterion.summed
            )
            evaluator.divisor = scale
            return evaluator
        # Fractional delays would round unlike the schedule.
        tables = self.reduced if for_search and not self.tables.floating else self.tables
        return general_evaluator(tables, self.criterion.summed)

    def plain_lane(self) -> str:
        """The narrowest lane that no completion time can fill. It refuses values beyond 64 bits."""
        times = self.plain_times[0]
        latest = horizon(times)
        if self.criterion.summed and len(times) * latest > MAX_TOTAL:
            # The i-th job ends no later than the i longest would, one after another.
            longest_first = np.sort(times.sum(axis=1))[::-1].astype(object)
            check_total(np.minimum(longest_first.cumsum(), latest).sum(), "the flowtime")
        if times.dtype.kind == "f":
            return "f64"
        return "u16" if latest < 2**16 - 1 else "u32" if latest < 2**32 - 1 else "i64"


def whole_times(instance: Instance) -> tuple[Times, int]:
    """The times in whole units if there are any, and how many of those make one."""
    scale = common_denominator(instance.times)
    if scale is None or instance.times.dtype.kind != "f":
        return instance.times, 1
    times = scaled(instance.times, scale)
    # A value is divided as a double, so larger sums would gain nothing from being ints.
    fits = instance.n_jobs * horizon(times) < EXACT
    return times.astype(np.int64) if fits else times, scale


def general_evaluator(tables: Tables, summed: bool = True) -> Objective:
    lane = narrowest_lane(tables)
    layout = partial(lay_out, tables, lane)
    evaluator: Objective = (
        dispatch.kernel("hybrid", lane).HybridEvaluator(layout, rule_for(tables))
        if tables.hybrid
        else dispatch.kernel("general", lane).GeneralEvaluator(layout, summed)
    )
    evaluator.divisor = tables.divisor
    return evaluator
