"""Checks of arguments, whose messages name the value, its place and the remedy."""

import math
import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Order = np.ndarray[tuple[int], np.dtype[np.int64]]
Orders = np.ndarray[tuple[int, int], np.dtype[np.int64]]
# For None in a result that users mostly know to be there. They may test for it, and need not.
MaybeNone: TypeAlias = Any

MAX_ITEMS = 10_000  # a matrix of dependencies then takes 400 MB


def shown(value: object) -> str:
    """A short form of any value, for a message."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def whole(name: str, value: object, least: int = 1, most: float = math.inf) -> int:
    """`value` as an int. A whole float such as 1e6 will do."""
    if type(value) is int and least <= value <= most:  # the abstract classes are slow to ask
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a whole number, not {shown(value)}")
    if not isinstance(value, Integral) and not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number, not {shown(value)}")
    count = int(value) if isinstance(value, Integral) else int(float(value))
    if not least <= count <= most:
        limits = f"at least {least}" if most == math.inf else f"from {least} to {most}"
        raise ValueError(f"{name} must be {limits}, not {shown(value)}")
    return count


def number(name: str, value: object, least: float = -math.inf, most: float = math.inf) -> float:
    """`value` as a float, or as an int if it is one."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {shown(value)}")
    real = int(value) if isinstance(value, Integral) else float(value)
    if not least <= real <= most:
        limits = f"at least {least}" if most == math.inf else f"from {least} to {most}"
        raise ValueError(f"{name} must be {'a number' if real != real else limits}, not {real}")
    return real


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """The option that `value` spells, in any letter case."""
    if isinstance(value, str) and value.lower() in options:
        return value.lower()
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"unknown {name} {shown(value)}; choose from {', '.join(options)}")


def function(name: str, value: object) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be callable, not {shown(value)}")


def several(name: str, value: object) -> list[Any]:
    """A list that is not empty, from a list or from a single item."""
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        return [value]
    if not (items := list(value)):
        raise ValueError(f"{name} is empty")
    return items


def known_keys(owner: str, keys: Iterable[object], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            remedy = f"choose from {', '.join(known)}" if known else "it has no options"
            raise ValueError(f"{owner} has no {shown(key)}; {remedy}")


def check_format(what: str, found: object, known: int) -> None:
    if type(found) is not int or found < 1:
        raise ValueError(f"the version of this {what} is {shown(found)}, not a number such as 1")
    if found != known:
        raise ValueError(
            f"this {what} was stored in format {found}, and this pgomea reads format {known}; "
            "upgrade pgomea"
        )


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put the place before the message of a failed check."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise (TypeError if isinstance(error, TypeError) else ValueError)(
            f"{place}: {error}"
        ) from None


def order_rows(name: str, orders: ArrayLike, n: int) -> Orders:
    """One order or several as an array of the right width. Their jobs are yet unchecked."""
    try:
        rows = np.asarray(orders)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; each needs {n} jobs") from None
    if rows.ndim not in (1, 2):
        error = ValueError if rows.ndim else TypeError
        raise error(f"{name} must be a sequence of jobs or a 2-D batch, not {shown(orders)}")
    if rows.shape[-1] != n:
        raise ValueError(f"{name} has {rows.shape[-1]} jobs, but needs each of the {n} once")
    if rows.dtype.kind not in "iu":
        if rows.dtype.kind not in "fO" or np.ma.is_masked(orders):
            raise TypeError(f"{name} must hold job numbers from 0 to {n - 1}, not {shown(orders)}")
        for job in rows.flat:
            whole(f"each job of {name}", job, 0, n - 1)
    return np.ascontiguousarray(rows, np.int64)


def not_a_permutation(name: str, rows: Orders, row: int) -> ValueError:
    order, n = rows[row], rows.shape[1]
    subject = f"{name} {shown(order.tolist())}" + (f" (row {row})" if len(rows) > 1 else "")
    strays = order[(order < 0) | (order >= n)]
    if len(strays):
        cause = f"it has job {strays[0]}, but jobs are numbered from 0 to {n - 1}"
    else:
        counts = np.bincount(order, minlength=n)
        cause = f"it repeats job {counts.argmax()} and lacks job {counts.argmin()}"
    return ValueError(f"{subject} is not a permutation: {cause}")


def permutations(name: str, orders: ArrayLike, n: int) -> Orders:
    """One permutation of `range(n)` or several, as the rows of a new array."""
    rows = order_rows(name, orders, n).reshape(-1, n).copy()
    wrong = (np.sort(rows, axis=1) != np.arange(n)).any(axis=1)
    if wrong.any():
        raise not_a_permutation(name, rows, int(wrong.argmax()))
    return rows


def permutation(name: str, order: ArrayLike, n: int) -> Order:
    rows = permutations(name, order, n)
    if len(rows) != 1:
        raise ValueError(f"{name} must be one order, not a batch of {len(rows)}")
    first: Order = rows[0]
    return first


def job_rows(name: str, given: ArrayLike, n: int) -> Orders:
    """Some of the n jobs, none of them twice; or rows of such, all of one length."""
    try:
        rows = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if rows.ndim not in (1, 2) or rows.dtype.kind not in "iufO" or np.ma.is_masked(given):
        raise TypeError(f"{name} must list job numbers from 0 to {n - 1}, not {shown(given)}")
    table = np.atleast_2d(rows)

    def place(row: int) -> str:
        return f"{name} (row {row})" if rows.ndim == 2 else name

    if rows.dtype.kind not in "iu":
        for (row, _), job in np.ndenumerate(table):
            whole(f"each job of {place(row)}", job, 0, n - 1)
    if rows.size and not 0 <= rows.min() <= rows.max() < n:
        row, column = np.argwhere((table < 0) | (table >= n))[0]
        raise ValueError(
            f"{place(row)} has job {table[row, column]}, but jobs are numbered from 0 to {n - 1}"
        )
    ascending = np.sort(table)
    if (repeats := ascending[:, 1:] == ascending[:, :-1]).any():
        row, column = np.argwhere(repeats)[0]
        raise ValueError(
            f"{place(row)} {shown(table[row].tolist())} repeats job {int(ascending[row, column])}"
        )
    return np.array(rows, np.int64, order="C")


def some_jobs(name: str, given: ArrayLike, n: int) -> Order:
    jobs = job_rows(name, given, n)
    if jobs.ndim != 1:
        raise ValueError(f"{name} must be one list of jobs, not a table of shape {jobs.shape}")
    return jobs.ravel()


def partial_orders(name: str, given: Any, n: int) -> list[Order]:
    """One order or several, each of which may lack jobs."""
    if isinstance(given, list | tuple) and given and all(map(np.ndim, given)):
        return [some_jobs(name, order, n) for order in given]
    return list(np.atleast_2d(job_rows(name, given, n)))
