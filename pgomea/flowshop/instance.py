"""A flowshop, checked once so that nothing after it has to."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine.checks import MaybeNone, shown
from pgomea.flowshop.calendar import Calendar, DateLike
from pgomea.flowshop.dated import DueDates, in_working_time
from pgomea.flowshop.feature_checks import checked_features
from pgomea.flowshop.features import FEATURES, FLOW, FlowName, Given, taken_features
from pgomea.flowshop.times import Times, checked_times

# The model knows no headings. The readers add the check that warns of a column such as "Due".
FRAME_CHECKS: list[Callable[[Any], None]] = []
_KEPT: Any = ...


class Instance:
    """A flowshop: jobs that each visit the same machines in the same order.

    An instance cannot be changed. Each parameter can be read as an attribute, which is None if it
    was not given. Two instances are equal if they differ in nothing but `name` and `calendar`.

    Parameters
    ----------
    times
        The processing times, as `times[job][machine]`, for up to 10,000 jobs and 1,000 machines.
        They must be finite and not negative.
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
        instead of by job.
    first_setups
        The setup before a machine's first job, as `first_setups[machine][job or family]`, or one
        row for all machines. By default there is none.
    available
        For each machine, when it is first free.
    flow
        With "buffered", jobs can wait between machines. With "blocking", a job keeps its machine
        until the next one is ready. With "no-wait", a job starts only when it can run through all
        machines without waiting.
    parallel
        For each column of `times`, which is then a stage, how many identical machines it has.
    skips
        `skips[job][machine]` is true if the job does not visit that machine, whatever its time
        there.
    calendar
        The working hours in which the times count. Plans and charts then have dates, and `due`,
        `release` and `available` may hold dates, which are converted to working time.
    """

    __slots__ = ("_calendar", "_due_dates", "_features", "_jobs", "_machines", "_name", "_times")

    def __init__(
        self,
        times: ArrayLike,
        name: str | None = None,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        *,
        due: ArrayLike | Sequence[float | DateLike | None] | None = None,
        release: ArrayLike | Sequence[float | DateLike] | None = None,
        weights: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        families: ArrayLike | None = None,
        first_setups: ArrayLike | None = None,
        available: ArrayLike | Sequence[float | DateLike] | None = None,
        flow: FlowName = "buffered",
        parallel: ArrayLike | None = None,
        skips: ArrayLike | None = None,
        calendar: Calendar | None = None,
    ) -> None:
        arguments = locals()
        features = {x.name: given for x in FEATURES if (given := arguments.get(x.name)) is not None}
        if isinstance(flow, str) and flow == FLOW.neutral:  # which spares a plain shop all checks
            del features["flow"]
        self._set_up(times, name, jobs, machines, calendar, **features)

    def _set_up(
        self,
        times: Any,
        name: str | None,
        jobs: Iterable[object] | None,
        machines: Iterable[object] | None,
        calendar: Calendar | None = None,
        **features: Any,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be text, not {shown(name)}")
        if calendar is not None and not isinstance(calendar, Calendar):
            raise TypeError(f"calendar must be a Calendar, not {shown(calendar)}")
        self._name, self._calendar = name, calendar
        self._times = checked_times(times)
        n, m = self._times.shape
        self._due_dates: DueDates | None = None
        if calendar is not None:
            features, self._due_dates = in_working_time(features, calendar)
        self._features = checked_features(n, m, features) if features else {}
        frame_jobs, frame_machines = _frame_labels(times)
        if machines is None and frame_machines is not None:
            for check in FRAME_CHECKS:
                check(times)
        self._jobs = _labels("jobs", frame_jobs if jobs is None else jobs, n)
        self._machines = _labels("machines", frame_machines if machines is None else machines, m)

    @property
    def times(self) -> Times:
        """The processing times by job and machine, as int64 if all are whole and else float64."""
        return self._times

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
        """The number of each job's family."""
        return self._features.get("families")

    @property
    def first_setups(self) -> Times | None:
        """The setup times before a machine's first job."""
        return self._features.get("first_setups")

    @property
    def available(self) -> Times | None:
        """When each machine is first free."""
        return self._features.get("available")

    @property
    def flow(self) -> FlowName:
        """Whether the flow between machines is "buffered", "blocking" or "no-wait"."""
        return cast(FlowName, self._features.get("flow", FLOW.neutral))

    @property
    def parallel(self) -> Times | None:
        """The number of identical machines at each stage."""
        return self._features.get("parallel")

    @property
    def skips(self) -> Times | None:
        """Whether a job skips a machine, by job and machine."""
        return self._features.get("skips")

    @property
    def calendar(self) -> Calendar | MaybeNone:
        """The working hours in which the times count."""
        return self._calendar

    def take(self, jobs: ArrayLike) -> "Instance":
        """Make a shop of only these jobs, with all their features, names and the calendar.

        Job i of the new shop is `jobs[i]` of this one.
        """
        chosen = checks.some_jobs("jobs", jobs, self.n_jobs)
        if not len(chosen):
            raise ValueError("jobs is empty: an instance needs at least one job")
        taken = taken_features(self._features, chosen)
        if self._due_dates is not None:
            due = keywords_of(self)["due"]
            taken["due"] = [due[job] for job in chosen]
        labels = self.jobs and [self.jobs[job] for job in chosen]
        return self.replace(times=self.times[chosen], jobs=labels, **taken)

    def replace(self, *, flow: FlowName | None = _KEPT, **changes: Any) -> "Instance":
        """Make a copy in which some keywords of `Instance` have other values.

        None removes a feature. Under another calendar the times stay, and their dates change.
        """
        if flow is not _KEPT:  # it is named so that type checkers notice a misspelt one
            changes["flow"] = flow
        is_redated = changes.get("calendar", self.calendar) != self.calendar
        kept = dict(self._features) if is_redated else keywords_of(self)
        kept.update(times=self.times, name=self.name, jobs=self.jobs, machines=self.machines)
        found = Instance.__new__(Instance)
        found._set_up(**kept | changes)
        return found

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        mine, theirs = self._features, other._features
        return (
            (self.jobs, self.machines, mine.keys()) == (other.jobs, other.machines, theirs.keys())
            and np.array_equal(self.times, other.times)
            and all(np.array_equal(mine[name], theirs[name]) for name in mine)
        )

    def __hash__(self) -> int:
        return hash((self.times.shape, self.times.astype(np.float64).tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        # The public constructor is the stored format, so every release can read it.
        keywords = keywords_of(self)
        make = partial(Instance, **keywords) if keywords else Instance
        return make, (self.times, self.name, self.jobs, self.machines)

    def __repr__(self) -> str:
        name = "" if self.name is None else f"{self.name!r}, "
        extras = "".join(f", {self.flow if x == 'flow' else x}" for x in self._features)
        return f"<Instance {name}{self.n_jobs} jobs x {self.n_machines} machines{extras}>"


def features_of(instance: Instance) -> Given:
    return instance._features


def due_dates_of(instance: Instance) -> DueDates | None:
    """By job, the date that was given if its working time cannot give it back, or else None."""
    return instance._due_dates


def keywords_of(instance: Instance) -> dict[str, Any]:
    """Those that make the instance again, beside its times and labels."""
    keywords = dict(instance._features)
    if instance._due_dates is not None:
        by_job = zip(instance._due_dates, keywords["due"].tolist(), strict=True)
        keywords["due"] = [day or time for day, time in by_job]
    if instance.calendar is not None:
        keywords["calendar"] = instance.calendar
    return keywords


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
