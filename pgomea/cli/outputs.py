"""What `solve` and `evaluate` hand back: a report, a schedule and a chart."""

import argparse
import json
import os
from typing import Any

from pgomea.cli import charts
from pgomea.cli.console import field
from pgomea.files import atomic, schedule_forms, stored
from pgomea.files.schedule import Schedule
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.instance import Instance
from pgomea.solvers.values import best_known


def add_criterion(parser: argparse.ArgumentParser) -> None:
    about = "tft (total flowtime, the default) or cmax (makespan)"
    parser.add_argument("--criterion", default="tft", help=about)


def add_outputs(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="FILE", help="the schedule: .csv, .xlsx or .json")
    group.add_argument("--gantt", metavar="FILE", help="its Gantt chart: .png, .svg or .pdf")
    group.add_argument("--json", action="store_true", help="print the result as one JSON object")


def check_outputs(options: argparse.Namespace, instance: Instance) -> None:
    """Fail before the search, and not after it."""
    if options.output is not None:
        schedule_forms.checked_format(instance, options.output, None)
        check_target(options.output, options.source)
    if options.gantt is not None:
        charts.check(options.gantt)
        check_target(options.gantt, options.source)


def check_target(path: str, *sources: str) -> None:
    if os.path.isfile(path) and any(
        os.path.samefile(path, x) for x in sources if os.path.isfile(x)
    ):
        raise ValueError(f"{path} is the input, which would be lost; choose another file")
    atomic.check_writable(path)


def summary(schedule: Schedule, criterion: str, value: float, bound: float) -> dict[str, Any]:
    instance, best = schedule.instance, best_known(schedule.instance, criterion)
    reference = bound if best is None else best
    return {
        "format": stored.RESULT,
        "version": stored.VERSION,
        "instance": instance.name,
        "n_jobs": instance.n_jobs,
        "n_machines": instance.n_machines,
        "criterion": criterion,
        "order": schedule.order.tolist(),
        "jobs": instance.jobs and [instance.jobs[job] for job in schedule.order],
        "value": value,
        "makespan": schedule.makespan,
        "flowtime": schedule.flowtime,
        "lower_bound": bound,
        "best_known": best,
        "gap": 100 * ((value - reference) / reference) if reference else 0.0,
    }


def deliver(options: argparse.Namespace, schedule: Schedule, facts: dict[str, Any]) -> None:
    """Print and save. If one of the two fails, the other still happens."""
    try:
        print(json.dumps(facts) if options.json else "\n".join(_report(facts)), flush=True)
    finally:
        if options.output is not None:
            schedule.write(options.output)
        if options.gantt is not None:
            _save_chart(schedule, options.gantt)


def _report(facts: dict[str, Any]) -> list[str]:
    lines = [field("order", *facts["order"])]
    if facts["jobs"]:
        lines.append(field("jobs", ", ".join(facts["jobs"])))
    lines.append(
        field("value", _number(facts["value"]), f"({as_criterion(facts['criterion']).title})")
    )
    key = "lower_bound" if facts["best_known"] is None else "best_known"
    reference = f"the {key.replace('_', ' ')}, {_number(facts[key])}"
    lines.append(field("gap", f"{facts['gap']:.2f}% to {reference}"))
    if "stop_reason" in facts:
        spent = f"{facts['runtime']:.2f} s and {facts['evaluations']} evaluations"
        lines.append(field("stopped", f"{facts['stop_reason']}, after {spent}"))
        lines += [field("seed", facts["seed"]), field("workers", facts["workers"])]
    return lines


def _number(value: float) -> str:
    """Without the noise that summing decimals leaves."""
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def _save_chart(schedule: Schedule, path: str) -> None:
    from pgomea.plot._gantt import figure_size, gantt

    charts.save(path, figure_size(schedule), lambda figure: gantt(schedule, figure.subplots()))
