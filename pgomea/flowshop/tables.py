"""An instance and a criterion as the numbers that the simulator, kernels, bounds and beams take."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pgomea.flowshop.criteria import Criterion, Term
from pgomea.flowshop.decimals import common_denominator, scaled, with_rounding_margin
from pgomea.flowshop.features import (
    EXACT,
    FEATURES,
    JOB,
    MACHINE,
    MOMENT,
    Given,
    in_effect,
    is_whole,
    overtaking,
    split_due,
)
from pgomea.flowshop.horizon import HORIZON_FEATURES, horizon, serial_horizon
from pgomea.flowshop.instance import Instance, features_of, line_of, units_of
from pgomea.flowshop.past import Past
from pgomea.flowshop.pauses import PauseList, Pauses
from pgomea.flowshop.times import Times, check_total


@dataclass(frozen=True)
class Tables:
    """Every feature is filled in, and all numbers are int64 or all float64.

    The value of a schedule whose jobs end at C, with T = max(C - due, 0), is

        sum of (per_flow * (C - flow_from) + per_late * T + per_tardy * (T > 0))
            + per_makespan * (max C - origin) + per_max_late * max(max T - tolerated, 0)
            + per_setup * all setups

    With a `past`, each waiting operation of the earlier plan adds per_move * its shift, which is
    the distance from its old end. One beyond `near`, or to another machine, counts as `far`.
    """

    features: tuple[str, ...]  # the names of those in effect
    times: Times  # 0 where a job skips
    release: Times
    available: Times
    flow: str
    families: Times
    setups: Times | None  # [machine, or one for all][before][after]
    first_setups: Times | None  # [machine, or one for all][family]; None only with `setups`
    parallel: Times
    skips: Times | None
    # Those of a line. They go by the machines of all stages, one after another.
    unit_times: Times | None  # [job][unit], and 0 where the job cannot run
    usable: Times | None  # [job][unit], if some job cannot run on some machine
    unit_available: Times | None  # `available` then has each stage's first
    stage_families: Times | None  # [job][stage]; `families` then has those of the longest setups
    pauses: Pauses | None
    more: Mapping[str, Times]  # the features that have no field here, each with all its axes
    due: Times  # at most the horizon
    flow_from: Times
    per_flow: Times
    per_late: Times
    per_tardy: Times
    per_makespan: Any
    per_max_late: Any
    per_setup: Any
    tolerated: Any
    origin: Any  # all moments are this much later, so that no whole due date is negative
    horizon: Any  # no order has a later moment
    time_scale: int  # moments are this many times the instance's, to make fractions whole
    divisor: int  # and the value is this many times the criterion's
    past: Past | None = None
    per_move: float = 0

    @property
    def floating(self) -> bool:
        return self.times.dtype.kind == "f"

    @property
    def hybrid(self) -> bool:
        """Whether jobs can overtake each other, so that an order is a priority list."""
        return bool(overtaking(self.features))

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
        if self.per_setup and self.setups is not None and self.first_setups is not None:
            longest = max(self.setups.max(), self.first_setups.max()).item()
            value += self.per_setup * longest * self.times.size
        return value + sum(self.per_tardy.tolist())

    @cached_property
    def delivery(self) -> Times:
        """max T = max(C + delivery) - max due, which makes it a longest path as the makespan is."""
        return np.asarray(self.due.max() - self.due if self.per_max_late else 0 * self.due)

    def families_at(self, stage: int) -> Times:
        return self.families if self.stage_families is None else self.stage_families[:, stage]

    def setups_between(self, before: Any, after: Any) -> Times:
        """By machine along a new last axis. A `before` of -1 is no job."""
        if self.setups is None or self.first_setups is None:
            return np.zeros((*np.broadcast(before, after).shape, 1), self.times.dtype)
        before, after = np.broadcast_arrays(before, self.families[after])
        later = np.moveaxis(self.setups[:, self.families[before], after], 0, -1)
        first = np.moveaxis(self.first_setups[:, after], 0, -1)
        return np.where((before < 0)[..., None], first, later)


def tables_for(
    instance: Instance,
    criterion: Criterion,
    for_sequences: bool = False,
    exact: bool = True,
    past: Past | None = None,
) -> Tables:
    """A schedule that no order gives can be longer, so it needs tables `for_sequences`."""
    given, (n, m) = features_of(instance), instance.times.shape
    features = in_effect(given)
    skips = instance.skips if "skips" in features else None
    filled = _filled(given, n, m)
    numbers: dict[str, Any] = {
        "times": instance.times if skips is None else np.where(skips, 0, instance.times),
        **{x.name: filled[x.name] for x in FEATURES if x.kind.is_time and x.name in filled},
    }
    if "setups" in features or "first_setups" in features:
        numbers |= _setups(instance)
    numbers |= _of_line(instance, skips)
    if past is not None:
        features, numbers = (*features, "past"), numbers | past.exact_times()
    timing = list(numbers)
    numbers |= _factors(instance, criterion)
    due = instance.due if criterion.needs_due else None
    dated, numbers["due"] = split_due(np.zeros(n, np.int64) if due is None else due)
    numbers["tolerated"] = np.array(criterion.tolerated)
    time_scale, divisor = _scale_to_whole(numbers, timing)
    kind = np.int64 if exact and all(map(is_whole, numbers.values())) else np.float64
    numbers = {name: x.astype(kind, copy=False) for name, x in numbers.items()}

    is_timing_whole = all(is_whole(numbers[name]) for name in timing)
    pauses = _scaled_pauses(line_of(instance).pauses, numbers)
    if for_sequences or not HORIZON_FEATURES.issuperset(features):
        span = serial_horizon(numbers, pauses)
    else:
        span = horizon(instance, features, numbers)
    origin = max(-numbers["due"].min().item(), 0) if kind is np.int64 else 0
    if past is not None:  # it may have begun before the shop's start
        origin = max(-numbers["past_start"].min().item(), origin)
    check_total(origin + span, "the makespan")
    numbers["due"] = np.where(dated, np.minimum(numbers["due"], span), span)
    numbers["tolerated"] = np.minimum(numbers["tolerated"], span - numbers["due"].min())
    ends_round = kind is np.float64 and not (span < EXACT and is_timing_whole)
    if ends_round and numbers["per_tardy"].any():
        numbers["due"] = with_rounding_margin(numbers["due"], (n, m))
    for name in ["due", *(x.name for x in FEATURES if x.kind is MOMENT and x.name in numbers)]:
        numbers[name] = numbers[name] + origin

    in_units = past and past.in_units(numbers, time_scale, origin)
    found: dict[str, Any] = filled | {
        name: x if x.ndim else x.item() for name, x in numbers.items()
    }
    absent = "setups", "first_setups", "unit_times", "unit_available", "stage_families"
    found = dict.fromkeys(absent) | found | {"skips": skips}
    if "unit_available" in given:
        firsts = units_of(instance).firsts[:-1]
        found["available"] = np.minimum.reduceat(found["unit_available"], firsts)
    found["families"] = _families(instance, found["setups"])
    tables = Tables(
        **{name: found.pop(name) for name in Tables.__annotations__ if name in found},
        features=features,
        flow=instance.flow,
        usable=line_of(instance).usable,
        pauses=pauses and pauses.later_by(origin),
        more=found,
        flow_from=numbers["release"],
        origin=origin,
        horizon=origin + span,
        time_scale=time_scale,
        divisor=divisor,
        past=in_units,
    )
    if exact and divisor > 1 and tables.highest_value >= EXACT:
        return tables_for(instance, criterion, for_sequences, exact=False, past=past)
    check_total(tables.highest_value, f"the {criterion.title}")
    return tables


def _filled(given: Given, n: int, m: int) -> dict[str, Times]:
    """The timing features by job and machine, given or not; and others that lack a field."""
    sizes, found = {JOB: n, MACHINE: m}, {}
    for feature in FEATURES:
        is_by_cell = feature.axes and sizes.keys() >= set(feature.axes)
        if feature.timing and is_by_cell and not feature.form_of:
            shape = tuple(sizes[axis] for axis in feature.axes)
            value = given.get(feature.name, feature.kind.neutral)
            is_full = np.shape(value) == shape
            found[feature.name] = value if is_full else np.full(shape, value)
        elif feature.name in given and (feature.form_of or not _has_field(feature.name)):
            found[feature.name] = given[feature.name]
    return found


def _has_field(name: str) -> bool:
    return name in Tables.__annotations__ or name in ("downtime", "hours", "overtime")


def _of_line(instance: Instance, skips: Times | None) -> dict[str, Times]:
    """The times by machine and all pauses, which must be scaled with the other times."""
    line, found = line_of(instance), {}
    if (unit_times := line.features.get("unit_times")) is not None:
        is_run = True if line.usable is None else line.usable
        if skips is not None:
            is_run = is_run & ~np.repeat(skips, units_of(instance).counts, axis=1)
        found["unit_times"] = np.where(is_run, unit_times, 0)
    if (pauses := line.pauses) is not None:
        found["periods"] = np.vstack([x.periods for x in [*pauses.lists, pauses.breaks]])
        found["week"] = np.array(pauses.week)
    return found


def _scaled_pauses(pauses: Pauses | None, numbers: dict[str, Times]) -> Pauses | None:
    """It takes its numbers back."""
    if pauses is None:
        return None
    lists = [*pauses.lists, pauses.breaks]
    parts = np.split(numbers.pop("periods"), np.cumsum([len(x.periods) for x in lists[:-1]]))
    *lists, breaks = (PauseList(part, x.repeated) for part, x in zip(parts, lists, strict=True))
    return Pauses(lists, pauses.of_unit, breaks, numbers.pop("week").item())


def _families(instance: Instance, setups: Times | None) -> Times:
    families = instance.families
    if families is None:
        return np.arange(instance.n_jobs)
    if families.ndim == 1:
        return families
    return families[:, 0 if setups is None else setups.sum(axis=(1, 2)).argmax()]


def _scale_to_whole(numbers: dict[str, Times], timing: list[str]) -> tuple[int, int]:
    """Due dates and factors come second, so that the schedule does not depend on the criterion."""

    def scale(deciding: list[str], changing: list[str]) -> int:
        if all(numbers[name].dtype.kind == "i" for name in changing):
            return 1
        found = common_denominator(*(numbers[name] for name in deciding))
        if found is not None:
            numbers.update({name: scaled(numbers[name], found) for name in changing})
        return found or 1

    factors = [name for name in numbers if name.startswith("per_")]
    in_time_units = [*timing, "due", "tolerated", "per_tardy"]
    time_scale = scale(timing, in_time_units)
    time_scale *= scale([*timing, "due", "tolerated"], in_time_units)
    return time_scale, time_scale * scale(factors, factors)


def _factors(instance: Instance, criterion: Criterion) -> dict[str, Times]:
    if criterion.needs_due and instance.due is None:
        raise ValueError(
            f"the criterion {criterion.name} needs due dates, and this instance has none; "
            "give them as Instance(times, due=...)"
        )
    factors = {term: np.zeros(instance.n_jobs if term.by_job else (), np.int64) for term in Term}
    for measure, factor in criterion.parts:
        weights = instance.weights if measure.weighted and instance.weights is not None else None
        # As ints they need no search for a unit, but their product could overflow.
        amount = factor if weights is None else weights if factor == 1 else float(factor) * weights
        factors[measure.term] = np.asarray(factors[measure.term] + amount)
    return {f"per_{term.name.lower()}": x for term, x in factors.items()}


def _setups(instance: Instance) -> dict[str, Times]:
    setups, first = instance.setups, instance.first_setups
    count = next(x for x in (setups, first) if x is not None).shape[-1]
    setups = np.broadcast_to(0, (count, count)) if setups is None else setups
    first = np.zeros(count, np.int64) if first is None else first
    return {"setups": setups.reshape(-1, count, count), "first_setups": first.reshape(-1, count)}
