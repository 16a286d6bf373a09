"""Make a random instance."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

import pgomea
from pgomea.cli import convert
from pgomea.cli.console import Console
from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.generators import KINDS


def _numbers(text: str) -> float | list[float]:
    try:
        numbers = [int(x) if x.strip().isdigit() else float(x) for x in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no number or list of numbers") from None
    return numbers if len(numbers) > 1 else numbers[0]


class Option(NamedTuple):
    parse: Callable[[str], Any]
    metavar: str
    about: str


FEATURES = {
    "due": Option(
        _numbers, "T[,R]", "due dates, by their tardiness factor and range (default: 0.6)"
    ),
    "release": Option(float, "SHARE", "release dates, up to this share of a bound on the makespan"),
    "weights": Option(int, "N", "weights from 1 to N"),
    "setups": Option(int, "N", "setups from 1 to N"),
    "families": Option(int, "N", "so many families, by which the setups go"),
    "flow": Option(str, "|".join(FLOWS), "whether jobs can wait between machines"),
    "parallel": Option(_numbers, "N[,N...]", "machines at all stages, or at each"),
    "skips": Option(float, "CHANCE", "the chance that a job skips a stage"),
    "unlike": Option(float, "CHANCE", "machines differ, and cannot run a job with this chance"),
    "lags": Option(int, "N", "lags from 0 to N"),
    "downtime": Option(float, "SHARE", "downtime, up to this share of a bound on the makespan"),
    "unbroken": Option(float, "CHANCE", "the chance that a stage's operations may not pause"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("n_jobs", type=int, metavar="JOBS", help="how many jobs")
    parser.add_argument("n_machines", type=int, metavar="MACHINES", help="how many machines")
    parser.add_argument("--kind", default="taillard", help=f"one of {', '.join(KINDS)}")
    parser.add_argument("--alpha", type=float, help="the strength of the correlation, 0 to 1")
    parser.add_argument("--low", type=int, default=1, help="the least time (default: 1)")
    parser.add_argument("--high", type=int, default=99, help="the greatest time (default: 99)")
    parser.add_argument("--seed", type=int, help="by default, one is drawn and ends the name")
    group = parser.add_argument_group("features", "these need JSON as the format")
    for name, option in FEATURES.items():
        group.add_argument(
            f"--{name}", type=option.parse, metavar=option.metavar, help=option.about
        )
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help=convert.TARGET_HELP)
    convert.add_format(parser)


def run(options: argparse.Namespace, console: Console) -> int:
    instance = pgomea.generate(
        options.n_jobs,
        options.n_machines,
        options.kind,
        alpha=options.alpha,
        low=options.low,
        high=options.high,
        seed=options.seed,
        **{name: x for name in FEATURES if (x := getattr(options, name)) is not None},
    )
    convert.save(instance, options, console)
    return 0
