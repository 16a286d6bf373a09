"""What a shop can have beside its processing times. Each feature is declared here, once."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import MAX_ITEMS

FlowName = Literal["buffered", "blocking", "no-wait"]
FLOWS: tuple[str, ...] = get_args(FlowName)
EXACT = 2**53  # whole numbers are exact as floats up to here

Numbers = NDArray[Any]
# The features that an instance was given, by name and in the order of FEATURES.
Given = Mapping[str, Any]


class Axis(Enum):
    JOB = "job"
    MACHINE = "machine"  # a stage, if it has several
    UNIT = "unit"  # the machines of all stages, one after another
    ROW = "row"  # of a list that has any length
    # Without `families`, each job is a family of its own.
    FAMILY = "family"
    FROM_FAMILY = "from family"
    TO_FAMILY = "to family"


@dataclass(frozen=True, eq=False)
class Kind:
    """What a feature's entries are."""

    rule: str
    is_valid: Callable[[Numbers], Numbers]
    neutral: Any  # the entry that changes nothing
    is_time: bool = False  # if so, it is scaled with the processing times


def _is_amount(numbers: Numbers) -> Numbers:
    return (numbers >= 0) & (numbers < math.inf)


def _whole_from(least: int) -> Kind:
    def is_valid(numbers: Numbers) -> Numbers:
        return np.asarray((numbers >= least) & (numbers <= MAX_ITEMS) & (numbers % 1 == 0))

    return Kind(f"a whole number from {least} to {MAX_ITEMS}", is_valid, neutral=least)


MOMENT = Kind("finite and not negative", _is_amount, neutral=0, is_time=True)
DURATION = Kind("finite and not negative", _is_amount, neutral=0, is_time=True)
DEADLINE = Kind("a number, or None for no due date", lambda x: x > -math.inf, math.inf, True)
WEIGHT = Kind("finite and not negative", _is_amount, neutral=1)
LABEL, COUNT = _whole_from(0), _whole_from(1)
FLAG = Kind("True or False", lambda x: (x == 0) | (x == 1), neutral=False)
FLOW = Kind(f"one of {', '.join(FLOWS)}", lambda x: np.isin(x, FLOWS), neutral="buffered")
# lines.py checks these, since what users give for them is no array.
UNIT_TIME = Kind("not negative", lambda x: x >= 0, neutral=None)  # inf where a job cannot run
PERIOD = Kind("a stage, a unit, from and until", np.isfinite, neutral=None)  # -1 is for all
HOURS = Kind("working hours", lambda x: x == x, neutral="")


@dataclass(frozen=True)
class Feature:
    name: str  # its keyword of `Instance`, unless it is a form of another
    title: str
    kind: Kind
    axes: tuple[Axis, ...]
    since: int  # the first version of the JSON files that has it
    may_share: bool = False  # whether the first axis may be left out, if all along it are alike
    timing: bool = True  # whether it can change when an operation starts
    overtaking: bool = False  # whether it lets one job pass another
    without_buffers: bool = True  # whether it can be combined with blocking and no-wait
    form_of: str | None = None  # the keyword that gives it, by listing one more axis

    @property
    def keyword(self) -> str:
        return self.form_of or self.name


def _of_lines(name: str, title: str, kind: Kind, *axes: Axis, **more: Any) -> Feature:
    return Feature(name, title, kind, axes, since=4, without_buffers=False, **more)


JOB, MACHINE, UNIT, ROW = Axis.JOB, Axis.MACHINE, Axis.UNIT, Axis.ROW
FAMILY, FROM_FAMILY, TO_FAMILY = Axis.FAMILY, Axis.FROM_FAMILY, Axis.TO_FAMILY

# Add new ones at the end: the keys of studies' results go by this order.
FEATURES = [
    Feature("due", "due dates", DEADLINE, (JOB,), since=2, timing=False),
    Feature("release", "release dates", MOMENT, (JOB,), since=2),
    Feature("weights", "weights", WEIGHT, (JOB,), since=2, timing=False),
    Feature(
        "setups", "setups", DURATION, (MACHINE, FROM_FAMILY, TO_FAMILY), since=2, may_share=True
    ),
    Feature("families", "families", LABEL, (JOB,), since=2, timing=False),
    Feature("first_setups", "first setups", DURATION, (MACHINE, FAMILY), since=2, may_share=True),
    Feature("available", "machines that are free later", MOMENT, (MACHINE,), since=2),
    Feature("flow", "flow", FLOW, (), since=2),
    Feature("parallel", "parallel machines", COUNT, (MACHINE,), since=2, overtaking=True),
    Feature("skips", "skips", FLAG, (JOB, MACHINE), since=2, overtaking=True),
    _of_lines("lags", "lags", DURATION, JOB, MACHINE, may_share=True),
    _of_lines("downtime", "downtime", PERIOD, ROW),
    _of_lines("unbroken", "unbroken stages", FLAG, MACHINE),
    _of_lines("hours", "hours by machine", HOURS, UNIT),
    _of_lines("overtime", "overtime by machine", PERIOD, ROW),
    _of_lines("unit_times", "times by machine", UNIT_TIME, JOB, UNIT, form_of="times"),
    _of_lines("unit_available", "machines free later", MOMENT, UNIT, form_of="available"),
    _of_lines("stage_families", "families by stage", LABEL, JOB, MACHINE, form_of="families"),
]
BY_JOB = {feature.name for feature in FEATURES if feature.axes == (JOB,)}


def each(given: Given) -> list[tuple[Feature, Any]]:
    if not given:
        return []
    return [(feature, given[feature.name]) for feature in FEATURES if feature.name in given]


def in_effect(given: Given) -> tuple[str, ...]:
    """The names of those that change when an operation starts. Without any, the shop is plain.

    Each flow has a name of its own, such as "blocking flow", so that a new one is unknown too.
    """
    return tuple(
        f"{value} flow" if feature.kind is FLOW else feature.name
        for feature, value in each(given)
        if feature.timing and np.any(value != feature.kind.neutral)
    )


def has_families(given: Given) -> bool:
    return "families" in given or "stage_families" in given


def taken_features(given: Given, jobs: Numbers) -> dict[str, Any]:
    """Those of a shop that has only these jobs."""
    by_job = {JOB} if has_families(given) else {JOB, FAMILY, FROM_FAMILY, TO_FAMILY}
    found = {}
    for feature, value in each(given):
        # Counted from the last, since a shared first axis is left out.
        for place, axis in enumerate(reversed(feature.axes[-np.ndim(value) :]), 1):
            value = value.take(jobs, -place) if axis in by_job else value
        found[feature.name] = value
    return found


def overtaking(names: Collection[str]) -> list[Feature]:
    """Those of these that let jobs pass each other, so that an order is a priority list."""
    return [feature for feature in FEATURES if feature.overtaking and feature.name in names]


def titles(given: Given) -> list[str]:
    return [f"{value} flow" if x.kind is FLOW else x.title for x, value in each(given)]


def title_of(name: str) -> str:
    return next((feature.title for feature in FEATURES if feature.name == name), name)


def is_whole(array: Numbers) -> bool:
    return array.dtype.kind != "f" or bool(
        ((array == np.floor(array)) & (abs(array) < EXACT)).all()
    )


def split_due(due: Numbers) -> tuple[Numbers, Numbers]:
    """Which jobs have a due date, and the dates with 0 for the others."""
    dated = due < math.inf
    dates = np.where(dated, due, 0)
    return dated, dates.astype(np.int64) if due.dtype == object else dates
