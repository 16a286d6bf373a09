"""What the commands that search share: their limits, and what Ctrl-C does."""

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from pgomea.cli.console import INTERRUPTED
from pgomea.engine import checks
from pgomea.engine.execute import checked_seed, checked_workers, on_ctrl_c

NOTICE = b"pgomea: the search has ended; please wait while its result is printed and saved\n"

AnyResult = TypeVar("AnyResult")


class CtrlC:
    """Ctrl-C ends the search, and never the saving of the result."""

    def __init__(self) -> None:
        self.searching, self.pressed = True, False

    def press(self) -> None:
        self.pressed = True
        if self.searching:
            self.searching = False
            raise KeyboardInterrupt
        with suppress(OSError):
            os.write(2, NOTICE)  # `print` would fail if Ctrl-C came in the middle of another


def add_limits(parser: argparse.ArgumentParser, seconds_per_operation: float) -> Any:
    """Return their group, for the command's own options."""
    about = f"by default {1000 * seconds_per_operation:g} ms per operation, from 1 to 30 s"
    group = parser.add_argument_group("search", about)
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop after this time")
    group.add_argument("--max-evaluations", type=float, metavar="N", help="stop after N tries")
    group.add_argument("--seed", type=int, metavar="N", help="by default, one is drawn and shown")
    group.add_argument("--workers", type=int, default=-1, metavar="N", help="default: all cores")
    return group


def limits_of(options: argparse.Namespace) -> dict[str, Any]:
    """Checked as the search will, but by the options' names and before anything is printed."""
    checked_seed(options.seed)
    if options.time_limit is not None:
        checks.number("--time-limit", options.time_limit, least=0)
    if options.max_evaluations is not None:
        checks.whole("--max-evaluations", options.max_evaluations)
    return {
        "time_limit": options.time_limit,
        "max_evaluations": options.max_evaluations,
        "seed": options.seed,
        "workers": checked_workers(options.workers, "--workers"),
        "progress": sys.stderr.isatty(),
    }


def search_and_deliver(
    search: Callable[[], AnyResult], deliver: Callable[[AnyResult], object]
) -> int:
    """Return the exit status."""
    result, ctrl_c = None, CtrlC()
    with on_ctrl_c(ctrl_c.press):
        try:
            result = search()
            ctrl_c.searching = False
        except KeyboardInterrupt as interrupt:
            result = result or getattr(interrupt, "result", None)
            if result is None:
                raise
        deliver(result)
    return INTERRUPTED if ctrl_c.pressed else 0


def facts_of(result: Any, workers: int) -> dict[str, Any]:
    return {
        "stop_reason": str(result.stop_reason),
        "runtime": result.runtime,
        "evaluations": result.evaluations,
        "seed": result.seed,
        "workers": workers,
    }
