"""What the commands say, and where."""

import errno
import sys
from typing import Any
from warnings import WarningMessage

from pgomea.flowshop.instance import Instance

RUNS_FAILED, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141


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


class Console:
    """Holds warnings back until the input has passed its checks, so that an error is one line."""

    def __init__(self, caught: list[WarningMessage]) -> None:
        self.caught = caught

    def show_warnings(self) -> None:
        for message in dict.fromkeys(str(warning.message) for warning in self.caught):
            say(f"warning: {message}")
        self.caught.clear()

    def announce(self, instance: Instance, aside: bool) -> None:
        """Say what was read; `aside` keeps standard output for data."""
        self.show_warnings()
        size = f"{instance.n_jobs} jobs x {instance.n_machines} machines"
        line = field("instance", f"{instance.name}, {size}")
        print(line, file=sys.stderr if aside else sys.stdout, flush=True)
