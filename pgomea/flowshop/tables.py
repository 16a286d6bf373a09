"""An instance and a criterion as the numbers that the general kernels, bounds and guides take."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pgomea.flowshop.criteria import Criterion, Term
from pgomea.flowshop.decimals import common_denominator, scaled, with_rounding_margin
from pgomea.flowshop.features import EXACT, is_whole, split_due
from pgomea.flowshop.instance import Instance, Times, check_total, features_of, horizon


@dataclass(frozen=True)
class Tables:
    """Every feature is filled in, and all numbers are int64 or all float64.

    The value of a schedule whose jobs end at C, with T = max(C - due, 0), is

        sum of (per_flow * (C - flow_from) + per_late * T + per_tardy * (T > 0))
            + per_makespan * (max C - origin) + per_max_late * max T
    """

    times: Times  # 0 where a job skips
    release: Times
    available: Times
    flow: str
    families: Times
    setups: Times | None  # [machine, or one for all][before][after]
    first_setups: Times | None  # [machine, or one for all][family]; None only with `setups`
    parallel: Times
    skips: Times | None
    due: Times  # at most the horizon
    flow_from: Times
    per_flow: Times
    per_late: Times
    per_tardy: Times
    per_makespan: Any
    per_max_late: Any
    origin: Any  # all moments are this much later, so that no whole due date is negative
    horizon: Any  # no order has a later moment
    time_scale: int  # moments are this many times the instance's, to make fractions whole
    divisor: int  # and the value is this many times the criterion's

    @property
    def floating(self) -> bool:
        return self.times.dtype.kind == "f"

    @property
    def hybrid(self) -> bool:
        return self.skips is not None or bool(self.parallel.max() > 1)

    @cached_property
    def n_families(self) -> int:
        """The families that have a job. Without setups, all jobs are alike."""
        return 1 if self.setups is None else len(np.unique(self.families))

    @property
    def has_batches(self) -> bool:
        """Whether jobs can save setups by following one of their own family."""
        return self.setups is not None and self.n_families < len(self.times)

    @cached_property
    def highest_value(self) -> float:
        per_time = sum(self.per_flow.tolist()) + sum(self.per_late.tolist())
        span = self.horizon - min(self.due.min().item(), 0)
        value: float = (per_time + self.per_makespan + self.per_max_late) * span
        return value + sum(self.per_tardy.tolist())

    @cached_property
    def delivery(self) -> Times:
        """max T = max(C + delivery) - max due, which makes it a longest path as the makespan is."""
        return np.asarray((self.due.max() - self.due) * bool(self.per_max_late))

    def setups_between(self, before: Any, after: Any) -> Times:
        """By machine along a new last axis. A `before` of -1 is no job."""
        if self.setups is None or self.first_setups is None:
            return np.zeros((*np.broadcast(before, after).shape, 1), self.times.dtype)
        before, after = np.broadcast_arrays(before, self.families[after])
        later = np.moveaxis(self.setups[:, self.families[before], after], 0, -1)
        first = np.moveaxis(self.first_setups[:, after], 0, -1)
        return np.where((before < 0)[..., None], first, later)


def tables_for(instance: Instance, criterion: Criterion, exact: bool = True) -> Tables:
    features, (n, m) = features_of(instance), instance.times.shape
    timing = features.timing()
    skips = features.skips if "skips" in timing else None
    numbers: dict[str, Any] = {
        "times": instance.times if skips is None else np.where(skips, 0, instance.times),
        "release": np.zeros(n, np.int64) if features.release is None else features.release,
        "available": np.zeros(m, np.int64) if features.available is None else features.available,
        **_factors(instance, criterion),
    }
    if "setups" in timing or "first_setups" in timing:
        numbers |= _setups(instance)
    due = np.zeros(n, np.int64) if features.due is None or not criterion.needs_due else features.due
    moments = [name for name in numbers if not name.startswith("per_")]
    dated, numbers["due"] = split_due(due)
    time_scale, divisor = _scale_to_whole(numbers, moments)
    kind = np.int64 if exact and all(map(is_whole, numbers.values())) else np.float64
    numbers = {name: x.astype(kind, copy=False) for name, x in numbers.items()}

    origin = max(-numbers["due"].min().item(), 0) if kind is np.int64 else 0
    latest = origin + _horizon(instance, numbers)
    check_total(2 * latest, "the makespan")
    numbers["due"] = np.where(dated, np.minimum(numbers["due"], latest - origin), latest - origin)
    ends_round = kind is np.float64 and not (
        latest < EXACT and all(is_whole(numbers[name]) for name in moments)
    )
    if ends_round and numbers["per_tardy"].any():
        numbers["due"] = with_rounding_margin(numbers["due"], (n, m))
    for name in ("release", "available", "due"):
        numbers[name] = numbers[name] + origin
    for name in ("per_makespan", "per_max_late"):
        numbers[name] = numbers[name].item()
    numbers = {"setups": None, "first_setups": None} | numbers
    tables = Tables(
        flow=features.flow,
        families=np.arange(n) if features.families is None else features.families,
        parallel=np.ones(m, np.int64) if features.parallel is None else features.parallel,
        skips=skips,
        flow_from=numbers["release"],
        origin=origin,
        horizon=latest,
        time_scale=time_scale,
        divisor=divisor,
        **numbers,
    )
    if exact and divisor > 1 and tables.highest_value >= EXACT:
        return tables_for(instance, criterion, exact=False)
    check_total(tables.highest_value, f"the {criterion.title}")
    return tables


def _scale_to_whole(numbers: dict[str, Times], moments: list[str]) -> tuple[int, int]:
    """Due dates and factors come second, so that the schedule does not depend on the criterion."""

    def scale(deciding: list[str], changing: list[str]) -> int:
        found = common_denominator(*(numbers[name] for name in deciding))
        if found is not None:
            numbers.update({name: scaled(numbers[name], found) for name in changing})
        return found or 1

    factors = [name for name in numbers if name.startswith("per_")]
    in_time_units = [*moments, "due", "per_tardy"]
    time_scale = scale(moments, in_time_units)
    time_scale *= scale([*moments, "due"], in_time_units)
    return time_scale, time_scale * scale(factors, factors)


def _factors(instance: Instance, criterion: Criterion) -> dict[str, Times]:
    if criterion.needs_due and instance.due is None:
        raise ValueError(
            f"the criterion {criterion.name} needs due dates, and this instance has none; "
            "give them as Instance(times, due=...)"
        )
    factors = {term: np.zeros(instance.n_jobs if term.summed else ()) for term in Term}
    for measure, factor in criterion.parts:
        weights = instance.weights if measure.weighted and instance.weights is not None else 1
        factors[measure.term] += float(factor) * weights
    return {f"per_{term.name.lower()}": x for term, x in factors.items()}


def _setups(instance: Instance) -> dict[str, Times]:
    setups, first = instance.setups, instance.first_setups
    count = next(x for x in (setups, first) if x is not None).shape[-1]
    setups = np.broadcast_to(0, (count, count)) if setups is None else setups
    first = np.zeros(count, np.int64) if first is None else first
    return {"setups": setups.reshape(-1, count, count), "first_setups": first.reshape(-1, count)}


def _horizon(instance: Instance, numbers: dict[str, Any]) -> Any:
    """A critical path begins at a release, and meets each job's setup at most once."""
    times = numbers["times"]
    latest = max(numbers["release"].max(), numbers["available"].max()).item()
    hybrid = features_of(instance).hybrid
    if "setups" in numbers:
        longest = np.maximum(numbers["setups"].max(axis=1), numbers["first_setups"])
        longest = longest if instance.families is None else longest[:, instance.families]
        # Where jobs overtake, the path can meet a job again at each stage.
        met = np.broadcast_to(longest, times.T.shape).ravel() if hybrid else longest.max(axis=0)
        latest += sum(met.tolist())
    if hybrid:
        return latest + _hybrid_horizon(instance, times)
    if instance.flow == "blocking":  # it has n + m - 1 operations, of any jobs
        return latest + sum(np.sort(times, axis=None)[1 - sum(times.shape) :].tolist())
    if instance.flow == "no-wait":  # each job delays the next by at most this
        ends = times.cumsum(axis=1)
        delays = (ends - (ends - times).min(axis=0)).max(axis=1)
        return latest + sum(delays.tolist()) + ends.max().item()
    return latest + horizon(times)


def _hybrid_horizon(instance: Instance, times: Times) -> Any:
    """A stage ends within its load per machine, plus one operation, of its last arrival."""
    units = [1] * times.shape[1] if instance.parallel is None else instance.parallel.tolist()
    if instance.setups is not None or instance.first_setups is not None:
        units = [1] * len(units)  # setups can send all jobs to one machine
    columns = times.T.tolist()
    return sum(-(-sum(x) // count) + max(x) for x, count in zip(columns, units, strict=True))


def as_single_machine(tables: Tables) -> Tables:
    """A no-wait shop as one machine, whose setups are the least delays between two jobs' ends.

    delay[i, j] = max over k of (setup[k, i, j] + j's time from k on - i's time after k)
    """
    n, m = tables.times.shape
    from_here = tables.times[:, ::-1].cumsum(axis=1)[:, ::-1]
    small = not tables.floating and tables.horizon < 2**31  # narrow numbers are twice as quick
    (delays, delay), jobs = (
        np.zeros((2, n, n), np.int32 if small else from_here.dtype),
        np.arange(n),
    )
    onward, after = (np.array(x.T, delays.dtype) for x in (from_here, from_here - tables.times))
    for k in range(m):
        np.subtract(onward[k], after[k, :, None], out=delay)
        if tables.setups is not None:
            delay += tables.setups[k % len(tables.setups)][np.ix_(tables.families, tables.families)]
        np.maximum(delays, delay, out=delays)
    delays = delays.astype(from_here.dtype)
    first = (tables.available + tables.setups_between(-1, jobs) + from_here).max(axis=1)
    return replace(
        tables,
        times=np.zeros((n, 1), delays.dtype),
        release=tables.release + from_here[:, 0],
        available=np.zeros(1, delays.dtype),
        flow="buffered",
        families=jobs,
        setups=delays[None],
        first_setups=first[None],
        parallel=tables.parallel[:1],
    )
