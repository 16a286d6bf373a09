"""A shop's processing times: from what a user gives to an array that cannot change."""

import math
from collections.abc import Mapping, Sized
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import MAX_ITEMS, shown

MAX_JOBS = MAX_ITEMS
MAX_MACHINES = 1_000
# The largest int64 is kept free, to stand for "no value yet".
MAX_TOTAL = 2**63 - 2
SURELY_SAFE = MAX_TOTAL // (MAX_JOBS + MAX_MACHINES)  # no path of such times overflows
FRAME_REMEDY = (
    "Instance() takes only times from a DataFrame: use pgomea.read(frame), "
    "or set_index() for names and drop() the rest"
)

Times = NDArray[Any]


def check_size(n_jobs: int, n_machines: int) -> None:
    if n_jobs == 0 or n_machines == 0:
        raise ValueError("times is empty: an instance needs at least one job and one machine")
    if n_jobs > MAX_JOBS or n_machines > MAX_MACHINES:
        raise ValueError(
            f"{n_jobs} jobs x {n_machines} machines is too large: "
            f"the limit is {MAX_JOBS} jobs and {MAX_MACHINES} machines"
        )


def checked_times(given: Any) -> Times:
    """As int64 if all are whole, and else as float64."""
    is_usual = type(given) is np.ndarray and given.dtype == np.int64 and given.ndim == 2
    if is_usual:
        check_size(*given.shape)
    # Seen as unsigned, a negative time is huge too.
    if not is_usual or given.view(np.uint64).max() > SURELY_SAFE:
        given = _converted(given)
        check_total(plain_horizon(given), "the makespan")
    # An array over bytes cannot be made writeable again.
    return np.ndarray(given.shape, given.dtype, given.tobytes())


def _converted(given: Any) -> Times:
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
    return times


def _check_shape(given: Any) -> None:
    """Refuse a wrong or oversized table before anything is copied."""
    if hasattr(given, "__array__") and not hasattr(given, "shape"):
        given = np.asarray(given)
    if hasattr(given, "shape"):
        if len(given.shape) != 2 and 0 not in given.shape:
            raise ValueError(f"times must be 2-D, a row per job, not of shape {given.shape}")
        check_size(*(*given.shape, 0)[:2])
        return
    if not is_row(given):
        raise TypeError(f"times must be a table with a row per job, not {shown(given)}")
    check_size(len(given), len(given[0]) if len(given) and is_row(given[0]) else 1)
    for job, row in enumerate(given):
        if not is_row(row):
            raise ValueError(f"times must be 2-D, a row per job, but job {job} is {shown(row)}")
        if len(row) != len(given[0]):
            raise ValueError(
                f"times is ragged: job {job} has {len(row)} times, and job 0 has {len(given[0])}"
            )


def is_row(row: object) -> bool:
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
                if time is None and not is_frame:
                    remedy = "; if the job does not go there, give 0 and skips="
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


def plain_horizon(times: Times) -> float:
    """No order has a later completion time: a critical path leaves each job and machine once."""
    by_job, by_machine = times.max(axis=1).tolist(), times.max(axis=0).tolist()
    latest: float = sum(by_job) + sum(by_machine) - max(by_machine)
    return latest
