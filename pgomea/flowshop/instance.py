"""A flowshop, checked once so that nothing after it has to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine.checks import MaybeNone, shown
from pgomea.flowshop.calendar import Calendar, DateLike
from pgomea.flowshop.dated import DueDates, with_dates
from pgomea.flowshop.descriptions import (
    Descriptions,
    Details,
    FamilyNames,
    checked_details,
    checked_family_names,
)
from pgomea.flowshop.features import BY_JOB, FEATURES, FLOW, FlowName, Given, taken_features
from pgomea.flowshop.lines import Labels, Line, as_keywords, checked_line
from pgomea.flowshop.times import Times
from pgomea.flowshop.unit_times import nested_times, split_times, unlike_stages
from pgomea.flowshop.units import UnitNames, Units, checked_unit_names

# The model knows no headings. The readers add the check that warns of a column such as "Due".
FRAME_CHECKS: list[Callable[[Any], None]] = []
_KEPT: Any = ...
UNDESCRIBED = Descriptions()

Moment: TypeAlias = float | DateLike
Period: TypeAlias = tuple[int | str | None, int | str | None, Moment, Moment]
TimesLike: TypeAlias = ArrayLike | Sequence[Sequence[object]]  # a cell may be a list


class Instance:
    """A flowshop: jobs that each visit the same machines in the same order.

    An instance cannot be changed. Each parameter can be read as an attribute, which is None if it
    was not given. Two instances are equal if they differ in nothing but `name`, `details`,
    `family_names` and a `calendar` that only dates their plans.

    Parameters
    ----------
    times
        The processing times, as `times[job][machine]`, for up to 10,000 jobs and 1,000 machines.
        They must be finite and not negative. A cell may list a time for each machine of its stage,
        with None for one that cannot run the job.
    name
        A name for the instance.
    jobs, machines
        Labels for schedules and plots. If `times` is a DataFrame, its own labels are the default.
    due
        For each job, when it should end. None or inf means that the job has no due date.
    release
        For each job, the earliest time at which it can start.
    weights
        For each job, how much it counts in the weighted criteria.
    setups
        The time that a machine needs between two jobs, as `setups[machine][before][after]`. A
        single table `[before][after]` serves all machines. A setup may run before its job arrives.
    families
        For each job, the number of its family, from 0. The setups are then indexed by family
        instead of by job. With `families[job][stage]`, each stage has families of its own, and its
        table of setups may have its own size, or be None.
    first_setups
        The setup before a machine's first job, as `first_setups[machine][job or family]`, or one
        row for all machines. By default there is none.
    available
        For each machine, when it is first free. A stage's entry may list its machines.
    flow
        With "buffered", jobs can wait between machines. With "blocking", a job keeps its machine
        until the next one is ready. With "no-wait", a job starts only when it can run through all
        machines without waiting.
    parallel
        For each column of `times`, which is then a stage, how many machines it has. It may be left
        out if lists by machine say so.
    skips
        `skips[job][machine]` is true if the job does not visit that machine, whatever its time
        there.
    lags
        The least time from the end of an operation to the job's next start or its completion, as
        `lags[job][stage]`, or one row for all jobs. In a dated shop it runs on the clock.
    downtime
        Rows of (stage, unit, from, until), in which work and setups pause. A unit is one machine of
        its stage. Each is a number or a name, or None for all.
    unbroken
        For each stage, whether its operations must wait for a stretch without downtime or breaks.
    hours
        For each stage, its working hours as for `Calendar`, or None for the calendar's. A stage's
        entry may list its machines.
    overtime
        Rows as for `downtime`, with the dates at which machines work beyond their hours.
    unit_names
        For each stage, the names of its machines, or None.
    calendar
        The working hours in which the times count. Plans and charts then have dates, and `due`,
        `release`, `available` and `downtime` may hold dates, which are converted to working time.
    details
        Columns for work lists and charts, by heading, each with a value for each job.
    family_names
        The name of each family; or for each stage such a list, or None.
    """

    __slots__ = (
        "_descriptions",
        "_features",
        "_given_calendar",
        "_jobs",
        "_line",
        "_machines",
        "_name",
        "_times",
        "_unit_names",
    )

    def __init__(
        self,
        times: TimesLike,
        name: str | None = None,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        *,
        due: ArrayLike | Sequence[float | DateLike | None] | None = None,
        release: ArrayLike | Sequence[float | DateLike] | None = None,
        weights: ArrayLike | None = None,
        setups: ArrayLike | Sequence[ArrayLike | None] | None = None,
        families: ArrayLike | None = None,
        first_setups: ArrayLike | Sequence[ArrayLike | None] | None = None,
        available: ArrayLike | Sequence[Moment | Sequence[Moment]] | None = None,
        flow: FlowName = "buffered",
        parallel: ArrayLike | None = None,
        skips: ArrayLike | None = None,
        lags: ArrayLike | None = None,
        downtime: Sequence[Period] | Times | None = None,
        unbroken: ArrayLike | None = None,
        hours: Sequence[str | Sequence[str | None] | None] | None = None,
        overtime: Sequence[Period] | None = None,
        unit_names: Sequence[Sequence[object] | None] | None = None,
        calendar: Calendar | None = None,
        details: Mapping[str, Iterable[object]] | None = None,
        family_names: Sequence[object] | None = None,
    ) -> None:
        arguments = locals()
        names = (x.name for x in FEATURES if not x.form_of)
        features = {name: given for name in names if (given := arguments.get(name)) is not None}
        if isinstance(flow, str) and flow == FLOW.neutral:  # which spares a plain shop all checks
            del features["flow"]
        labels = unit_names, details, family_names
        self._set_up(times, name, jobs, machines, calendar, *labels, **features)

    def _set_up(
        self,
        times: Any,
        name: str | None,
        jobs: Iterable[object] | None,
        machines: Iterable[object] | None,
        calendar: Calendar | None = None,
        unit_names: Any = None,
        details: Any = None,
        family_names: Any = None,
        **features: Any,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be text, not {shown(name)}")
        if calendar is not None and not isinstance(calendar, Calendar):
            raise TypeError(f"calendar must be a Calendar, not {shown(calendar)}")
        self._name, self._given_calendar = name, calendar
        checked = split_times(times)
        self._times = checked.shortest
        n, m = self._times.shape
        frame_jobs, frame_machines = _frame_labels(times)
        if machines is None and frame_machines is not None:
            for check in FRAME_CHECKS:
                check(times)
        self._jobs = _labels("jobs", frame_jobs if jobs is None else jobs, n)
        self._machines = _labels("machines", frame_machines if machines is None else machines, m)
        self._unit_names = None if unit_names is None else checked_unit_names(unit_names, m)
        if features or checked.listed or self._unit_names:
            labels = Labels(self._jobs, self._machines, self._unit_names)
            self._line = checked_line(checked, labels, calendar, features)
        else:
            self._line = Line({}, calendar)
        self._features, self._descriptions = self._line.features, UNDESCRIBED
        if details is not None or family_names is not None:
            self._descriptions = Descriptions(
                None if details is None else checked_details(details, n),
                None
                if family_names is None
                else checked_family_names(family_names, self.families, m),
            )

    @property
    def times(self) -> Times:
        """The processing times by job and machine, as int64 if all are whole and else float64.

        Where a stage's machines differ, it has the shortest.
        """
        return self._times

    @property
    def unit_times(self) -> tuple[Times | None, ...]:
        """For each stage, None if its machines take the same times, and else `[job][unit]`.

        That is inf where the job cannot run.
        """
        if "unit_times" not in self._features:
            return (None,) * self.n_machines
        return unlike_stages(self.times, self._features["unit_times"], units_of(self))

    @property
    def n_jobs(self) -> int:
        """The number of jobs."""
        return int(self._times.shape[0])

    @property
    def n_machines(self) -> int:
        """The number of machines, or of stages if there are parallel machines."""
        return int(self._times.shape[1])

    @property
    def name(self) -> str | None:
        """The instance's name."""
        return self._name

    @property
    def jobs(self) -> tuple[str, ...] | MaybeNone:
        """The labels of the jobs."""
        return self._jobs

    @property
    def machines(self) -> tuple[str, ...] | MaybeNone:
        """The labels of the machines."""
        return self._machines

    @property
    def unit_names(self) -> UnitNames | MaybeNone:
        """For each stage, the names of its machines, or None."""
        return self._unit_names

    @property
    def details(self) -> Details | MaybeNone:
        """The jobs' own columns, by heading."""
        return self._descriptions.details and dict(self._descriptions.details)

    @property
    def family_names(self) -> FamilyNames | MaybeNone:
        """For each stage, the names of the families, or None."""
        return self._descriptions.family_names

    @property
    def due(self) -> Times | None:
        """Each job's due date, or inf if it has none.

        If it has both inf and integers from 2**53, the array holds Python's numbers, as objects.
        """
        return self._features.get("due")

    @property
    def release(self) -> Times | None:
        """Each job's earliest start."""
        return self._features.get("release")

    @property
    def weights(self) -> Times | None:
        """Each job's weight."""
        return self._features.get("weights")

    @property
    def setups(self) -> Times | None:
        """The setup times between jobs, or between families."""
        return self._features.get("setups")

    @property
    def families(self) -> Times | None:
        """The number of each job's family, or of its family at each stage if those differ."""
        found: Times | None = self._features.get("families", self._features.get("stage_families"))
        return found

    @property
    def first_setups(self) -> Times | None:
        """The setup times before a machine's first job."""
        return self._features.get("first_setups")

    @property
    def available(self) -> Times | Any:
        """When each machine is first free. If a stage's machines differ, its entry lists them."""
        if "unit_available" in self._features:
            return self._keyword("available")
        return self._features.get("available")

    @property
    def flow(self) -> FlowName:
        """Whether the flow between machines is "buffered", "blocking" or "no-wait"."""
        return cast(FlowName, self._features.get("flow", FLOW.neutral))

    @property
    def parallel(self) -> Times | None:
        """The number of machines at each stage."""
        return self._features.get("parallel")

    @property
    def skips(self) -> Times | None:
        """Whether a job skips a machine, by job and machine."""
        return self._features.get("skips")

    @property
    def lags(self) -> Times | None:
        """The least time after each operation, by job and stage, or by stage alone."""
        return self._features.get("lags")

    @property
    def downtime(self) -> tuple[tuple[Any, Any, float, float], ...] | MaybeNone:
        """Rows of stage, unit, from and until, with numbers for names and dates."""
        return self._keyword("downtime")

    @property
    def unbroken(self) -> Times | None:
        """Whether the operations of each stage may not pause."""
        return self._features.get("unbroken")

    @property
    def hours(self) -> tuple[Any, ...] | MaybeNone:
        """The working hours of each stage or of its machines, with None for the calendar's."""
        return self._keyword("hours")

    @property
    def overtime(self) -> tuple[tuple[Any, Any, datetime, datetime], ...] | MaybeNone:
        """Rows of stage, unit, from and until."""
        return self._keyword("overtime")

    @property
    def calendar(self) -> Calendar | MaybeNone:
        """The working hours in which the times count.

        With `hours` or `overtime`, it is the one that runs while any machine works.
        """
        return self._line.calendar

    def _keyword(self, name: str) -> Any:
        return as_keywords(self._features, units_of(self)).get(name)

    def take(self, jobs: ArrayLike) -> "Instance":
        """Make a shop of only these jobs, with all their features, names and the calendar.

        Job i of the new shop is `jobs[i]` of this one.
        """
        chosen = checks.some_jobs("jobs", jobs, self.n_jobs)
        if not len(chosen):
            raise ValueError("jobs is empty: an instance needs at least one job")
        taken, units = taken_features(self._features, chosen), units_of(self)
        changes, times = as_keywords(taken, units), self.times[chosen]
        for name, dates in (self._line.typed or {}).items():
            changes[name] = [dates[job] for job in chosen] if name in BY_JOB else dates
        changes["family_names"] = self.family_names
        changes["jobs"] = self.jobs and [self.jobs[job] for job in chosen]
        if self.details:
            changes["details"] = {k: [x[job] for job in chosen] for k, x in self.details.items()}
        if "unit_times" in taken:
            return self.replace(times=nested_times(times, taken["unit_times"], units), **changes)
        return self.replace(times=times, **changes)

    def replace(self, *, flow: FlowName | None = _KEPT, **changes: Any) -> "Instance":
        """Make a copy in which some keywords of `Instance` have other values.

        None removes a feature. Under another calendar the times stay, and their dates change.
        Under other `hours` or `overtime` the dates stay.
        """
        if flow is not _KEPT:  # it is named so that type checkers notice a misspelt one
            changes["flow"] = flow
        kept = keywords_of(self)
        if changes.get("calendar", self.calendar) in (self.calendar, self._given_calendar):
            kept = typed_keywords_of(self)
            changes.pop("calendar", None)
            if self.calendar is not None and changes.keys() & {"hours", "overtime"}:
                kept = with_dates(kept, self.calendar)
        elif self.due is not None:
            kept["due"] = self.due
        kept.update(name=self.name, jobs=self.jobs, machines=self.machines)
        if "times" not in changes:
            kept["times"] = given_times(self)
        kept |= _descriptions_that_fit(self, changes)
        found = Instance.__new__(Instance)
        found._set_up(**kept | changes)
        note_reading(found, self._descriptions.warnings, self._descriptions.day_first)
        return found

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        mine, theirs = self._features, other._features
        return (
            (self.jobs, self.machines, mine.keys()) == (other.jobs, other.machines, theirs.keys())
            and self.unit_names == other.unit_names
            and timing_calendar(self) == timing_calendar(other)
            and np.array_equal(self.times, other.times)
            and all(np.array_equal(mine[name], theirs[name]) for name in mine)
        )

    def __hash__(self) -> int:
        return hash((self.times.shape, self.times.astype(np.float64).tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        # The public constructor is the stored format, so every release can read it.
        keywords = typed_keywords_of(self) | described_keywords_of(self)
        make = partial(Instance, **keywords) if keywords else Instance
        return make, (given_times(self), self.name, self.jobs, self.machines)

    def __repr__(self) -> str:
        name = "" if self.name is None else f"{self.name!r}, "
        extras = "".join(f", {self.flow if x == 'flow' else x}" for x in self._features)
        return f"<Instance {name}{self.n_jobs} jobs x {self.n_machines} machines{extras}>"


def features_of(instance: Instance) -> Given:
    return instance._features


def descriptions_of(instance: Instance) -> Descriptions:
    return instance._descriptions


def note_reading(instance: Instance, warnings: Sequence[str], day_first: bool | None) -> None:
    if warnings or day_first is not None:
        described = instance._descriptions
        instance._descriptions = described._replace(warnings=tuple(warnings), day_first=day_first)


def described_keywords_of(instance: Instance) -> dict[str, Any]:
    found = {"details": instance.details, "family_names": instance.family_names}
    return {name: x for name, x in found.items() if x is not None}


def _descriptions_that_fit(instance: Instance, changes: dict[str, Any]) -> dict[str, Any]:
    """Other jobs or families have none, unless `changes` gives them."""
    found = described_keywords_of(instance)
    if "times" in changes and found and len(changes["times"]) != instance.n_jobs:
        found.pop("details", None)
    if "families" in changes or "times" in changes:
        found.pop("family_names", None)
    return found


def due_dates_of(instance: Instance) -> DueDates | None:
    """By job, the date that was given if its working time cannot give it back, or else None."""
    return instance._line.due_dates


def line_of(instance: Instance) -> Line:
    return instance._line


def units_of(instance: Instance) -> Units:
    counts = [1] * instance.n_machines if instance.parallel is None else instance.parallel
    return Units(counts, instance.machines, instance.unit_names)


def timing_calendar(instance: Instance) -> Calendar | None:
    """The calendar that was given, if it can change when an operation starts."""
    matters = instance._features.keys() & {"lags", "unbroken", "hours", "overtime"}
    return instance._given_calendar if matters else None


def given_times(instance: Instance) -> Times | list[list[Any]]:
    """With a list in each cell of a stage whose machines differ."""
    if "unit_times" not in instance._features:
        return instance.times
    return nested_times(instance.times, instance._features["unit_times"], units_of(instance))


def keywords_of(instance: Instance) -> dict[str, Any]:
    """Those that make the instance again, beside its times and labels."""
    keywords = as_keywords(instance._features, units_of(instance)) if instance._features else {}
    if (due_dates := due_dates_of(instance)) is not None:
        by_job = zip(due_dates, keywords["due"].tolist(), strict=True)
        keywords["due"] = [day or time for day, time in by_job]
    if instance.unit_names is not None:
        keywords["unit_names"] = instance.unit_names
    if instance._given_calendar is not None:
        keywords["calendar"] = instance._given_calendar
    return keywords


def typed_keywords_of(instance: Instance) -> dict[str, Any]:
    """With all dates as they were given, so that other working hours find them unchanged."""
    return {**keywords_of(instance), **(instance._line.typed or {})}


def _frame_labels(table: Any) -> tuple[Any, Any]:
    if not (hasattr(table, "columns") and hasattr(table, "index")):
        return None, None
    jobs, machines = (
        None if list(labels) == list(range(len(labels))) else labels
        for labels in (table.index, table.columns)
    )
    return jobs, machines


def _labels(what: str, labels: Iterable[object] | None, count: int) -> tuple[str, ...] | None:
    if labels is None:
        return None
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise TypeError(f"{what} must be a list of labels, not {shown(labels)}")
    names = tuple(map(str, labels))
    if len(names) != count:
        raise ValueError(f"{what} has {len(names)} labels, but the times have {count} {what}")
    return names
