"""The `pgomea` command."""

import argparse
import sys
from collections.abc import Sequence

import pgomea
from pgomea import _simd


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="pgomea", description=pgomea.__doc__)
    version = f"pgomea {pgomea.__version__} ({_simd.active})"
    parser.add_argument("--version", action="version", version=version)
    solve = parser.add_subparsers(required=True).add_parser("solve", help="find a good order")
    solve.add_argument("instance", help="a benchmark's name, such as ta051")
    solve.add_argument("--criterion", default="tft", help="tft or cmax")
    solve.add_argument("--time-limit", type=float, metavar="SECONDS")
    options = parser.parse_args(arguments)
    try:
        result = pgomea.solve(
            options.instance,
            options.criterion,
            time_limit=options.time_limit,
            progress=sys.stderr.isatty(),
        )
    except ValueError as error:
        parser.exit(2, f"pgomea: {error}\n")
    print("order:", *result.order)
    print("value:", result.value)
    if best := pgomea.best_known(result.instance, result.criterion):
        print(f"gap:   {100 * (result.value - best) / best:.2f}% to the best known, {best}")
    return 0
