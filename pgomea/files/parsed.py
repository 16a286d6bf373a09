"""What the readers share: rows going in, an instance's parts coming out, and complaints."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from types import FrameType
from typing import Any, NamedTuple

from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.times import MAX_JOBS, MAX_MACHINES

MAX_BYTES = 64 * 2**20
GIVE_ROWS = "give rows='jobs' or rows='machines' (--rows)"


class ReadError(ValueError):
    """A file cannot be read as an instance. The message names the cause and its place."""


class ReadWarning(UserWarning):
    """Part of a file was left out, or the file could have meant something else."""


class MissingFileError(ReadError, FileNotFoundError):
    """The file does not exist. This is both a `ReadError` and a `FileNotFoundError`."""

    __module__, __qualname__ = "pgomea", "ReadError.MissingFile"  # for pickles

    def __reduce__(self) -> tuple[Any, ...]:
        # Dask's tblib would rebuild it by ValueError.__new__, which Python refuses.
        return type(self), self.args, vars(self)


ReadError.MissingFile = MissingFileError  # type: ignore[attr-defined]


class Row(NamedTuple):
    line: int
    cells: list[str]


class Parsed(NamedTuple):
    """An instance as it lies in its file."""

    values: Sequence[Sequence[float]]
    rows: str  # what a row of `values` is: "jobs" or "machines"
    notes: list[str]  # warnings, held back until this instance is the chosen one
    stated: bool = False  # whether the format leaves no doubt about `rows`
    name: str | None = None
    row_labels: Sequence[str] | None = None
    column_labels: Sequence[str] | None = None
    features: dict[str, Any] | None = None  # keywords of `Instance`
    calendar: Calendar | None = None
    account: Sequence[tuple[str, str]] = ()  # what was understood, as labelled lines
    title: str = ""  # of the table that lists the jobs
    why_no_due: str = ""  # with its remedy, if a column might have been the due dates


def place(line: int, column: int) -> str:
    """A cell's place, counted from 1 as editors do. `column` is an index."""
    return f"line {line}, column {column + 1}"


def too_large(what: str) -> ReadError:
    return ReadError(
        f"{what}, which is too large: the limit is {MAX_JOBS} jobs and {MAX_MACHINES} machines"
    )


def few(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def listed(names: Sequence[str], room: int = 120) -> str:
    """Choices with their positions, as many as fit on a line."""
    choices = [f"{at}: {name[:30]}" for at, name in enumerate(names)]
    count = max(sum(end <= room for end in accumulate(len(x) + 2 for x in choices)), 1)
    return ", ".join(
        choices if count >= len(choices) - 1 else [*choices[:count], f"... {choices[-1]}"]
    )


def placed(error: ReadError, title: str) -> ReadError:
    """The error with its file or sheet before the message, unless it has one already."""
    if getattr(error, "has_title", False):
        return error
    found = type(error)(f"{title}: {error}")
    vars(found)["has_title"] = True
    return found


@contextmanager
def within(title: str) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise placed(error, title) from error.__cause__


def choose(what: str, wanted: str | int, names: Sequence[str]) -> int:
    """The position of the entry that has this name, or else this position."""
    if isinstance(wanted, str):
        for spelling in (str.strip, lambda name: name.strip().casefold()):
            found = [at for at, name in enumerate(names) if spelling(name) == spelling(wanted)]
            if len(found) > 1:
                raise ReadError(
                    f"{what} {wanted!r} is not unique; give a position from {found[:5]}"
                )
            if found:
                return found[0]
    positions = [str(position) for position in range(len(names))]
    if str(wanted) not in positions:
        raise ReadError(f"there is no {what} {wanted!r}; choose from {listed(names)}")
    return int(wanted)


def warn(message: str) -> None:
    """Warn at the caller's line, however deep in the package this is."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("pgomea."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ReadWarning, stacklevel=level)
