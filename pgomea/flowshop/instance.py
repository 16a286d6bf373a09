"""A flowshop's processing times, checked once so that nothing after it has to."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.engine.checks import MAX_ITEMS, shown
from pgomea.flowshop.features import Features, checked_features

MAX_JOBS = MAX_ITEMS
MAX_MACHINES = 1_000
# The largest int64 is kept free, to stand for "no value yet".
MAX_TOTAL = 2**63 - 2
FRAME_REMEDY = (
    "Instance() takes only times from a DataFrame: use pgomea.read(frame), "
    "or set_index() for names and drop() the rest"
)

# The model knows no headings. The readers add the check that warns of a column such as "Due".
FRAME_CHECKS: list[Callable[[Any], None]] = []

Times = NDArray[Any]


class Instance:
    """A flowshop: jobs that each visit the same machines in the same order.

    An instance cannot be changed. Each parameter can be read as an attribute, which is None if it
    was not given. Two instances are equal if they differ in nothing but their names.

    An instance that was read with a `start`, or made by `Calendar.dated`, also has the attribute
    `calendar`.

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
    """

    __slots__ = ("_features", "_jobs", "_machines", "_name", "_times")

    def __init__(
        self,
        times: ArrayLike,
        name: str | None = None,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        *,
        due: ArrayLike | Sequence[float | None] | None = None,
        release: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        families: ArrayLike | None = None,
        first_setups: ArrayLike | None = None,
        available: ArrayLike | None = None,
        flow: str = "buffered",
        parallel: ArrayLike | None = None,
        skips: ArrayLike | None = None,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be text, not {shown(name)}")
        self._name = name
        self._times = _checked_times(times)
        check_total(horizon(self._times), "the makespan")
        self._features = checked_features(
            self.n_jobs,
            self.n_machines,
            flow,
            due=due,
            release=release,
            weights=weights,
            setups=setups,
            families=families,
            first_setups=first_setups,
            available=available,
            parallel=parallel,
            skips=skips,
        )
        own_jobs, own_machines = _frame_labels(times)
        if machines is None and own_machines is not None:
            for check in FRAME_CHECKS:
                check(times)
        self._jobs = _labels("jobs", own_jobs if jobs is None else jobs, self.n_jobs)
        self._machines = _labels(
            "machines", own_machines if machines is None else machines, self.n_machines
        )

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
    def jobs(self) -> tuple[str, ...] | None:
        """The labels of the jobs."""
        return self._jobs

    @property
    def machines(self) -> tuple[str, ...] | None:
        """The labels of the machines."""
        return self._machines

    @property
    def due(self) -> Times | None:
        """Each job's due date, or inf if it has none.

        If it has both inf and integers from 2**53, the array holds Python's numbers, as objects.
        """
        return self._features.due

    @property
    def release(self) -> Times | None:
        """Each job's earliest start."""
        return self._features.release

    @property
    def weights(self) -> Times | None:
        """Each job's weight."""
        return self._features.weights

    @property
    def setups(self) -> Times | None:
        """The setup times between jobs, or between families."""
        return self._features.setups

    @property
    def families(self) -> Times | None:
        """The number of each job's family."""
        return self._features.families

    @property
    def first_setups(self) -> Times | None:
        """The setup times before a machine's first job."""
        return self._features.first_setups

    @property
    def available(self) -> Times | None:
        """When each machine is first free."""
        return self._features.available

    @property
    def flow(self) -> str:
        """Whether the flow between machines is "buffered", "blocking" or "no-wait"."""
        return self._features.flow

    @property
    def parallel(self) -> Times | None:
        """The number of identical machines at each stage."""
        return self._features.parallel

    @property
    def skips(self) -> Times | None:
        """Whether a job skips a machine, by job and machine."""
        return self._features.skips

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        same_labels = (self.jobs, self.machines) == (other.jobs, other.machines)
        mine, theirs = (self.times, *self._features), (other.times, *other._features)
        return same_labels and all(map(np.array_equal, mine, theirs))  # type: ignore[arg-type]

    def __hash__(self) -> int:
        return hash((self.times.shape, self.times.astype(np.float64).tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        # The public constructor is the stored format, so every release can read it.
        given = self._features.given()
        make = partial(Instance, **given) if given else Instance
        return make, (self.times, self.name, self.jobs, self.machines)

    def __repr__(self) -> str:
        name = "" if self.name is None else f"{self.name!r}, "
        extras = "".join(f", {self.flow if x == 'flow' else x}" for x in self._features.given())
        return f"<Instance {name}{self.n_jobs} jobs x {self.n_machines} machines{extras}>"


def features_of(instance: Instance) -> Features:
    return instance._features


def with_features(instance: Instance, **changes: Any) -> Instance:
    given = instance._features.given() | changes
    return Instance(instance.times, instance.name, instance.jobs, instance.machines, **given)


def check_size(n_jobs: int, n_machines: int) -> None:
    if n_jobs == 0 or n_machines == 0:
        raise ValueError("times is empty: an instance needs at least one job and one machine")
    if n_jobs > MAX_JOBS or n_machines > MAX_MACHINES:
        raise ValueError(
            f"{n_jobs} jobs x {n_machines} machines is too large: "
            f"the limit is {MAX_JOBS} jobs and {MAX_MACHINES} machines"
        )


def _checked_times(given: Any) -> Times:
    _check_shape(given)
    if np.ma.is_masked(given):
        job, machine = np.argwhere(np.ma.getmaskarray(given))[0]
        raise ValueError(f"the time of job {job} on machine {machine} is masked; give it a value")
    try:
        times = np.array(given, order="C")
    except ValueError:
        times = np.empty(0, object)
    # NumPy makes floats of a list that mixes huge and small ints, and text of one with text.
    rounded = times.dtype.kind == "f" and not hasattr(given, "dtype") and times.max() >= 2**53
    if times.dtype.kind not in "iuf" or times.ndim != 2 or rounded:
        times = _from_objects(given)

    if not 0 <= times.min() <= times.max() < math.inf:
        job, machine = np.argwhere(~np.isfinite(times) | (times < 0))[0]
        time = times[job, machine]
        fault = "NaN" if np.isnan(time) else "negative" if time < 0 else "infinite"
        raise ValueError(
            f"the time of job {job} on machine {machine} is {fault} ({time}); "
            "times must be finite and not negative"
        )
    if times.dtype.kind == "f":
        times = times.astype(np.float64, copy=False) + 0.0  # minus zero becomes zero
        if times.max() < 2**53 and (times == np.floor(times)).all():
            times = times.astype(np.int64)
    else:
        check_total(int(times.max()), "a time")
        times = times.astype(np.int64, copy=False)
    # An array over bytes cannot be made writeable again.
    return np.frombuffer(times.tobytes(), times.dtype).reshape(times.shape)


def _check_shape(given: Any) -> None:
    """Refuse a wrong or oversized table before anything is copied."""
    if hasattr(given, "__array__") and not hasattr(given, "shape"):
        given = np.asarray(given)
    if hasattr(given, "shape"):
        if len(given.shape) != 2 and 0 not in given.shape:
            raise ValueError(f"times must be 2-D, a row per job, not of shape {given.shape}")
        check_size(*(*given.shape, 0)[:2])
        return
    if not _is_row(given):
        raise TypeError(f"times must be a table with a row per job, not {shown(given)}")
    check_size(len(given), len(given[0]) if len(given) and _is_row(given[0]) else 1)
    for job, row in enumerate(given):
        if not _is_row(row):
            raise ValueError(f"times must be 2-D, a row per job, but job {job} is {shown(row)}")
        if len(row) != len(given[0]):
            raise ValueError(
                f"times is ragged: job {job} has {len(row)} times, and job 0 has {len(given[0])}"
            )


def _is_row(row: object) -> bool:
    indexed = isinstance(row, Sized) and hasattr(row, "__getitem__")
    return indexed and not isinstance(row, str | bytes | Mapping) and getattr(row, "ndim", 1) > 0


def _from_objects(table: Any) -> Times:
    """The slow road, for tables that NumPy cannot read as numbers."""
    from decimal import Decimal  # it takes a tenth of the package's import time

    is_frame, all_integers = hasattr(table, "columns"), True
    rows, remedy = (table.to_numpy(object), f"; {FRAME_REMEDY}") if is_frame else (table, "")
    for job, row in enumerate(rows):
        for machine, time in enumerate(row):
            place = f"the time of job {job} on machine {machine}"
            if isinstance(time, bool | np.timedelta64) or not isinstance(time, Real | Decimal):
                raise TypeError(f"{place} is {shown(time)}, which is not a number{remedy}")
            if isinstance(time, Integral):
                check_total(abs(int(time)), place)
            else:
                all_integers = False
    return np.array([list(row) for row in rows], np.int64 if all_integers else np.float64)


def check_total(total: float, what: str) -> None:
    """Refuse an int that does not fit in 64 bits, or a float that nearly overflows."""
    if total > (MAX_TOTAL if isinstance(total, int) else 1e300):
        raise ValueError(f"{what} would overflow 64 bits; give the times in a larger unit")


def horizon(times: Times) -> float:
    """No order has a later completion time: a critical path leaves each job and machine once."""
    by_job, by_machine = times.max(axis=1).tolist(), times.max(axis=0).tolist()
    latest: float = sum(by_job) + sum(by_machine) - max(by_machine)
    return latest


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
