"""Find a good order of the jobs."""

import argparse
import os
import sys
from contextlib import suppress

import pgomea
from pgomea.cli import inputs, orders, outputs, report
from pgomea.cli.console import INTERRUPTED, Console
from pgomea.engine import checks
from pgomea.engine.execute import checked_seed, checked_workers, on_ctrl_c
from pgomea.solvers.methods import METHODS
from pgomea.solvers.result import ShopResult

NOTICE = b"pgomea: the search has ended; please wait while its result is printed and saved\n"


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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    outputs.add_criterion(parser)
    group = parser.add_argument_group("search", "by default 3 ms per operation, from 1 to 30 s")
    group.add_argument("--method", default="auto", help=f"one of {', '.join(METHODS)}")
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop after this time")
    group.add_argument("--max-evaluations", type=float, metavar="N", help="stop after N orders")
    group.add_argument("--seed", type=int, metavar="N", help="by default, one is drawn and shown")
    group.add_argument("--workers", type=int, default=-1, metavar="N", help="default: all cores")
    group.add_argument("--initial", metavar="ORDER", help=f"start here: {orders.ORDER_HELP}")
    about = "these jobs come first, in this order; given as for --initial"
    group.add_argument("--fixed", action="append", default=[], metavar="JOBS", help=about)
    outputs.add_outputs(parser)
    inputs.add_instance(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    _check_search(options)
    workers = checked_workers(options.workers, "--workers")
    criterion = outputs.criterion_of(options)
    instance = inputs.load_instance(options, console)
    outputs.check_due_dates(criterion, instance, console)
    pgomea.lower_bound(instance, criterion)  # refuses times whose value would overflow
    lists = (orders.load_order("--fixed", x, instance, partial=True) for x in options.fixed)
    fixed = [int(job) for jobs in lists for job in jobs]
    checks.some_jobs("--fixed", fixed, instance.n_jobs)
    initial = None
    if options.initial is not None:
        initial = orders.load_order("--initial", options.initial, instance, partial=True)
    outputs.check_outputs(options, instance)
    console.announce(instance, aside=options.json)

    result, ctrl_c = None, CtrlC()
    with on_ctrl_c(ctrl_c.press):
        try:
            result = pgomea.solve(
                instance,
                criterion,
                method=options.method,
                time_limit=options.time_limit,
                max_evaluations=options.max_evaluations,
                seed=options.seed,
                initial=initial,
                fixed=fixed,
                workers=workers,
                progress=sys.stderr.isatty(),
            )
            ctrl_c.searching = False
        except KeyboardInterrupt as interrupt:
            result = result or getattr(interrupt, "result", None)
            if result is None:
                raise
        _deliver(options, result, workers, fixed)
    return INTERRUPTED if ctrl_c.pressed else 0


def _deliver(
    options: argparse.Namespace, result: ShopResult, workers: int, fixed: list[int]
) -> None:
    facts = report.summary(
        result.schedule, result.criterion, result.value, result.lower_bound or 0, fixed
    )
    facts |= {
        "method": options.method.lower(),
        "stop_reason": str(result.stop_reason),
        "runtime": result.runtime,
        "evaluations": result.evaluations,
        "seed": result.seed,
        "workers": workers,
    }
    outputs.deliver(options, result.schedule, facts)


def _check_search(options: argparse.Namespace) -> None:
    """As `solve` will, but by the options' names and before anything is printed."""
    checks.choice("--method", options.method, METHODS)
    checked_seed(options.seed)
    if options.time_limit is not None:
        checks.number("--time-limit", options.time_limit, least=0)
    if options.max_evaluations is not None:
        checks.whole("--max-evaluations", options.max_evaluations)
