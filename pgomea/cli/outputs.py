"""What `solve`, `plan` and `evaluate` hand back: a report, a schedule and a chart."""

import argparse
import json
import os
import sys
from functools import partial
from typing import Any

from pgomea.cli import charts, report
from pgomea.cli.console import Console
from pgomea.files.output import atomic, schedule_forms
from pgomea.files.schedule import Schedule
from pgomea.flowshop.criteria import MEASURES, as_criterion
from pgomea.flowshop.instance import Instance
from pgomea.solvers.values import lower_bound


def add_criterion(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(measure.name for measure in MEASURES)
    about = f"one of {names}; or a sum such as '10*tardiness+cmax' (default: tft, total flowtime)"
    parser.add_argument("--criterion", help=about)


def criterion_of(options: argparse.Namespace) -> str:
    return as_criterion("tft" if options.criterion is None else options.criterion).name


def check_criterion(criterion: str, instance: Instance, console: Console) -> None:
    if as_criterion(criterion).needs_due and instance.due is None:
        remedy = console.why_no_due or "give them in a column Due date"
        raise ValueError(
            f"--criterion {criterion} needs due dates, and none were read from {instance.name}; "
            + remedy
        )
    lower_bound(instance, criterion)  # refuses times whose value would overflow


def add_outputs(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="FILE", help="the schedule: .csv, .xlsx or .json")
    about = "its Gantt chart: .png, .svg or .pdf, or .html for a browser"
    group.add_argument("--gantt", metavar="FILE", help=about)
    about = "the days that the chart shows, as in 2027-01-04..2027-01-08"
    group.add_argument("--days", metavar="DATES", help=about)
    group.add_argument("--json", action="store_true", help="print the result as one JSON object")


def check_outputs(options: argparse.Namespace, instance: Instance) -> None:
    """Fail before the search, and not after it."""
    if calendar := instance.calendar:
        calendar.date(Schedule(instance, range(instance.n_jobs)).makespan)
    if options.output is not None:
        schedule_forms.checked_format(instance, options.output, None)
        check_target(options.output, *options.sources)
    if options.gantt is not None:
        charts.check_gantt(options.gantt, instance, options.days)
        check_target(options.gantt, *options.sources)
    elif options.days is not None:
        raise ValueError("--days is for the chart; give --gantt too")


def is_same_file(*paths: str | None) -> bool:
    files = [path for path in paths if path is not None and os.path.isfile(path)]
    return len(files) == 2 and os.path.samefile(*files)


def check_target(path: str, *sources: str) -> None:
    if any(is_same_file(path, source) for source in sources):
        raise ValueError(f"{path} is the input, which would be lost; choose another file")
    atomic.check_writable(path)


def deliver(options: argparse.Namespace, schedule: Schedule, facts: dict[str, Any]) -> None:
    """Print and save. If one of the two fails, the other still happens."""
    try:
        lines = [json.dumps(facts)] if options.json else report.lines(schedule, facts)
        print("\n".join(lines), flush=True)
        for line in report.advice(schedule, options.criterion is not None):
            print(line, file=sys.stderr if options.json else sys.stdout, flush=True)
    finally:
        save(options, schedule)


def save(options: argparse.Namespace, schedule: Schedule) -> None:
    saves = [partial(schedule.write, options.output)] if options.output is not None else []
    if options.gantt is not None:
        saves.append(partial(charts.save_gantt, options.gantt, schedule, options.days))
    # A run that fails must leave the previous plan as it was.
    is_replaced = is_same_file(options.output, getattr(options, "previous", None))
    for step in reversed(saves) if is_replaced else saves:
        step()
