"""Run a study that compares methods, or report on it."""

import argparse
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pgomea.cli import charts
from pgomea.cli.console import INTERRUPTED, RUNS_FAILED, Console, field, say
from pgomea.cli.outputs import check_target
from pgomea.engine import checks
from pgomea.files.output import atomic
from pgomea.files.output.text import csv_bytes

# The experiments are imported on use, so that the other commands start quickly.
if TYPE_CHECKING:
    from pgomea.experiments import Study

TABLE_FORMATS = {".md": "markdown", ".csv": "csv", ".tex": "latex"}
MEASURES = (
    "amrpd, mrpd, arpd, rpd, excess, improvement, bound-gap, evaluations, hit, solved, effort, "
    "seconds"
)
AXES = ("option", "budget", "generation")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="{run,report}")
    running = _action(actions, "run", _run, "Do the runs that the results file lacks.")
    running.add_argument("--processes", type=int, metavar="N", help="default: one per core")
    running.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    running.add_argument("--dry-run", action="store_true", help="only count the runs still to do")
    report = _action(actions, "report", _report, "Print the tables, or draw a plot.")
    report.add_argument("--measure", default="amrpd", help=f"one of {MEASURES}; default: amrpd")
    report.add_argument("--reference", metavar="best-known|found|FILE", help="what RPD is from")
    report.add_argument("--format", help="markdown, csv or latex; by default, by the suffix")
    report.add_argument("-o", "--output", metavar="FILE", help="the tables: .md, .csv or .tex")
    report.add_argument("--plot", metavar="FILE", help="AMRPD or effort, as .png, .svg or .pdf")
    report.add_argument("--against", metavar="|".join(AXES), help="default: what the study varies")


def _action(actions: Any, name: str, action: Any, about: str) -> Any:
    parser = actions.add_parser(name, help=about, description=about, allow_abbrev=False)
    source = "a TOML file" + (", or a results file for its last study" if name == "report" else "")
    parser.add_argument("study", metavar="STUDY", help=source)
    parser.add_argument("--results", metavar="FILE", help="default: STUDY with the suffix .sqlite")
    parser.add_argument("--scale", type=float, help="this share of the work, such as 0.01")
    parser.set_defaults(action=action)
    return parser


def run(options: argparse.Namespace, console: Console) -> int:
    status: int = options.action(options, console)
    return status


def _study(options: argparse.Namespace) -> tuple["Study", str]:
    from pgomea.experiments import read_study

    study = read_study(options.study)
    results = options.results or str(Path(options.study).with_suffix(".sqlite"))
    return (study if options.scale is None else study.scaled(options.scale)), results


def _run(options: argparse.Namespace, console: Console) -> int:
    from pgomea import experiments
    from pgomea.experiments.store import holds_results

    study, results = _study(options)
    if not holds_results(results):
        atomic.check_writable(results)
    if options.processes is not None:
        checks.whole("--processes", options.processes)
    console.show_warnings()
    print(field("study", study), flush=True)
    if options.dry_run:
        reused = _count_reused(study, results)
        print(field("runs", f"{len(study) - reused} to do, {reused} reused"))
        return 0
    how = {"processes": options.processes, "scheduler": options.scheduler}
    try:
        with _warnings_at_once():
            summary = experiments.run(study, results, progress=sys.stderr.isatty(), **how)
    except KeyboardInterrupt:
        say(f"interrupted; the finished runs are in {results}, and the same command goes on")
        return INTERRUPTED
    print(
        field("runs", f"{summary.finished} done, {summary.reused} reused, {summary.failed} failed")
    )
    print(field("results", results))
    for error in summary.errors:
        say(f"failed: {error}")
    return RUNS_FAILED if summary.failed else 0


def _count_reused(study: "Study", results: str) -> int:
    from pgomea.experiments.reuse import count_reused
    from pgomea.experiments.store import holds_results, opened

    if not holds_results(results):
        return 0
    with _warnings_at_once(), opened(results, create=False) as store:
        return count_reused(study, store)


@contextmanager
def _warnings_at_once() -> Iterator[None]:
    """A warning may say what the command is waiting for."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        yield


def _report(options: argparse.Namespace, console: Console) -> int:
    from pgomea.experiments import Report
    from pgomea.experiments.study import files_of

    study, results = (None, options.study) if _is_results(options) else _study(options)
    sources = [options.study, results, options.reference, *(files_of(study) if study else ())]
    for path in filter(None, (options.output, options.plot)):
        check_target(path, *filter(None, sources))
    if options.plot is not None:
        charts.check(options.plot)
    elif options.against is not None:
        raise ValueError("--against is for a plot; add --plot FILE")
    target = options.output or "-"
    format = options.format or ("markdown" if target == "-" else None)
    format = atomic.format_of(target, format, TABLE_FORMATS)
    report = Report(results, study, reference=options.reference)
    text = report.table(options.measure, format)
    if options.plot is not None:
        from pgomea.plot.figures import Overview

        against = options.against
        if against is not None:
            against = checks.choice("--against", against, AXES)
        measure = "effort" if options.measure.lower() == "effort" else "amrpd"
        charts.save(options.plot, Overview(report, against, measure))
    atomic.replace(target, csv_bytes(text) if format == "csv" and target != "-" else text.encode())
    return 0


def _is_results(options: argparse.Namespace) -> bool:
    from pgomea.experiments.databases import header

    if header(options.study) is None:
        return False
    if options.scale is not None or options.results is not None:
        raise ValueError("--scale and --results go with a TOML file, not with a results file")
    return True
