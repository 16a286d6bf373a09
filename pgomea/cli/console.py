"""What the commands say, and where."""

import errno
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from warnings import WarningMessage

from pgomea.files.parsed import few
from pgomea.flowshop.calendar import describe
from pgomea.flowshop.features import titles
from pgomea.flowshop.instance import Instance, features_of, units_of

RUNS_FAILED, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141
MOST_MACHINES = 60


def printable(text: str) -> str:
    """One line, in which a file's text cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(message: str) -> None:
    print(f"pgomea: {printable(message)}", file=sys.stderr)


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports it as EINVAL, which for a bad path comes with the file's name."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def field(name: str, *values: Any) -> str:
    return printable(f"{name + ':':<9} " + " ".join(map(str, values)))


@contextmanager
def recorded_warnings() -> Iterator[list[WarningMessage]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        # What pyparsing tells an older matplotlib is a UserWarning too, but not for our user.
        warnings.filterwarnings("ignore", "", DeprecationWarning, "matplotlib|pyparsing")
        yield caught


class Console:
    """Holds warnings back until the input has passed its checks, so that an error is one line."""

    def __init__(self, caught: list[WarningMessage]) -> None:
        self.caught = caught
        self.account: Sequence[tuple[str, str]] = ()  # what the tables were taken to mean
        self.why_no_due = ""

    def show_warnings(self) -> None:
        for message in dict.fromkeys(str(warning.message) for warning in self.caught):
            say(f"warning: {message}")
        self.caught.clear()

    def announce(self, instance: Instance, aside: bool) -> None:
        """Say what was read; `aside` keeps standard output for data."""
        self.show_warnings()
        size = f"{instance.n_jobs} jobs x {instance.n_machines} machines"
        lines = [field("instance", f"{instance.name}, {size}")]
        if instance.machines or instance.unit_names or instance.parallel is not None:
            lines.append(field("machines", few(_machines(instance), MOST_MACHINES)))
        lines += [field(*line) for line in self.account]
        if features := features_of(instance):
            lines.append(field("with", ", ".join(titles(features))))
        if calendar := instance.calendar:
            lines.append(field("calendar", describe(calendar)))
            lines.append(field("note", "dates are local time, and tardiness counts working time"))
        print("\n".join(lines), file=sys.stderr if aside else sys.stdout, flush=True)


def _machines(instance: Instance) -> list[str]:
    names = instance.machines or list(map(str, range(instance.n_machines)))
    units = units_of(instance)
    return [
        f"{name} ({', '.join(own)})" if own else f"{name} (x{count})" if count > 1 else name
        for name, count, own in zip(names, units.counts, units.names, strict=True)
    ]
