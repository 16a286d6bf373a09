"""Make a random instance."""

import argparse

import pgomea
from pgomea.cli import convert
from pgomea.cli.console import Console
from pgomea.flowshop.generators import KINDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("n_jobs", type=int, metavar="JOBS", help="how many jobs")
    parser.add_argument("n_machines", type=int, metavar="MACHINES", help="how many machines")
    parser.add_argument("--kind", default="taillard", help=f"one of {', '.join(KINDS)}")
    parser.add_argument("--alpha", type=float, help="the strength of the correlation, 0 to 1")
    parser.add_argument("--low", type=int, default=1, help="the least time (default: 1)")
    parser.add_argument("--high", type=int, default=99, help="the greatest time (default: 99)")
    parser.add_argument("--seed", type=int, help="by default, one is drawn and ends the name")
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
    )
    convert.save(instance, options, console)
    return 0
